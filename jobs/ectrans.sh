#!/usr/bin/env bash
# ectrans.sh [OPTION OF THE BENCHMARK...]: times Debian's ectrans-benchmark on its own library and on
# the stand-in, on one rank and on two, and prints a Markdown table. The default is a model's step at
# TCo399 with 60 levels, which takes 7 GB.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source jobs/common.sh

{
  install_build_packages ectrans-utils libopenblas0-pthread time
  build build sagitta_ectrans -DSAGITTA_FORTRAN=ON -DSAGITTA_ECTRANS=ON -DSAGITTA_ECTRANS_DIALECT=1.1
} >&2
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
options=(--truncation 399 --nlev 60 --niter 5 --vordiv --scders --uvders --nproma 32 "$@")
# On several ranks the benchmark leaves a meminfo.txt where it runs.
cd build

# measure PRECISION RANKS LIBRARY_FOLDER: the best step and the set-up in seconds, and the sum of the
# ranks' peak memory in GB.
measure() {
  LD_LIBRARY_PATH=$3 mpirun -n "$2" /usr/bin/time --format 'peak %M' "ectrans-benchmark-$1" \
    "${options[@]}" </dev/null 2>&1 |
    awk '/^min / { step = $NF } /SETUP_TRANS  / { setup = $(NF - 2) / 1000 } /^peak / { kb += $2 }
         END { if (!step) exit 1; print step, setup, kb * 1024 / 1e9 }'
}

echo '| Precision | Ranks | Step: ecTrans | ours | Ratio | Set-up: ecTrans | ours | Memory: ecTrans | ours |'
echo '|---|--:|--:|--:|--:|--:|--:|--:|--:|'
for precision in sp dp; do
  for ranks in 1 2; do
    theirs=$(measure $precision $ranks '')
    ours=$(measure $precision $ranks "$PWD/ectrans/lib")
    awk '{ printf "| %s | %d | %.2f s | %.2f s | %.1f | %.2f s | %.2f s | %.1f GB | %.1f GB |\n",
           $1 == "sp" ? "single" : "double", $2, $3, $6, $3 / $6, $4, $7, $5, $8 }' \
      <<<"$precision $ranks $theirs $ours"
  done
done
