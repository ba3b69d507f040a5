#!/usr/bin/env bash
# A newcomer's first steps, in a copy of the tree: the demo, and then an install of what it built.
set -euo pipefail
source_tree=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp -r "$source_tree"/{CMakeLists.txt,pyproject.toml,cmake,examples,include,jobs,src,tests} .

jobs/demo.sh
cmake --install build --prefix prefix
prefix/bin/sagitta --version
