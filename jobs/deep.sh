#!/usr/bin/env bash
# deep.sh [CHECK...]: the checks that are too slow for every change. Run them before a release, and
# before a large change lands. Without arguments it runs them all:
# analyser sanitizers simd installs.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source jobs/common.sh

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

# The tests of the library, with each other set of kernels that this processor has.
check_simd() {
  local targets
  build build all
  # The refusal lists them, with the usual one first.
  read -ra targets < <(SAGITTA_SIMD=none build/sagitta --version 2>&1 | sed 's/.*it has//')
  for target in "${targets[@]:1}"; do
    SAGITTA_SIMD=$target run_tests build --exclude-regex 'examples|python'
  done
}

# The README's first command and an install after it, and the other two ways to install with pip.
# All three compile the same library, so they share a cache.
check_installs() {
  install_packages ccache
  export CMAKE_CXX_COMPILER_LAUNCHER=ccache CCACHE_DIR=${CCACHE_DIR:-$PWD/build/ccache}
  export CCACHE_BASEDIR=/
  tests/install/demo.sh
  tests/install/python.sh wheel
  tests/install/python.sh git
}

checks=("$@")
((${#checks[@]} > 0)) || checks=(analyser sanitizers simd installs)
install_test_packages
for check in "${checks[@]}"; do
  step "$check" "check_$check"
done
