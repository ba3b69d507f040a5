#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests. Arguments go to CMake.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source jobs/common.sh

install_test_packages
build build all "${all_parts[@]}" "$@"
# That one compiles the library once more, and CI runs it.
run_tests build --exclude-regex examples.fetched
