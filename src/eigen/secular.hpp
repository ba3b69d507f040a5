#pragma once

#include <span>
#include <vector>

#include "fmm/fmm.hpp"

namespace sagitta {

/// The equation f(x) = x - tip + sum_i weights[i] / (poles[i] - x) = 0, with positive weights and
/// strictly ascending poles. Root j lies between poles j - 1 and j.
struct SecularEquation {
  std::vector<DoubleDouble> poles;
  std::vector<DoubleDouble> weights;
  DoubleDouble tip;

  /// A point below all roots and one above them.
  std::vector<Point> bounds() const;
};

/// A root's base is its nearest pole.
struct Root {
  Index pole;
  Point point;
};

/// `fmm` has the poles as its sources, and targets anywhere within the bounds.
std::vector<Root> solve(const SecularEquation& equation, const Fmm& fmm, const Team& team);

/// The weights whose equation has exactly these roots (Boley and Golub). With them, eigenvectors
/// are orthogonal whatever the roots' errors (Gu and Eisenstat).
std::vector<DoubleDouble> weights_for(const std::vector<DoubleDouble>& poles,
                                      std::span<const Root> roots, const Fmm& fmm,
                                      const Team& team);

}  // namespace sagitta
