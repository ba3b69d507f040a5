#!/usr/bin/env bash
# Predicts the scaling up to TCo7999 with SimGrid, as CSV and plots. --help lists the options.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source jobs/common.sh

prepare_study libsimgrid-dev iproute2
build build bench_pattern >&2
hosts=()
((EUID != 0)) || hosts=(--hosts tests/cluster/hosts.sh)
exec "$tools/bin/python" -B jobs/studies/predict.py "${hosts[@]}" "$@"
