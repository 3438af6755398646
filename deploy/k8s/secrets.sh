#!/usr/bin/env bash
# Prints the database's secret as a Kubernetes manifest. It creates in FOLDER the parts that are not yet there, and changes none.
# Usage: deploy/k8s/secrets.sh FOLDER | kubectl apply --server-side -f -
# For a database of your own, first write its connection to FOLDER/connection, and the authority of its certificate to FOLDER/ca.crt.
# DOWNRUN_SILO names the program if it is not on the PATH.
set -euo pipefail
umask 077

[[ $# == 1 && $1 != -* ]] || { echo "usage: $0 FOLDER" >&2; exit 2; }
folder=$1
mkdir -p "$folder"

[[ -d $folder/postgres ]] || "${DOWNRUN_SILO:-downrun-silo}" create-tls "$folder/postgres" --host postgres --days 3650 >/dev/null
[[ -s $folder/ca.crt ]] || cp "$folder/postgres/ca.crt" "$folder"
[[ -s $folder/password ]] || od -An -N24 -tx1 /dev/urandom | tr -d ' \n' >"$folder/password"
[[ -s $folder/connection ]] || printf 'postgres://downrun:%s@postgres:5432/downrun' "$(<"$folder/password")" >"$folder/connection"

printf 'apiVersion: v1\nkind: Secret\nmetadata: {name: downrun-database, namespace: downrun}\ndata:\n'
for file in "$folder"/{connection,password,ca.crt} "$folder"/postgres/silo/{tls.crt,tls.key}; do
  content=$(base64 <"$file" | tr -d '\n')
  printf '  %s: %s\n' "${file##*/}" "$content"
done
