#!/usr/bin/env bash
# Installs PyTorch and torch-harmonics, times a step of training with sagitta.torch against that
# peer, and prints a Markdown table. --help lists the options.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source jobs/common.sh

prepare_learning >&2
# NumPy asks for huge pages by itself, and with them the peer spends far less time in page faults.
export THP_MEM_ALLOC_ENABLE=1
exec "$learning/bin/python" tests/peers/learning.py "$@"
