#!/usr/bin/env bash
# Makes the API reference from the public headers, in build/reference/html. A malformed comment
# fails it.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source jobs/common.sh

install_packages doxygen
rm -rf build/reference
mkdir -p build/reference
SAGITTA_VERSION=$(sed -n 's/^project(sagitta VERSION \([0-9.]*\).*/\1/p' CMakeLists.txt) \
  doxygen docs/reference/Doxyfile
echo "The reference starts at build/reference/html/index.html"
