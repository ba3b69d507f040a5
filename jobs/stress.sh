#!/usr/bin/env bash
# stress.sh [CHECK...]: the checks that take hours in all, or need root. Without
# arguments it runs them all: simd traps clang races fuzz hosts slurm.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source jobs/common.sh

check_simd() {
  local targets
  # The refusal lists what this processor has.
  targets=$(SAGITTA_SIMD=none build/sagitta verify --truncation 3 --grid F4 2>&1 || true)
  targets=$(grep --only-matching --perl-regexp 'it has \K.*' <<<"$targets")
  for target in $targets; do
    SAGITTA_SIMD=$target run_tests build --exclude-regex 'examples|python'
  done
}

check_traps() {
  SAGITTA_TRAPS=1 run_tests build --tests-regex '^(serial|mpi)'
}

clang=(-DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ -DSAGITTA_FORTRAN=OFF -DSAGITTA_WERROR=ON)

check_clang() {
  install_packages clang libomp-dev
  build build-clang all "${clang[@]}"
  run_tests build-clang
}

# LLVM's OpenMP tells ThreadSanitizer of its barriers, through Archer. GCC's does not.
check_races() {
  install_packages clang libomp-dev libclang-rt-dev
  build build-races all "${clang[@]}" -DSAGITTA_SANITIZE=thread -DSAGITTA_COMMAND=OFF \
    -DSAGITTA_PETSC=OFF -DSAGITTA_SCALAPACK=OFF -DCMAKE_BUILD_TYPE=RelWithDebInfo \
    -DCMAKE_CXX_FLAGS_RELWITHDEBINFO='-O1 -g1'
  OMP_TOOL_LIBRARIES=$(clang -print-resource-dir)/../../libarcher.so OMP_NUM_THREADS=3 \
    TSAN_OPTIONS='ignore_noninstrumented_modules=1 halt_on_error=1 detect_deadlocks=0' \
    run_tests build-races --tests-regex '^(serial|mpi.2)$'
}

check_fuzz() {
  install_packages clang libclang-rt-dev
  mkdir -p build/fuzz/seeds
  printf %s "{'descr': '<f8', 'fortran_order': False, 'shape': (2, 3), }" >build/fuzz/seeds/header
  for name in F2 O3 N32 gauss:3x4 latlon:3x4 centred:3x4; do printf %s $name >build/fuzz/seeds/$name; done
  clang++ -std=c++20 -O1 -g1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
    -Iinclude -Isrc -Isrc/fallback/{highway,openmp} -DHWY_COMPILE_ONLY_STATIC tests/fuzz/parsers.cpp \
    src/io/{npy/header,text}.cpp src/{grid/*,numeric/*,fft/{dft*,fft_kernels},support/*}.cpp \
    -o build/fuzz/parsers
  build/fuzz/parsers -max_total_time=60 -max_len=200 -artifact_prefix=build/fuzz/ build/fuzz/seeds
}

check_hosts() {
  install_packages iproute2
  tests/cluster/four_hosts.sh build/sagitta
}

check_slurm() {
  install_packages slurm-wlm iproute2
  tests/cluster/slurm.sh build/sagitta
}

checks=("$@")
((${#checks[@]} > 0)) || checks=(simd traps clang races fuzz hosts slurm)
install_build_packages cdo
build build all
for check in "${checks[@]}"; do
  echo "== $check"
  "check_$check"
done
