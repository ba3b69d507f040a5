#!/usr/bin/env bash
# `pip install .` in a new Debian 12 that has only g++ and Python: no MPI, FFTW, Highway, CMake, make,
# pkg-config or Fortran. It needs root and debootstrap.
set -euo pipefail
source_tree=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
root=$(mktemp -d)
trap 'rm -rf --one-file-system "$root"' EXIT

debootstrap --variant=minbase --include=g++,python3-dev,python3-venv bookworm "$root" >/dev/null
# So that pip finds and trusts the index, as it does outside.
for file in /etc/hosts /etc/pip.conf /etc/ssl/certs/ca-certificates.crt; do
  [[ ! -e $file ]] || install -D "$file" "$root$file"
done
mkdir "$root/sagitta"
cp -r "$source_tree"/{CMakeLists.txt,pyproject.toml,cmake,docs,include,python,src,tests} "$root/sagitta"

chroot "$root" /usr/bin/env --unset=TMPDIR PATH=/usr/bin /sagitta/tests/install/python.sh folder
