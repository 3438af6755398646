# Builds the pods' images from this machine's files, as archives in ./images. They stand in for the Dockerfile's and for postgres:15.
set -euo pipefail

# copy ROOT FILE...: copies files with the libraries that they load.
copy() {
  local root=$1
  shift
  { printf '%s\n' "$@"; ldd "$@" 2>/dev/null | grep -oP '(=> |^\s+)\K/\S+' || true; } | sort -u | xargs cp --parents --dereference -t "$root"
}

library() { ldconfig -p | awk -v name="$1" '$1 == name { print $NF; exit }'; }

# pack ROOT NAME CONFIG
pack() {
  local archive=$1.archive
  mkdir "$archive"
  tar -C "$1" --owner=0 --group=0 --mode=a+rX -cf "$archive/layer.tar" .
  printf '{"architecture": "%s", "os": "linux", "config": %s, "rootfs": {"type": "layers", "diff_ids": ["sha256:%s"]}}' \
    "$(dpkg --print-architecture)" "$3" "$(sha256sum <"$archive/layer.tar" | cut -d' ' -f1)" >"$archive/config.json"
  printf '[{"Config": "config.json", "RepoTags": ["%s"], "Layers": ["layer.tar"]}]' "$2" >"$archive/manifest.json"
  tar -C "$archive" -cf "$1.tar" manifest.json config.json layer.tar
  rm -r "$1" "$archive"
}

mkdir -p images/{pause,downrun/dotnet,postgres/{etc,bin}}
cd images

cp "$(command -v catatonit)" pause/
pack pause pause:local '{"Entrypoint": ["/catatonit", "-P"]}'

cp -r ../app downrun/
cp -r "$DOTNET_ROOT"/{host,shared} downrun/dotnet/
copy downrun "$(library libstdc++.so.6)" "$(library libssl.so.3)" "$(library libgmp.so.10)" \
  "$(library libdl.so.2)" "$(library libpthread.so.0)" "$(library librt.so.1)"
pack downrun "$(awk '$1 == "image:" { print $2 }' ../k8s/prove-job.yaml)" \
  '{"Entrypoint": ["downrun-silo"], "User": "1654:1654", "WorkingDir": "/data", "Env": ["PATH=/app", "DOTNET_ROOT=/dotnet", "DOWNRUN_DATA=/data"]}'

programs=/usr/lib/postgresql/15
copy postgres $programs/bin/{postgres,initdb,pg_isready} $programs/lib/{plpgsql,dict_snowball}.so /bin/sh
cp -r --parents /usr/share/postgresql/15 /usr/share/zoneinfo postgres/
echo 'postgres:x:999:999::/tmp:/bin/sh' >postgres/etc/passwd
cat >postgres/bin/start <<'START'
set -e
if [ ! -s "$PGDATA/PG_VERSION" ]; then
  echo "$POSTGRES_PASSWORD" >/tmp/password
  initdb --username="$POSTGRES_USER" --pwfile=/tmp/password --auth=scram-sha-256 --locale=C --encoding=UTF8 --no-sync
  echo 'host all all all scram-sha-256' >>"$PGDATA/pg_hba.conf"
  echo "CREATE DATABASE $POSTGRES_DB" | postgres --single postgres
fi
exec postgres -c 'listen_addresses=*' "$@"
START
pack postgres postgres:15 "{\"Entrypoint\": [\"/bin/sh\", \"/bin/start\"], \"StopSignal\": \"SIGINT\", \"Env\": [\"PATH=$programs/bin\"]}"
