# shellcheck shell=bash
# Installing and building, for the scripts that source this file from the top of the tree.

# Installs those of the given Debian packages that are missing. Without apt, CMake will say what
# it cannot find.
install_packages() {
  command -v apt-get >/dev/null || return 0
  local package missing=()
  for package in "$@"; do
    if [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]} > 0)) || return 0

  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get --quiet --option DPkg::Lock::Timeout=300)
  ((EUID == 0)) || apt=(sudo "${apt[@]}")
  echo "Installing ${missing[*]}"
  # One broken source must not stop an install that does not need it.
  "${apt[@]}" update || true
  "${apt[@]}" install --yes --no-install-recommends "${missing[@]}"
}

# Installs what the build needs, and any further packages given.
install_build_packages() {
  install_packages g++ gfortran make cmake libopenmpi-dev openmpi-bin libfftw3-dev libfftw3-mpi-dev \
    libhwy-dev libcli11-dev libeccodes-dev libnetcdf-dev libudunits2-dev libpng-dev \
    libscalapack-openmpi-dev liblapack-dev libgtest-dev libgmock-dev libfiat-dev zlib1g-dev "$@"
}

# build DIRECTORY TARGET [CMAKE OPTION...]
build() {
  cmake -S . -B "$1" "${@:3}"
  cmake --build "$1" --target "$2" --parallel "$(cores)"
}

# make_venv DIRECTORY: a Python virtual environment, unless it exists.
make_venv() {
  [[ ! -x $1/bin/pip ]] || return 0
  install_packages python3-venv
  python3 -m venv "$1"
}

# The virtual environment for the Python tests, the studies and the linters.
tools=$PWD/build/tools

# pip_install REQUIREMENTS: compiling every module would take longer than all the rest.
pip_install() {
  "$tools/bin/pip" install --quiet --disable-pip-version-check --no-compile --requirement "$1"
}

make_tools() {
  install_packages python3-dev
  make_venv "$tools"
}

install_python_tools() {
  make_tools
  pip_install jobs/requirements.txt
}

# Builds the command for a study, which may need further packages.
prepare_study() {
  {
    install_build_packages "$@"
    install_python_tools
    build build sagitta_installable
  } >&2
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
}

# PyTorch and JAX take gigabytes, so they have a virtual environment of their own.
learning=$PWD/build/learning

# Installs them, and builds the package that their Python will import.
prepare_learning() {
  install_build_packages
  install_python_tools
  build build sagitta_python -DSAGITTA_PYTHON=ON -DPython_EXECUTABLE="$tools/bin/python"
  make_venv "$learning"
  "$learning/bin/pip" install --quiet --disable-pip-version-check \
    --requirement tests/learning/requirements.txt
  export PYTHONPATH=$PWD/build/python
}

# nproc alone would answer with OMP_NUM_THREADS.
cores() {
  env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc
}

# run_tests DIRECTORY [CTEST OPTION...]
run_tests() {
  ctest --test-dir "$1" --output-on-failure --no-tests=error --parallel "$(cores)" "${@:2}"
}

# Installs what the build and the tests need. apt and pip each keep one core busy.
install_test_packages() {
  make_tools
  pip_install jobs/requirements.txt &
  local pip=$!
  install_build_packages cdo git pkg-config libpetsc-real-dev libeccodes-tools libmagics++-data \
    libectrans-dev ectrans-utils libatlas-ecmwf-dev libeckit-dev
  wait "$pip"
}

# CMake's options for all optional parts.
# shellcheck disable=SC2034
all_parts=(-DSAGITTA_MPI=ON -DSAGITTA_FFTW_MPI=ON -DSAGITTA_HIGHWAY=ON -DSAGITTA_OPENMP=ON
  -DSAGITTA_FORTRAN=ON -DSAGITTA_PETSC=ON -DSAGITTA_SCALAPACK=ON -DSAGITTA_PYTHON=ON
  -DSAGITTA_ECTRANS=ON -DPython_EXECUTABLE="$tools/bin/python")

install_linters() {
  # clang-tidy needs clang's own omp.h.
  install_packages clang-format clang-tidy libomp-dev shellcheck
  install_python_tools
  pip_install jobs/lint-requirements.txt
}

# project_files REGEX: lists those that match, but for the ones that a release has frozen.
project_files() {
  find examples include jobs python src tests -path 'tests/compatibility/[0-9]*' -prune -or \
    -regex "$1" -print
}

# clang_tidy BUILD_DIRECTORY [OPTION...]: on each file that the input lists. Each kernel is one
# source for all instruction sets, so one of them will do.
clang_tidy() {
  xargs -n 1 -P "$(cores)" clang-tidy -p "$1" --config-file=.clang-tidy --quiet "${@:2}" \
    --extra-arg=-DHWY_COMPILE_ONLY_STATIC --extra-arg=-Wno-unknown-warning-option \
    --extra-arg=-fno-caret-diagnostics
}

# step TITLE COMMAND...: runs it, and says how long it took.
step() {
  local start=$SECONDS
  echo "==== $1"
  "${@:2}"
  echo "==== $1: $((SECONDS - start)) s"
}
