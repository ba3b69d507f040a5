#!/usr/bin/env bash
# four_hosts.sh SAGITTA: four hosts that talk over TCP must give the bits of one rank.
set -euo pipefail
sagitta=$(realpath "$1")
hosts=("$(realpath "$(dirname "${BASH_SOURCE[0]}")")/hosts.sh" 4 10gbit)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export OMP_NUM_THREADS=1

[[ $("${hosts[@]}" hostname | sort -u | wc -l) == 4 ]]
"$sagitta" model galewsky in.nc --truncation 42 --days 1 --every 6 >/dev/null
"$sagitta" regrid in.nc one.nc --grid O160 --wind
for sets in 1 2; do
  "${hosts[@]}" "$sagitta" regrid in.nc four.nc --grid O160 --wind --field-sets $sets --batch-fields 2
  cmp one.nc four.nc
done
"${hosts[@]}" "$sagitta" verify --truncation 255 --grid F128 --route dyadic --block 32
