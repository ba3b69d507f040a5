#pragma once

// Series on the interval from -1 to 1. P(n) are the orthonormal polynomials of a Jacobi weight,
// with P(n)(1) > 0, and p(n) = (1-x)^(alpha/2) (1+x)^(beta/2) P(n) are the weighted functions.
// Nothing here calls MPI. Builds use OpenMP's default number of threads.

#include <vector>

#include "sagitta/linear_map.hpp"

namespace sagitta {

/// The weight (1-x)^alpha (1+x)^beta, with both exponents above -1.
struct Jacobi {
  double alpha = 0;
  double beta = 0;
};

enum class ConnectionMethod {
  automatic,  ///< whichever is faster to apply
  sweeps,     ///< no set-up and no tables, and O(size) for each step
  arrows,     ///< O(size log size) for any number of steps
};

/// Re-expands `size` weighted functions of (alpha + 2j, beta + 2k) in size + j + k of (alpha,
/// beta), for whole j, k >= 0. The columns are orthonormal, so the transpose projects back.
LinearMap weighted_connection(Jacobi from, Jacobi to, Index size,
                              ConnectionMethod method = ConnectionMethod::automatic);

/// Re-expands a polynomial with `size` coefficients, in O(size) for each unit that the exponents
/// change. Its condition number grows as size to the power of the larger change.
LinearMap jacobi_conversion(Jacobi from, Jacobi to, Index size);

/// The same to and from T(n)(cos t) = cos(n t). For exponents above 1, merely rounding a Chebyshev
/// series loses digits: to reach a grid, use `gauss_jacobi`.
LinearMap jacobi_to_chebyshev(Jacobi from, Index size);
LinearMap chebyshev_to_jacobi(Jacobi to, Index size);

/// A Gauss rule, and the transforms on its nodes. They are accurate in the norm of the weight.
struct GaussJacobi {
  std::vector<double> nodes;  ///< ascending
  std::vector<double> weights;
  LinearMap synthesis;  ///< from the coefficients of P(n) to the values at the nodes
  LinearMap analysis;   ///< its inverse
};

GaussJacobi gauss_jacobi(Jacobi weight, Index size);

}  // namespace sagitta
