#!/usr/bin/env bash
# Predicts a plan's set-up up to TCo7999, and checks that on two ranks. --help lists the options.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source jobs/common.sh

# shellcheck disable=SC2119 # it needs no further packages
prepare_study
build build bench_setup >&2
exec "$tools/bin/python" -B jobs/studies/setup.py "$@"
