# shellcheck shell=bash
# Finds the programs that the tests need, and installs those that are missing. Sourced by tests/run and .ci/run.

has() { command -v "$1" >/dev/null 2>&1; }

has_postgres() { has initdb || compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null; }

has_pgbouncer() { has pgbouncer || [ -x /usr/sbin/pgbouncer ]; }

has_chromium() {
  has chromium || has chromium-browser || has google-chrome || [ -d '/Applications/Google Chrome.app' ] || [ -d /Applications/Chromium.app ]
}

has_firefox() { has firefox-esr || has firefox || [ -d /Applications/Firefox.app ]; }

has_nginx() { has nginx || [ -x /usr/sbin/nginx ]; }

has_compose() { has docker-compose || docker compose version >/dev/null 2>&1; }

install_package() { # DEBIAN_PACKAGE HOMEBREW_PACKAGE
  if has apt-get; then
    local as_root=(env DEBIAN_FRONTEND=noninteractive)
    [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
    [ -n "${apt_updated:-}" ] || "${as_root[@]}" apt-get update -qq
    apt_updated=yes
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends "$1" >/dev/null
  elif has brew; then
    brew install "$2"
  fi
}

need() { # NAME DEBIAN_PACKAGE HOMEBREW_PACKAGE CHECK...
  local name=$1 debian=$2 homebrew=$3
  shift 3
  if "$@"; then
    echo "Found $name."
    return
  fi
  echo "Installing $name."
  install_package "$debian" "$homebrew" || true
  "$@" || { echo "Could not install $name. Install it, put it on the PATH, and run this again." >&2; exit 1; }
}

# Debian has no Traefik, and its Caddy is years old. The proxy recipes are tested against these too.
need_current_proxies() {
  local prefix=$PWD/artifacts/tools
  if [ -x "$prefix/bin/caddy" ] && [ -x "$prefix/bin/traefik" ]; then
    echo "Found a current Caddy and Traefik."
    return
  fi
  echo "Installing a current Caddy and Traefik."
  if has micromamba; then
    rm -rf "$prefix"
    micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge 'caddy>=2.11' 'traefik>=3.7' && return
  fi
  echo "Could not install a current Caddy and Traefik, which takes micromamba and conda-forge." >&2
  echo "Put micromamba on the PATH, or put caddy (2.11 or later) and traefik (3.7 or later) into $prefix/bin, and run this again." >&2
  echo "tests/run --quick needs neither." >&2
  exit 1
}

need_node_packages() {
  [ -f package-lock.json ] || return 0
  need npm npm node has npm
  [ node_modules/.package-lock.json -nt package-lock.json ] || npm ci --no-audit --no-fund
}
