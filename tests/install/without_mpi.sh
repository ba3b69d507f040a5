#!/usr/bin/env bash
# without_mpi.sh BUILD_DIRECTORY
# Installs a build that has no MPI, and builds and runs the examples on it, with plain compilers.
set -euo pipefail
examples=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../../examples")
build=$(realpath "$1")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

cmake --install "$build" --prefix "$scratch/first"
mv first prefix
PKG_CONFIG_PATH=$(find "$scratch/prefix" -name pkgconfig)
LD_LIBRARY_PATH=$(dirname "$PKG_CONFIG_PATH")${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
export LD_LIBRARY_PATH PKG_CONFIG_PATH

cat >CMakeLists.txt <<CMAKE
cmake_minimum_required(VERSION 3.21)
project(alone LANGUAGES C CXX)
find_package(sagitta REQUIRED)
if(sagitta_WITH_MPI OR TARGET MPI::MPI_CXX)
  message(FATAL_ERROR "The package has looked for MPI")
endif()
add_executable(winds_cpp "$examples/winds.cpp")
add_executable(winds_c "$examples/winds.c")
target_link_libraries(winds_cpp PRIVATE sagitta::sagitta)
target_link_libraries(winds_c PRIVATE sagitta::sagitta m)
CMAKE
cmake -S . -B out -DCMAKE_PREFIX_PATH="$scratch/prefix"
cmake --build out
out/winds_cpp
out/winds_c

read -ra flags <<<"$(pkg-config --cflags --libs sagitta) ${LDFLAGS:-}"
"${CC:-cc}" -std=c99 -Wall -Wextra -Wpedantic -Werror "$examples/winds.c" -o program "${flags[@]}"
./program
