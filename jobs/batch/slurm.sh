#!/usr/bin/env bash
# Times a forecast step's transforms under Slurm. From the top of the tree:
#
#   jobs/batch/slurm.sh TCo1279|TCo2559|TCo3999|TCo7999 [SBATCH OPTION...]
#
# Options such as --account, --partition and --ntasks go to sbatch, and win over those below. Any
# other size needs --ntasks. SAGITTA names the command, LEVELS the levels, and SLURM_MPI_TYPE how
# srun starts MPI. The result is the JSON object in sagitta-<size>-<job>.out.
#
# --exclusive gives all cores of a node, but only --mem=0 gives all its memory.
#SBATCH --cpus-per-task=8
#SBATCH --hint=nomultithread
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --time=00:20:00
set -euo pipefail
source jobs/batch/size.sh
set_size "${SAGITTA_SIZE:-${1:-}}"

if [[ -z ${SAGITTA_SIZE:-} ]]; then
  SAGITTA_SIZE=$1 exec sbatch --export=ALL --job-name="sagitta-$1" --output=%x-%j.out \
    --ntasks="$((ranks > 0 ? ranks : 1))" "${@:2}" "${BASH_SOURCE[0]}"
fi

# Neighbouring ranks share tables, so they belong on one node.
exec srun --cpus-per-task="$SLURM_CPUS_PER_TASK" --cpu-bind=verbose,cores \
  --distribution=block:block --kill-on-bad-exit \
  "${SAGITTA:-build/sagitta}" bench --truncation "$truncation" --grid "$grid" \
  --fields "${LEVELS:-137}" --wind --threads "$SLURM_CPUS_PER_TASK" --json
