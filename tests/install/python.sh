#!/usr/bin/env bash
# python.sh folder|git|wheel|portable
# Installs the Python package in a fresh environment outside the tree, as a user would, and uses it.
# It must use MPI if this machine has one, unless it is portable, and never FFTW.
set -euo pipefail
source_tree=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH

python3 -m venv environment
pip=(environment/bin/pip --quiet --disable-pip-version-check --no-cache-dir)
[[ $1 != portable ]] || export SAGITTA_PORTABLE=1
case $1 in
  folder) "${pip[@]}" install "$source_tree" ;;
  git) "${pip[@]}" install "git+file://$source_tree" ;;
  wheel | portable)
    "${pip[@]}" wheel --no-deps --wheel-dir wheels "$source_tree"
    "${pip[@]}" install wheels/sagitta-*.whl
    ;;
esac

fail() {
  echo "The package $1" >&2
  exit 1
}

libraries=$(ldd environment/lib/python*/site-packages/sagitta/_core*.so)
echo "$libraries"
[[ $libraries != *fftw* ]] || fail "links FFTW"
if [[ $1 == portable ]]; then
  runtime='linux-vdso|ld-linux|lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+)\.so'
  ! grep -Ev "$runtime" <<<"$libraries" || fail "needs more than the C and C++ runtime"
fi

cp "$source_tree/tests/install/use_package.py" .
if [[ $1 != portable ]] && command -v mpicxx >/dev/null; then
  "${pip[@]}" install --constraint "$source_tree/jobs/requirements.txt" mpi4py
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 \
    mpirun -n 2 environment/bin/python use_package.py --mpi
else
  environment/bin/python use_package.py
fi
