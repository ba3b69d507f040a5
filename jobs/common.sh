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
    libhwy-dev libcli11-dev libeccodes-dev libnetcdf-dev libpng-dev \
    libscalapack-openmpi-dev liblapack-dev libgtest-dev libgmock-dev "$@"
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

install_python_tools() {
  install_packages python3-dev
  make_venv "$tools"
  "$tools/bin/pip" install --quiet --disable-pip-version-check --requirement jobs/requirements.txt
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

# nproc alone would answer with OMP_NUM_THREADS.
cores() {
  env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc
}
