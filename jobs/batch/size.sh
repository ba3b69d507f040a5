# shellcheck shell=bash
# For the batch scripts: ECMWF's ladder, with 16 ranks of 8 threads on a node of 128 cores.

# set_size TCo<T> gives `truncation`, `grid` and the ladder's `ranks`, which are 0 off the ladder.
# shellcheck disable=SC2034 # the scripts use them
set_size() {
  if [[ ! $1 =~ ^TCo([1-9][0-9]*)$ ]]; then
    echo "the size must be such as TCo1279, not '$1'" >&2
    return 2
  fi
  truncation=${BASH_REMATCH[1]}
  grid=O$((truncation + 1))
  case $1 in
    TCo1279) ranks=128 ;;
    TCo2559) ranks=512 ;;
    TCo3999) ranks=1248 ;;
    TCo7999) ranks=5008 ;;
    *) ranks=0 ;;
  esac
}

# Each thread stays on one of its rank's cores.
export OMP_PLACES=cores OMP_PROC_BIND=close
# ScaLAPACK's BLAS would start threads of its own.
export OPENBLAS_NUM_THREADS=1
