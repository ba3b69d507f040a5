#!/usr/bin/env bash
# Puts the paper's claims to the test, and writes tables and a plot. --help lists the options.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source jobs/common.sh

# ScaLAPACK gets a fast BLAS, and one core like everything else.
prepare_study libopenblas0-pthread
OPENBLAS_NUM_THREADS=1 exec "$tools/bin/python" -B jobs/studies/claims.py "$@"
