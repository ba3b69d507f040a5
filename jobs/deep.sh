#!/usr/bin/env bash
# deep.sh [CHECK...]: the checks that are too slow for every change. Run them before a release, and
# before a large change lands. Without arguments it runs them all:
# ectrans analyser sanitizers fallback bare installs learning.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source jobs/common.sh

# Hosts of ecTrans on the real library and on the stand-in, in every dialect and on up to 9 ranks.
check_ectrans() {
  build build sagitta_installable "${all_parts[@]}"
  build build ectrans_dialects
  run_tests build --build-config Deep --tests-regex '^ectrans.deep$'
}

# The analyser, and the checks that see only the file that they are given, take the sources one by
# one. That also shows a file that compiles only beside its neighbours. The tests are left out: the
# analyser spends its time in the branches of GoogleTest's macros, and the sanitizers run those.
check_analyser() {
  install_linters
  cmake -S . -B build-analyser "${all_parts[@]}" -DSAGITTA_UNITY=OFF
  project_files '\(examples\|python\|src\)/.*\.c\(pp\)?' | clang_tidy build-analyser \
    --checks='-*,clang-analyzer-*,-clang-analyzer-optin.*,misc-unused-*-decls'
}

check_sanitizers() {
  build build-sanitize all --preset sanitize
  ctest --preset sanitize --parallel "$(cores)"
}

# Our own vectors, threads and lone rank, on the best instruction set and on the plainest.
check_fallback() {
  build build-fallback all -DSAGITTA_{MPI,FFTW,HIGHWAY,OPENMP}=OFF -DSAGITTA_WERROR=ON
  run_tests build-fallback
  SAGITTA_SIMD=emu128 SAGITTA_TRAPS=1 run_tests build-fallback --tests-regex '^serial$'
}

# `pip install .` in a new Debian that has only g++ and Python. It needs root.
check_bare() {
  install_packages debootstrap
  tests/install/bare.sh
}

# The README's first command and an install after it, and the other ways to install with pip.
check_installs() {
  tests/install/demo.sh
  # These are about the packaging and MPI, so the library need not be fast.
  local way
  for way in folder wheel git; do
    CMAKE_ARGS=-DCMAKE_CXX_FLAGS_RELEASE=-DHWY_COMPILE_ONLY_STATIC tests/install/python.sh $way
  done
}

# sagitta.torch and sagitta.jax, and their examples.
check_learning() {
  prepare_learning
  "$learning/bin/python" -m pytest -q -p no:cacheprovider tests/learning
}

checks=("$@")
((${#checks[@]} > 0)) || checks=(ectrans analyser sanitizers fallback bare installs learning)
install_test_packages
for check in "${checks[@]}"; do
  step "$check" "check_$check"
done
