#!/usr/bin/env bash
# Runs a cluster on this machine until Ctrl-C: a PostgreSQL of its own and several silos, all on loopback.
# Usage: deploy/local-cluster.sh [SILOS [FOLDER]]
# The proofs stay in FOLDER, by default beside the data folder, for the next start.
# DOWNRUN_SILO names the program if it is not on the PATH,
# DOWNRUN_THREADS gives each silo other than its share of the cores, and DOWNRUN_FIRST_PORT (15400) moves the ports.
set -euo pipefail

fail() { echo "local-cluster: $1" >&2; exit "${2:-3}"; }

count=${1:-2}
[[ $count =~ ^[1-9][0-9]?$ ]] || fail "the number of silos must be from 1 to 99" 2
ports_apart=$((count < 10 ? 10 : 100))
port=${DOWNRUN_FIRST_PORT:-15400}
silo=$(command -v "${DOWNRUN_SILO:-downrun-silo}") || fail "downrun-silo is not on the PATH; set DOWNRUN_SILO to its path"
for programs in /usr/lib/postgresql/*/bin; do PATH=$programs:$PATH; done
command -v initdb >/dev/null || fail "PostgreSQL's server is not installed (apt install postgresql, brew install postgresql)"
threads=${DOWNRUN_THREADS:-$(( $(getconf _NPROCESSORS_ONLN) / count ))}

# Under root the server runs as nobody, who cannot enter root's home.
if [[ $EUID == 0 ]]; then place=/var/lib; else place=${XDG_DATA_HOME:-$HOME/.local/share}; fi
folder=${2:-$place/downrun-cluster}
(umask 077 && mkdir -p "$folder/postgres")
folder=$(cd "$folder" && pwd)

# PostgreSQL refuses to run as root.
as_server=(env)
if [[ $EUID == 0 ]]; then
  chmod a+x "$folder"
  chown nobody "$folder/postgres"
  as_server=(runuser -u nobody --)
fi
server() { (cd "$folder/postgres" && "${as_server[@]}" "$@" >/dev/null); }

silos=()
stop() {
  trap '' INT TERM
  if ((${#silos[@]})); then kill "${silos[@]}" 2>/dev/null || true; fi
  wait
  server pg_ctl -D data -m fast stop 2>/dev/null || true
  echo "The proofs are kept in $folder."
}
[[ ! -e $folder/postgres/data/postmaster.pid ]] || ! server pg_ctl -D data status || fail "a cluster is already running in $folder"
trap stop EXIT
trap 'exit 0' INT TERM

if [[ ! -d $folder/postgres/data ]]; then
  server sh -c 'umask 077; od -An -N16 -tx1 /dev/urandom | tr -d " \n" >password'
  server initdb -D data -U downrun --pwfile=password --auth=scram-sha-256 --locale=C --encoding=UTF8
fi

# Job control gives each program a process group of its own, so that Ctrl-C stops the silos before their database.
set -m
options="-p $port -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c max_connections=$((100 + 10 * count))"
server pg_ctl -D data -l log -w -o "$options" start ||
  fail "PostgreSQL did not start: $(tail -n 5 "$folder/postgres/log")"
for ((i = 1; i <= count; i++)); do
  DOWNRUN_CLUSTER="postgres://downrun:$(cat "$folder/postgres/password")@127.0.0.1:$port/postgres" DOWNRUN_HTTP_PORT=$((port + 2 * ports_apart + i)) \
    "$silo" --silo-port $((port + ports_apart + i)) --gateway-port $((port + i)) --threads $((threads > 0 ? threads : 1)) &
  silos+=($!)
  gateways=${gateways:+$gateways,}127.0.0.1:$((port + i))
done
set +m

echo "When the silos are ready, use: downrun prove NUMBER --gateway $gateways"
wait
