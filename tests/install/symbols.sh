#!/usr/bin/env bash
# symbols.sh ARCHIVE FOLDER COMPILER...
# The shared libraries in FOLDER must export the public API, and nothing else. ARCHIVE has all of the
# main one's symbols. The compiler, and not the build's own list, tells which names are public.
set -euo pipefail
export LC_ALL=C
archive=$1
folder=$2
compiler=("${@:3}")
include=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../../include")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# symbols KINDS NM OPTION...
symbols() {
  nm --defined-only "${@:2}" | awk "\$2 ~ /^[$1]\$/ { print \$3 }" | sort -u
}
exported() { symbols A-Za-z --dynamic "$1" | grep -vE '^_(init|fini|edata|end|_bss_start)$'; }

status=0
# none COMPLAINT: there must be no input.
none() {
  if c++filt | sed "s/^/$1: /" | grep .; then status=1; fi
}
shopt -s lastpipe

symbols TW "$archive" >all
symbols T "$archive" >strong
c++filt <all | grep -oP '\bsagitta::\w+' | sort -u >names
{
  echo '#include "sagitta/sagitta.hpp"'
  echo '#line 1 "probe"'
  sed 's/.*/namespace { using &; }/' names
} >probe.cpp
"${compiler[@]}" -I"$include" -fsyntax-only probe.cpp 2>errors || true
grep -oP '^probe:\K\d+(?=:.*error)' errors | awk 'NR == FNR { bad[$1]; next } FNR in bad' - names |
  cat - <(echo sagitta::Pipeline) >private
grep -qx sagitta::Communicator private
if grep -qx sagitta::Grid private; then cat errors && exit 1; fi

# Keeps the symbols of sagitta:: that mention nothing private.
only_public() {
  grep -E '^_ZNK?7sagitta' >mangled
  c++filt <mangled >readable
  paste mangled readable | grep -vwFf private | grep -v '::Impl\b' | cut -f1
}
# The Fortran module has a few entry points that are not in the header.
grep -ohP '^(\w[^(]* |.*function )\Ksagitta_\w+(?=\(\w)' "$include/sagitta/sagitta.h" \
  "$include/../src/bindings/fortran/c_interface.f90" | sort -u >c_functions
printf '%s\n' _ZT{I,S}N7sagitta5ErrorE >exception

exported "$folder/libsagitta.so" >main
only_public <main | sort -u - c_functions exception >allowed
comm -23 main allowed | none "not public"
# Of the weak symbols, only the templates' instances are needed: the others are inline.
grep -E '^_ZN7sagitta[0-9]+[A-Za-z_]+I[df]E[CE]' all | grep -v 'View\|Fields\|Set' | cat - strong | only_public |
  sort -u - c_functions exception | comm -13 main - | none "not exported"

# part NAME PATTERN
part() {
  [[ -e $folder/bindings/libsagitta_$1.so ]] || return 0
  exported "$folder/bindings/libsagitta_$1.so" >own
  grep -qE "$2" own
  awk -v pattern="$2" '$0 !~ pattern' own | comm -23 - exception | none "not public in $1"
}
part fortran '^_*sagitta_'
part petsc '^_ZN7sagitta5petsc(13create_matrix|21set_helmholtz_inverse)E'
part scalapack '^_ZN7sagitta9scalapack10eigenpairsE'
exit $status
