#pragma once

#include "sagitta/types.hpp"

namespace sagitta {

/// The functions p(n; alpha, beta) for n < size: orthonormal Jacobi polynomials times
/// (1-x)^(alpha/2) (1+x)^(beta/2).
struct JacobiBasis {
  double alpha = 0;
  double beta = 0;
  Index size = 0;

  /// The basis with alpha + 2 steps that spans part of this one.
  JacobiBasis raised(Index steps) const {
    return {alpha + 2 * static_cast<double>(steps), beta, size > steps ? size - steps : 0};
  }
};

}  // namespace sagitta
