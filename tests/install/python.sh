#!/usr/bin/env bash
# python.sh folder|wheel|git
# Installs the Python package in a fresh environment outside the tree, as a user would, and uses it.
set -euo pipefail
source_tree=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

python3 -m venv environment
pip=(environment/bin/pip --quiet --disable-pip-version-check --no-cache-dir)
case $1 in
  folder) "${pip[@]}" install "$source_tree" ;;
  git) "${pip[@]}" install "git+file://$source_tree" ;;
  wheel)
    "${pip[@]}" wheel --no-deps --wheel-dir wheels "$source_tree"
    "${pip[@]}" install wheels/sagitta-*.whl
    ;;
esac

environment/bin/python - <<'PYTHON'
from pathlib import Path
import numpy as np
import sagitta

assert {"py.typed", "_core.pyi"} <= {file.name for file in Path(sagitta.__file__).parent.iterdir()}
assert abs(sagitta.SpherePlan("F8").analyze(np.full((16, 32), 7))[0] - 7) < 1e-14
PYTHON
