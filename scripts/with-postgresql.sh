#!/usr/bin/env bash
# Run a command beside a PostgreSQL of its own on loopback, whose URL is in HYDRO_DB.
# As root on Debian or Ubuntu, it installs the server if need be. No other cluster is touched.
set -euo pipefail

if ! compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null; then
    [ "$(id -u)" = 0 ] || { echo "Install the package postgresql, or run $0 as root." >&2; exit 2; }
    apt-get update -qq
    apt-get install -y -qq --no-install-recommends postgresql
fi
bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -1)
folder=$(mktemp -d)
password=check-$RANDOM$RANDOM
port=$(python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])')
echo "$password" >"$folder/password"

# The server refuses to run as root.
as_owner=()
if [ "$(id -u)" = 0 ]; then
    chown -R postgres "$folder"
    as_owner=(runuser -u postgres --)
fi
server() { (cd "$folder" && "${as_owner[@]}" "$bin/$1" --pgdata "$folder/data" "${@:2}" >/dev/null); }
trap 'server pg_ctl stop --mode immediate || true; rm -rf "$folder"' EXIT

server initdb --username gauge_keeper --pwfile "$folder/password" --auth scram-sha-256 \
    --encoding UTF8 --no-locale --no-sync
server pg_ctl start --wait --log "$folder/log" \
    --options "-c listen_addresses=127.0.0.1 -c port=$port -c unix_socket_directories=''"

HYDRO_DB="postgresql+psycopg://gauge_keeper:$password@127.0.0.1:$port/template1" "$@"
