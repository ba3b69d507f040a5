#!/usr/bin/env bash
# scale.sh strong|weak [OPTION...]: a scaling study, as CSV and plots. --help lists the options.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source jobs/common.sh

# shellcheck disable=SC2119 # it needs no further packages
prepare_study
exec "$tools/bin/python" -B jobs/studies/scale.py "$@"
