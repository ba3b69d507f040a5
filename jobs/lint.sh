#!/usr/bin/env bash
# Runs every linter on every file, after jobs/test.sh has configured build/.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source jobs/common.sh

install_linters

echo "== clang-format"
project_files '.*\.[ch]\(pp\)?' | xargs clang-format --dry-run --Werror
echo "== long double"
# Its width depends on the processor. The pattern has its names in C, MPI, NumPy and Fortran, its
# literals and its functions.
wide='long[ _]?double|float128|real128|\b(sqrt|sin|cos|exp|log|pow|fabs)l\(|strtold'
wide+='|(\.[0-9]*|[0-9][ep][-+]?[0-9]+)L\b'
mapfile -t sources < <(project_files '.*\.\([ch]\(pp\)?\|[fF]90\|inc\|py\)')
if grep -niE "$wide" "${sources[@]}"; then exit 1; fi
echo "== shellcheck"
project_files '.*\.sh' | xargs shellcheck --external-sources .ci/run
echo "== ruff and mypy"
"$tools/bin/ruff" format --no-cache --check examples jobs python spack_repo tests
"$tools/bin/ruff" check --no-cache examples jobs python spack_repo tests
for source in python/sagitta jobs/studies tests/peers; do
  "$tools/bin/mypy" --cache-dir build/mypy "$source"
done

echo "== clang-tidy"
# A folder's unit stands for the files that it includes, and every other file for itself.
mapfile -t units < <(grep -o '"file": ".*/Unity/[^"]*' build/compile_commands.json | cut -d'"' -f4 |
  grep -v nanobind-static)
mapfile -t alone < <(project_files '.*\.c\(pp\)?' |
  grep -vFx -f <(sed -n "s|^#include \"$PWD/\(.*\)\"|\1|p" "${units[@]}" </dev/null))
# The largest go first, so that the cores finish together.
# shellcheck disable=SC2012
ls -S "${units[@]}" | cat - <(printf '%s\n' "${alone[@]}") | clang_tidy build
