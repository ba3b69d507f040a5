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
/// with the relative error r(y) / r(x). Each z_k is chosen where |r| is least, which adapts the
/// rank to any spacing. Then y_k is where |weight(y) r(y) / (z_k - y)| is largest: that is partial
/// pivoting on the weighted Cauchy matrix, and keeps L_k(y) weight(y) / weight(y_k) small.
struct Interpolation {
  std::vector<Index> kept;
  std::vector<Index> dropped;
  std::vector<DoubleDouble> kept_factors;     ///< 1 / r'(y_k)
  std::vector<DoubleDouble> dropped_factors;  ///< r(y)

  template <class Archive>
  void members(Archive& archive) {
    archive(kept, dropped, kept_factors, dropped_factors);
  }
};

/// `sources` ascend strictly, and the result's indices refer to them.
Interpolation interpolate(std::span<const DoubleDouble> sources,
                          std::span<const DoubleDouble> weights, const Region& region,
                          double tolerance);

}  // namespace sagitta
