#!/usr/bin/env bash
# Each folder of src/ may include only from itself, from the folders before it, and public headers.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../src"

allowed=sagitta
status=0
for layer in support numeric panel fmm eigen connection parallel sphere interval domains bindings \
  model io cli; do
  allowed+="|$layer"
  visible=$allowed
  [[ $layer != model ]] || visible='sagitta|model'
  if grep -r '^#include "' "$layer" | grep -Ev "#include \"(($visible)/|[^/]*\")"; then status=1; fi
done
exit $status
