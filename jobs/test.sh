#!/usr/bin/env bash
# Installs what is missing, builds everything and runs all tests. Arguments go to CMake.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source jobs/common.sh

install_build_packages cdo git pkg-config libpetsc-real-dev libeccodes-tools
install_python_tools
build build all -DSAGITTA_FORTRAN=ON -DSAGITTA_PETSC=ON -DSAGITTA_SCALAPACK=ON \
  -DSAGITTA_PYTHON=ON -DPython_EXECUTABLE="$tools/bin/python" "$@"
ctest --test-dir build --output-on-failure --no-tests=error --parallel "$(cores)"
