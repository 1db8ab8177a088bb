#!/usr/bin/env bash
# Installs what the tests need and this machine lacks. Where it cannot, it names the packages, and outside CI the
# tests that need them, such as GNU as for IA-64 or a browser, are skipped.
set -uo pipefail
cd "$(dirname "$0")/.." || exit 1

[ -d node_modules/vitest ] || npm ci --ignore-scripts || exit 1

missing=()
command -v gcc >/dev/null || missing+=(gcc libc6-dev)
command -v make >/dev/null || missing+=(make)
command -v ia64-linux-gnu-as >/dev/null || missing+=(binutils-ia64-linux-gnu)
command -v csmith >/dev/null || missing+=(csmith libcsmith-dev)
command -v chromium >/dev/null || missing+=(chromium)
command -v sbatch >/dev/null || missing+=(slurmctld slurmd slurm-client)
[ ${#missing[@]} -eq 0 ] && exit 0

as_root() { if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo -n "$@"; fi; }

if command -v apt-get >/dev/null && as_root apt-get update -qq &&
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"; then
  exit 0
fi
echo "Could not install these Debian packages, so the tests that need them are skipped: ${missing[*]}" >&2
[ -z "${CI:-}" ]
