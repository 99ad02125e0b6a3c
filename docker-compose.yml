# The server, PostgreSQL and Caddy. Set the domain in .env, then run deploy/up, which also makes the secrets.

services:
  server:
    image: passkey-server
    build:
      context: .
      dockerfile: deploy/Dockerfile
    env_file: .env
    environment:
      # rp_id follows domain_local unless .env sets it. The domain may be under either prefix, but not both.
      PASSKEY_VARIABLE_DOMAIN_LOCAL: &domain ${PASSKEY_VARIABLE_DOMAIN_REMOTE:-}${SPIN_VARIABLE_DOMAIN_REMOTE:-}
      PASSKEY_VARIABLE_PUBLIC_URL: https://${PASSKEY_VARIABLE_DOMAIN_REMOTE:-}${SPIN_VARIABLE_DOMAIN_REMOTE:-}
      PASSKEY_VARIABLE_LISTEN: http://*:8080
      # Caddy alone, which discards the X-Forwarded-* that clients send.
      PASSKEY_VARIABLE_TRUSTED_PROXIES: &caddy-address ${SUBNET_PREFIX:-10.213.87}.254
    secrets: [database_url, secret_key]
    volumes:
      - server-data:/data
    networks: [passkey, database]
    depends_on:
      postgres:
        condition: service_healthy
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 35s
    restart: unless-stopped
    logging: &logging
      driver: local

  postgres:
    image: postgres:17-alpine
    environment:
      POSTGRES_USER: passkey
      POSTGRES_PASSWORD_FILE: /run/secrets/postgres_password
    secrets: [postgres_password]
    volumes:
      - postgres-data:/var/lib/postgresql/data
    networks: [database]
    healthcheck:
      # Over TCP: the temporary server that sets up a new volume answers only on its socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=passkey]
      interval: 5s
      retries: 24
    restart: unless-stopped
    logging: *logging

  caddy:
    image: caddy:2-alpine
    environment:
      DOMAIN: *domain
    ports: ["80:80", "443:443", "443:443/udp"]
    volumes:
      - ./deploy/Caddyfile:/etc/caddy/Caddyfile:ro
      - caddy-data:/data
    networks:
      passkey:
        ipv4_address: *caddy-address
    depends_on: [server]
    restart: unless-stopped
    logging: *logging

networks:
  # For Caddy and the server only. Each app gets a network of its own: see docs/guides/self-hosted-apps.md.
  passkey:
    ipam:
      config:
        # Caddy needs a fixed address. If this range is in use, set other first three numbers as SUBNET_PREFIX in .env.
        - subnet: ${SUBNET_PREFIX:-10.213.87}.0/24
  database:
    internal: true

volumes:
  server-data:
  postgres-data:
  caddy-data:

secrets:
  database_url:
    file: deploy/secrets/database_url
  postgres_password:
    file: deploy/secrets/postgres_password
  secret_key:
    file: deploy/secrets/secret_key
