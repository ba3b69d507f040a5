#pragma once

#include <algorithm>

#include "sagitta/types.hpp"

namespace sagitta {

/// Sizes and tolerances of the structured operators. Tests lower the sizes, to reach every path
/// with small problems.
struct Tuning {
  /// An eigenvector matrix up to this size is cheaper dense.
  Index dense_rows = 320;
  /// Sources in a leaf of the FMM that is applied, and the worst error of a term. The typical
  /// error is far less, and stays below that of rounding.
  Index leaf_size = 42;
  double tolerance = 5e-15;
  /// The same in the build. The pencil magnifies errors in its eigenvalues by up to its size
  /// squared.
  Index build_leaf_size = 96;
  double build_tolerance = 1e-25;
  /// Whether operators keep only their generators.
  bool compact = false;
  /// A lone rank takes the orders in windows if one series' cells have more bytes than this.
  double window_bytes = 400e6;

  /// Floats need half the ranks, which makes smaller leaves pay.
  template <class Real>
  static Tuning of() {
    if (sizeof(Real) == sizeof(double)) return {};
    return {.dense_rows = 128, .leaf_size = 30, .tolerance = 1e-6, .build_tolerance = 1e-17};
  }

  /// Dense eigenvector matrices have no generators, so a compact operator has only small ones.
  Tuning compacted() const {
    Tuning small = *this;
    small.dense_rows = std::min<Index>(dense_rows, 48);
    small.compact = true;
    return small;
  }
};

}  // namespace sagitta
