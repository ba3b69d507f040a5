#pragma once

#include <span>

#include "numeric/point.hpp"

namespace sagitta {

// The double-double loops of the build, with one point in each SIMD lane.

/// The sums of q / (x - y)^p over all charges, for p = 1, 2 and 3.
struct CauchySums {
  DoubleDouble first;
  DoubleDouble second;
  double third = 0;
};

/// Fills the sums up to p = `powers` for each target. A source at the target's base is left out.
void cauchy_sums(std::span<const Point> targets, std::span<const DoubleDouble> sources,
                 std::span<const DoubleDouble> charges, int powers, std::span<CauchySums> sums);

/// The factor scale (y - root) / (y - pole).
struct Ratio {
  Point root;
  DoubleDouble pole;
  double scale = 1;  ///< a power of two that keeps the running product in range
};

/// The product of the factors at each y. A difference that is exactly zero counts as 1.
void ratio_products(std::span<const DoubleDouble> at, std::span<const Ratio> factors,
                    std::span<DoubleDouble> products);

}  // namespace sagitta
