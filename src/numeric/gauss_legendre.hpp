#pragma once

#include <vector>

#include "numeric/double_double.hpp"
#include "sagitta/types.hpp"

namespace sagitta {

/// The node x = cos(angle) of a quadrature rule on [-1, 1].
struct GaussNode {
  DoubleDouble angle;
  DoubleDouble weight;
};

/// The nodes with x >= 0 of the n-point Gauss-Legendre rule, by ascending angle, in O(n) work.
/// The weights of the whole rule sum to 2.
std::vector<GaussNode> gauss_legendre(Index n);

}  // namespace sagitta
