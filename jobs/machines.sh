#!/usr/bin/env bash
# machines.sh [--configure] [MACHINE...] [-- CTEST OPTION...]
# Builds and tests with other compilers, MPIs, processors and versions of the libraries. Without
# names it takes them all: newest oldest narrow intel arm. docs/building.md describes them.
#
# Each has a prefix and a build folder of its own under SAGITTA_MACHINES, so the system's compilers
# and MPI stay as they are. --configure stops before the build. All but arm need micromamba.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source jobs/common.sh

machines=$(realpath --canonicalize-missing "${SAGITTA_MACHINES:-build/machines}")
jobs=${SAGITTA_JOBS:-$(cores)}

# Each machine_* function fills $prefix, sets the environment, and adds to these.
options=(-DSAGITTA_WERROR=ON -DSAGITTA_ECTRANS=OFF)
tests=(--exclude-regex examples.fetched)

# from_conda PACKAGE...: puts them first on every search path. The system's libraries would belong
# to another MPI, so CMake may not fall back on them.
from_conda() {
  if [[ $(cat "$prefix/packages" 2>/dev/null) != "$*" ]]; then
    rm -rf "$prefix"
    micromamba create --yes --quiet --root-prefix "$machines/downloads" --prefix "$prefix" \
      --override-channels --channel conda-forge "$@"
    echo "$*" >"$prefix/packages"
  fi
  export CONDA_PREFIX=$prefix PATH=$prefix/bin:$PATH PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig
  export CMAKE_PREFIX_PATH=$prefix LDFLAGS="-L$prefix/lib -Wl,-rpath,$prefix/lib"
  export UDUNITS2_XML_PATH=$prefix/share/udunits/udunits2.xml
  options+=(-DCMAKE_FIND_USE_CMAKE_SYSTEM_PATH=OFF)
}

with_python() {
  "$prefix/bin/python" -m pip install --quiet --disable-pip-version-check --no-compile \
    --only-binary :all: dask ducc0 matplotlib mpi4py netCDF4 pytest xarray "$@"
  options+=(-DSAGITTA_PYTHON=ON -DPython_EXECUTABLE="$prefix/bin/python")
}

# MPI's wrappers would call the compilers that their package was built with.
use_compilers() {
  export CC=$1 CXX=$2 FC=$3
  export OMPI_CC=$1 OMPI_CXX=$2 OMPI_FC=$3 MPICH_CC=$1 MPICH_CXX=$2 MPICH_FC=$3
}

libraries=(cmake make pkg-config libhwy cli11 eccodes libnetcdf udunits2 libpng gtest gmock
  scalapack liblapack)

machine_newest() {
  from_conda gxx gfortran 'openmpi>=5' 'fftw=*=mpi_openmpi*' "${libraries[@]}" 'petsc=*=*real*' \
    python pip
  use_compilers gcc g++ gfortran
  with_python numpy nanobind
  # These need healpy, which has no wheel for the newest Python.
  tests=(--exclude-regex 'examples.fetched|python.test_(healpix_files|peers|spins_and_turns)')
  options+=(-DBUILD_SHARED_LIBS=ON -DSAGITTA_{FFTW_MPI,HIGHWAY,OPENMP,FORTRAN,PETSC,SCALAPACK}"=ON")
}

machine_oldest() {
  from_conda gxx=11.1 gfortran=11.1 mpich=3.3.2 'fftw=3.3.8=mpi_mpich*' "${libraries[@]}" \
    cmake=3.21 libhwy=1.1 cli11=2.3.1 eccodes=2.20 udunits2=2.2.27.6 libpng=1.6.37 gtest=1.12 \
    scalapack=2.0.2 python=3.10 pip
  use_compilers gcc g++ gfortran
  with_python 'numpy==1.24.*' 'nanobind==3.0.*' healpy
  # This MPICH keeps its core while it waits, so with more ranks than cores these crawl.
  (($(cores) >= 7)) || tests=(--exclude-regex 'examples.fetched|^mpi.[37]')
  # It was built without mpi_f08.
  options+=(-DSAGITTA_{FFTW_MPI,HIGHWAY,OPENMP,SCALAPACK}"=ON" -DSAGITTA_FORTRAN=OFF)
}

machine_narrow() {
  from_conda clangxx llvm-openmp gfortran mpich 'fftw=*=mpi_mpich*' "${libraries[@]}"
  use_compilers clang clang++ gfortran
  export CXXFLAGS="-mlong-double-64"
  options+=(-DSAGITTA_{FFTW_MPI,HIGHWAY,OPENMP,FORTRAN,SCALAPACK}"=ON")
}

