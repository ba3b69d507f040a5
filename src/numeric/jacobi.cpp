#include "numeric/jacobi.hpp"

namespace sagitta {

Bidiagonal root_of_one_minus_x(const JacobiBasis& basis) {
  const DoubleDouble alpha = basis.alpha;
  const DoubleDouble beta = basis.beta;
  Bidiagonal b;
  for (Index n = 0; n < basis.size; ++n) {
    const DoubleDouble t = alpha + beta + 2 * n;
    const DoubleDouble ratio = n == 0 ? 1 : (t + (1 - n)) / (t + 1);  // 0/0 if alpha + beta = -1
    b.diagonal.push_back(sqrt(2 * (alpha + (n + 1)) * ratio / (t + 2)));
    b.below.push_back(-sqrt(2 * (n + 1) * (beta + (n + 1)) / ((t + 2) * (t + 3))));
  }
  return b;
}

Tridiagonal one_minus_x(const JacobiBasis& basis) {
  const auto [diagonal, below] = root_of_one_minus_x(basis);
  Tridiagonal t;
  for (Index n = 0; n < basis.size; ++n) {
    t.diagonal.push_back(diagonal[n] * diagonal[n] + (n == 0 ? 0 : below[n - 1] * below[n - 1]));
    t.beside.push_back(diagonal[n] * below[n]);
  }
  return t;
}

}  // namespace sagitta
