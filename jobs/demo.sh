#!/usr/bin/env bash
# Installs what is missing, builds build/sagitta, and transforms a real field there and back.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source jobs/common.sh

install_build_packages libeccodes-tools
build build sagitta_installable

# Open MPI needs leave to run as root, and on fewer cores than ranks.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
export OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1

show() {
  printf '\n# %s\n$ %s\n' "$1" "${*:2}"
  "${@:2}"
}

sagitta=(mpirun -np 2 build/sagitta)
sample=$(codes_info -s)/sh_pl_grib2.tmpl
out=build/demo
mkdir -p $out

show "ECMWF's temperature at 1000 hPa, from T63 to a Gaussian grid" \
  "${sagitta[@]}" synthesize "$sample" $out/t.nc --grid F64
show "And back" \
  "${sagitta[@]}" analyze $out/t.nc $out/t.grib2 --truncation 63
show "ecCodes finds the coefficients that we started from, to 0.0001 K" \
  grib_compare -c values -A 0.0001 "$sample" $out/t.grib2
show "T1279 through the arrows, against term-by-term sums" \
  "${sagitta[@]}" verify --truncation 1279 --grid F640 --route dyadic --block 128

printf '\nThe field is in %s.\n' $out/t.nc
