#!/usr/bin/env bash
# Builds an archive with both programs for each platform, and their checksums. They need no SDK, no runtime and no ICU.
# Usage: deploy/build-archives.sh FOLDER [PLATFORM...]
set -euo pipefail

[[ $# -ge 1 && $1 != -* ]] || { echo "usage: $0 FOLDER [PLATFORM...]" >&2; exit 2; }
root=$(cd "$(dirname "$0")/.." && pwd)
output=$(mkdir -p "$1" && cd "$1" && pwd)
platforms=("${@:2}")
[[ $# -gt 1 ]] || platforms=(linux-x64 linux-arm64 win-x64 osx-arm64)
version=$(dotnet msbuild "$root/src/Client" -getProperty:Version)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

for platform in "${platforms[@]}"; do
  name=downrun-$version-$platform
  for program in Client Silo; do
    dotnet publish "$root/src/$program" -c Release -r "$platform" --self-contained -o "$scratch/$name" \
      --artifacts-path "$scratch/build" -v quiet -p:RunAnalyzers=false
  done
  rm -f "$name"/*.{pdb,xml}
  cp -r "$root"/{README.md,CHANGELOG.md,LICENSE,docs} "$root"/deploy/{slurm,completion} "$name"
  if [[ $platform == win-* ]]; then
    zip -qr - "$name" >"$output/$name.zip"
  else
    tar -czf "$output/$name.tar.gz" "$name"
  fi
done

cd "$output"
shasum -a 256 downrun-"$version"-* | tee SHA256SUMS