machine_intel() {
  from_conda dpcpp_linux-64 gxx=14 cmake make libhwy gtest gmock liblapack
  use_compilers icx icpx ""
  export ICXCFG=$prefix/bin/x86_64-conda-linux-gnu-icx.cfg
  export ICPXCFG=$prefix/bin/x86_64-conda-linux-gnu-icpx.cfg
  options+=(-DSAGITTA_{MPI,FFTW}"=OFF" -DSAGITTA_HIGHWAY=ON -DSAGITTA_OPENMP=OFF)
}

# Debian's libraries for AArch64 are only unpacked: installing them would remove their namesakes.
from_debian_arm() {
  [[ $(cat "$prefix/packages" 2>/dev/null) != "$*" ]] || return 0
  local state=$machines/downloads/arm64 package link
  rm -rf "$prefix" "$state"
  mkdir -p "$prefix" "$state"/{lists,archives}/partial
  touch "$state/status"
  local apt=(apt-get --quiet=2 -o APT::Architecture=arm64 -o APT::Architectures=arm64
    -o Dir::State="$state" -o Dir::State::status="$state/status" -o Dir::Cache="$state")
  "${apt[@]}" update || true
  "${apt[@]}" install --yes --download-only --no-install-recommends "$@"
  for package in "$state"/archives/*.deb; do dpkg --extract "$package" "$prefix"; done
  while read -r link; do
    ln --symbolic --force --no-dereference "$prefix$(readlink "$link")" "$link"
  done < <(find "$prefix" -type l -lname '/*')
  echo "$*" >"$prefix/packages"
}

machine_arm() {
  install_packages g++-aarch64-linux-gnu qemu-user cmake make openmpi-bin
  from_debian_arm libopenmpi-dev libfftw3-dev libfftw3-mpi-dev libhwy-dev libcli11-dev \
    libeccodes-dev libnetcdf-dev libudunits2-dev libpng-dev liblapack-dev libgtest-dev libgmock-dev
  use_compilers aarch64-linux-gnu-{gcc,g++} ""
  # The packages' scripts would have linked these into place.
  local lib=$prefix/usr/lib/aarch64-linux-gnu
  ln --symbolic --force "$lib"/{blas/libblas,lapack/liblapack}.so* "$lib"
  export PKG_CONFIG_LIBDIR=$lib/pkgconfig
  # The emulator lacks the system call with which a rank reads another's memory.
  export OMPI_MCA_btl_vader_single_copy_mechanism=none
  # The system's own mpirun is the same version, and starts an emulator for each rank.
  options+=(-DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_SYSROOT="$prefix"
    -DCMAKE_FIND_ROOT_PATH_MODE_{INCLUDE,LIBRARY,PACKAGE}"=ONLY"
    -DCMAKE_FIND_ROOT_PATH_MODE_PROGRAM=NEVER
    -DCMAKE_CROSSCOMPILING_EMULATOR="$(command -v qemu-aarch64);-cpu;neoverse-n1;-L;$prefix"
    -DMPI_SKIP_{COMPILER_WRAPPER,GUESSING}"=ON" -DMPI_CXX_HEADER_DIR="$lib/openmpi/include"
    -DMPI_CXX_LIB_NAMES=mpi -DMPI_mpi_LIBRARY="$lib/libmpi.so.40"
    -DSAGITTA_{FFTW_MPI,HIGHWAY,OPENMP}"=ON" -DSAGITTA_{FORTRAN,PETSC,SCALAPACK}"=OFF")
  tests=(--exclude-regex Slow)
}

check() {
  local prefix=$machines/$1/prefix folder=$machines/$1/build
  "machine_$1"
  cmake -S . -B "$folder" "${options[@]}"
  [[ -z $only_configure ]] || return 0
  cmake --build "$folder" --parallel "$jobs"
  run_tests "$folder" --parallel "$jobs" "${tests[@]}" "${ctest_options[@]}"
}

only_configure=
names=()
while (($# > 0)) && [[ $1 != -- ]]; do
  if [[ $1 == --configure ]]; then
    only_configure=yes
  elif [[ $(type -t "machine_$1") == function ]]; then
    names+=("$1")
  else
    echo "There is no machine named '$1'." >&2
    exit 2
  fi
  shift
done
ctest_options=("${@:2}")
((${#names[@]} > 0)) || names=(newest oldest narrow intel arm)
for name in "${names[@]}"; do
  (step "$name" check "$name")
done
