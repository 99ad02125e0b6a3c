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
      # No port is published, so only these containers can connect. Caddy discards the X-Forwarded-* that clients send.
      PASSKEY_VARIABLE_TRUSTED_PROXIES: 10.0.0.0/8,172.16.0.0/12,192.168.0.0/16
    secrets: [database_url, secret_key]
    volumes:
      - server-data:/data
    networks: [front, database]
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
    networks: [front]
    depends_on: [server]
    restart: unless-stopped
    logging: *logging

networks:
  front:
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
