#pragma once

#include <optional>
#include <span>
#include <vector>

#include "numeric/point.hpp"

namespace sagitta {

/// Where a field must be right: at some points and along an arc. No source lies on either.
struct Region {
  /// Upwards from `from` to `to`, through infinity if to < from.
  struct Arc {
    Point from;
    Point to;
  };

  std::vector<Point> points;
  std::optional<Arc> arc;
};

/// Moves the charges of some sources onto the others. Take zeros y_k among the sources, as many
/// poles z_k in the region, and r(y) = prod (y - y_k) / (y - z_k). Then
///
///   1 / (x - y) = sum_k L_k(y) / (x - y_k),   L_k(y) = r(y) / (r'(y_k) (y - y_k)),
///
/// with the relative error r(y) / r(x). Choosing each y_k where |r| is largest, and each z_k where
/// it is least, is complete pivoting on the Cauchy matrix: it keeps L small, and it adapts the rank
/// to any spacing.
struct Interpolation {
  std::vector<Index> kept;
  std::vector<Index> dropped;
  std::vector<DoubleDouble> kept_factors;     ///< 1 / r'(y_k)
  std::vector<DoubleDouble> dropped_factors;  ///< r(y)
};

/// `sources` ascend strictly, and the result's indices refer to them.
Interpolation interpolate(std::span<const DoubleDouble> sources, const Region& region,
                          double tolerance);

}  // namespace sagitta
