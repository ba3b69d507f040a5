#!/usr/bin/env bash
# Installs SHTns, ducc0 and ecTrans, times sagitta against them, and prints Markdown tables.
# Arguments are names of cases or shell patterns; --help lists them. Progress goes to stderr.
# With --features first, it times HEALPix, spins, points and the like against ducc0 alone.
# The peers stay in the virtual environment SAGITTA_PEERS_VENV (default: build/peers/venv).
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source jobs/common.sh

venv=${SAGITTA_PEERS_VENV:-build/peers/venv}

# build_ectrans_driver PRECISION ECTRANS_SUFFIX
build_ectrans_driver() {
  local arch modules
  arch=$(gfortran -print-multiarch)
  modules=$(dirname "$(dpkg-query --listfiles libfiat-dev | grep '/fortran/.*/fiat$')")
  mkdir -p build/peers
  rm -f "build/peers/ectrans_$1"
  mpifort -O2 -Wall -I"/usr/include/$arch/ectrans" -I"$modules/fiat" -I"$modules/parkind_$2" \
    tests/peers/ectrans_driver.F90 -o "build/peers/ectrans_$1" -l"trans_$2" -l"parkind_$2" -lfiat
}

# A cached wheel may have been compiled for another processor.
install_peers() {
  "$venv/bin/pip" install --quiet --no-cache-dir "$@"
}

if [[ ${1:-} == --features ]]; then
  {
    install_build_packages
    install_python_tools
    build build sagitta_installable -DSAGITTA_PYTHON=ON -DPython_EXECUTABLE="$tools/bin/python"
    build build sagitta_python
    make_venv "$venv"
    install_peers --constraint tests/peers/requirements.txt --no-binary ducc0 ducc0 numpy
  } >&2
  PYTHONPATH=$PWD/build/python exec "$venv/bin/python" tests/peers/features.py "${@:2}"
fi

{
  install_build_packages python3-dev
  build build sagitta_installable
  make_venv "$venv"

  # A peer that cannot be installed leaves marked cells in the table.
  install_packages gfortran libectrans-dev libfiat-dev libopenblas0-pthread || true
  install_peers --requirement tests/peers/requirements.txt || true
  build_ectrans_driver double dp || true
  build_ectrans_driver single sp || true
} >&2

exec "$venv/bin/python" tests/peers/main.py "$@"
