#!/usr/bin/env bash
# UNTESTED: it has never run under PBS. It is written for PBS Pro or OpenPBS, with Open MPI.
#
# Times a forecast step's transforms. From the top of the tree:
#
#   jobs/batch/pbs.sh TCo1279|TCo2559|TCo3999|TCo7999 [QSUB OPTION...]
#
# SAGITTA names the command, and LEVELS the levels.
#PBS -l walltime=00:20:00
#PBS -l place=scatter:excl
#PBS -j oe
set -euo pipefail
[[ -z ${SAGITTA_SIZE:-} ]] || cd "$PBS_O_WORKDIR"
source jobs/batch/size.sh
set_size "${SAGITTA_SIZE:-${1:-}}"
threads=8
on_node=16

if [[ -z ${SAGITTA_SIZE:-} ]]; then
  nodes=$((ranks > 0 ? ranks / on_node : 1))
  SAGITTA_SIZE=$1 exec qsub -V -N "sagitta-$1" \
    -l "select=$nodes:ncpus=$((on_node * threads)):mpiprocs=$on_node:ompthreads=$threads" \
    "${@:2}" "${BASH_SOURCE[0]}"
fi

# Neighbouring ranks share tables, so they belong on one node.
exec mpirun --hostfile "$PBS_NODEFILE" --map-by "ppr:$on_node:node:PE=$threads" --bind-to core \
  --report-bindings -x OMP_PLACES -x OMP_PROC_BIND -x OPENBLAS_NUM_THREADS \
  "${SAGITTA:-build/sagitta}" bench --truncation "$truncation" --grid "$grid" \
  --fields "${LEVELS:-137}" --wind --threads "$threads" --json
