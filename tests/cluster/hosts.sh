#!/usr/bin/env bash
# hosts.sh HOSTS RATE [MPIRUN OPTION...] PROGRAM [ARGUMENT...]
#
# Runs Open MPI with one rank on each of some hosts, which are network namespaces with their own
# names. They talk over TCP, through a bridge in a further namespace, and each sends at most at RATE,
# such as 2gbit. Nothing of it touches the machine's own network. It needs root and iproute2.
set -euo pipefail

# mpirun calls this script again, in place of ssh.
if [[ $1 == --enter ]]; then
  space=$SAGITTA_NETWORK-${2##*.}
  exec ip netns exec "$space" unshare --uts sh -c "hostname $space; ${*:3}"
fi

count=$1
rate=$2
export SAGITTA_NETWORK=sagitta$$
hub=$SAGITTA_NETWORK-hub
spaces=()
trap 'for space in "${spaces[@]}"; do ip netns delete "$space"; done' EXIT
add_space() {
  ip netns add "$1"
  spaces+=("$1")
  ip -n "$1" link set lo up
}

add_space "$hub"
ip -n "$hub" link add switch type bridge
ip -n "$hub" address add 10.0.0.254/24 dev switch
ip -n "$hub" link set switch up
hosts=()
for ((i = 1; i <= count; i++)); do
  space=$SAGITTA_NETWORK-$i
  add_space "$space"
  ip -n "$hub" link add "port$i" type veth peer name wire netns "$space"
  ip -n "$hub" link set "port$i" master switch up
  ip -n "$space" address add "10.0.0.$i/24" dev wire
  ip -n "$space" link set wire up
  tc -n "$space" qdisc add dev wire root tbf rate "$rate" burst 1mb latency 50ms
  hosts+=("10.0.0.$i")
done

ip netns exec "$hub" mpirun --allow-run-as-root -np "$count" --bind-to none \
  --host "$(IFS=,; echo "${hosts[*]}")" \
  --mca plm_rsh_agent "$(realpath "${BASH_SOURCE[0]}") --enter" --mca plm_rsh_no_tree_spawn 1 \
  --mca pml ob1 --mca btl tcp,self --mca mpi_yield_when_idle 1 "${@:3}"
