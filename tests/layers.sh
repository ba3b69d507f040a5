#!/usr/bin/env bash
# Each folder of src/ may include only from itself, from the folders before it, and public headers.
# So may each stage of the engine, which also sees the plain types at the top of transform/.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../src"

layers=(support numeric kernels operator fft fmm eigen connection grid plan mpi transform sphere
  jacobi plane bindings model io cli)
status=0

# forbid PATTERN FOLDER...: no line of the folders' files may match.
forbid() {
  if grep --recursive --extended-regexp "$1" "${@:2}"; then status=1; fi
}

diff <(printf '%s/\n' fallback "${layers[@]}" | sort) <(printf '%s\n' */ | sort)

allowed=sagitta
for layer in "${layers[@]}"; do
  allowed+="|$layer"
  visible=$allowed
  [[ $layer != model ]] || visible='sagitta|model'
  if grep -r '^#include "' "$layer" | grep -Ev "#include \"(($visible)/|[^/]*\")"; then status=1; fi
  [[ $allowed == *'|mpi'* ]] || forbid '^#include (<mpi\.h>|"sagitta/(sphere|domain)\.hpp")' "$layer"
done

# OpenMP's default knows no CPU quota.
forbid omp_get_max_threads --exclude='thread_*' "${layers[@]}"

later='transform\.hpp|factors\.hpp'
for stage in layout fourier transpose legendre spectral; do
  forbid "^#include \"transform/($later)" "transform/$stage"
  later+="|$stage/"
done
exit $status
