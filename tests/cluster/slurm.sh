#!/usr/bin/env bash
# slurm.sh SAGITTA: runs jobs/batch/slurm.sh for real, on a one-node Slurm of its own. That lives in
# a network namespace with only a loopback. It needs root, two cores, slurm-wlm and iproute2.
set -euo pipefail
if [[ -z ${SAGITTA:-} ]]; then
  SAGITTA=$(realpath "$1") exec unshare --net --uts "${BASH_SOURCE[0]}"
fi
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
hostname localhost
ip link set lo up
# Slurm resolves names only if the host has some address besides 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

scratch=$(mktemp -d)
chmod 755 "$scratch"
daemons=()
trap 'kill "${daemons[@]}"; wait; rm -rf "$scratch"' EXIT
export SLURM_CONF=$scratch/slurm.conf
cat >"$SLURM_CONF" <<CONFIGURATION
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
AuthInfo=socket=$scratch/munge
StateSaveLocation=$scratch
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/affinity
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
DefMemPerCPU=100
MpiDefault=pmix
$(slurmd -C | head -1) NodeAddr=127.0.0.1
PartitionName=all Nodes=ALL Default=YES State=UP
CONFIGURATION

mungekey --keyfile "$scratch/key"
munged --foreground --force --socket "$scratch/munge" --key-file "$scratch/key" \
  --pid-file "$scratch/munged.pid" --seed-file "$scratch/seed" 2>"$scratch/munged.log" &
daemons+=($!)
until [[ -S $scratch/munge ]]; do sleep 0.1; done
slurmctld -D >"$scratch/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D >"$scratch/slurmd.log" 2>&1 &
daemons+=($!)

for shape in "2 1" "1 2"; do
  read -r ranks threads <<<"$shape"
  LEVELS=4 timeout 120 jobs/batch/slurm.sh TCo159 --ntasks="$ranks" --cpus-per-task="$threads" \
    --output="$scratch/job.out" --wait || { tail "$scratch"/*.{log,out}; exit 1; }
  cat "$scratch/job.out"
  grep -q "\"ranks\": $ranks, .*\"threads\": $threads, " "$scratch/job.out"
  [[ $(grep -o 'cpu-bind=MASK.*mask 0x[0-9a-f]* set' "$scratch/job.out" | awk '{print $(NF-1)}' | sort -u | wc -l) == "$ranks" ]]
done
# The jobs had the node's memory, and not the default for their cores.
[[ $(scontrol show job | grep -c 'MinMemoryNode=0') == 2 ]]

# Without PMIx, a lone task works, the help is printed once, and several tasks never work apart.
verify=("$SAGITTA" verify --truncation 3 --grid F4)
timeout 60 srun --mpi=none --ntasks=1 "${verify[@]}"
[[ $(timeout 60 srun --mpi=none --ntasks=2 "$SAGITTA" --help | grep -c Examples:) == 1 ]]
if timeout 60 srun --mpi=none --ntasks=2 "${verify[@]}"; then exit 1; fi
