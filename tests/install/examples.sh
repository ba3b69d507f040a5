#!/usr/bin/env bash
# examples.sh installed|fetched BUILD_DIRECTORY MPIRUN...
# Builds the examples outside the tree, as a user would, and runs them on three ranks.
set -euo pipefail
way=$1
build=$2
mpirun=("${@:3}")
source_tree=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp -r "$source_tree/examples" .

run() {
  for program in "$@"; do
    "${mpirun[@]}" 3 "$program"
  done
}

build_with_cmake() {
  cmake -S examples -B out "$@"
  cmake --build out --parallel 2
  run out/winds_{cpp,c,fortran}
}

if [[ $way == fetched ]]; then
  mkdir repository
  cp -r "$source_tree"/{CMakeLists.txt,cmake,include,src} repository
  git -C repository init --quiet --initial-branch main
  git -C repository add .
  git -C repository -c user.name=test -c user.email=test@invalid commit --quiet --message sources
  # One set of kernels is enough to show that it builds.
  build_with_cmake -DSAGITTA_GIT="file://$scratch/repository" \
    -DCMAKE_CXX_FLAGS=-DHWY_COMPILE_ONLY_STATIC
  exit
fi

# The copy must work wherever it ends up.
cmake --install "$build" --prefix "$scratch/first"
mv first prefix
LD_LIBRARY_PATH=$(dirname "$(find "$scratch/prefix" -name pkgconfig)")${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
PKG_CONFIG_PATH=$(find "$scratch/prefix" -name pkgconfig)${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH}
export LD_LIBRARY_PATH PKG_CONFIG_PATH

build_with_cmake -DCMAKE_PREFIX_PATH="$scratch/prefix"

# with_pkg_config PACKAGE SOURCE COMPILER...
with_pkg_config() {
  local flags
  read -ra flags < <(pkg-config --cflags --libs "$1")
  "${@:3}" "examples/$2" -o program "${flags[@]}"
  run ./program
}
with_pkg_config sagitta winds.cpp mpicxx -std=c++20
with_pkg_config sagitta winds.c mpicc
with_pkg_config sagitta-fortran winds.f90 mpifort
if [[ -e prefix/include/sagitta/petsc.hpp ]]; then
  run out/helmholtz
  with_pkg_config sagitta-petsc helmholtz.cpp mpicxx -std=c++20
fi
