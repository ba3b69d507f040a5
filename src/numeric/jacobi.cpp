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

DoubleDouble log_mass(const JacobiBasis& basis) {
  const DoubleDouble sum = basis.alpha + basis.beta;
  return (sum + 1) * kLog2 + log_gamma(basis.alpha + 1) + log_gamma(basis.beta + 1) -
         log_gamma(sum + 2);
}

// At x = 1, the polynomials make a null vector of B'.
std::vector<DoubleDouble> logs_at_one(const JacobiBasis& basis) {
  const Bidiagonal b = root_of_one_minus_x(basis);
  std::vector<DoubleDouble> logs(basis.size, -log_mass(basis) / 2);
  for (Index n = 1; n < basis.size; ++n) {
    logs[n] = logs[n - 1] + log(-b.diagonal[n - 1] / b.below[n - 1]);
  }
  return logs;
}

}  // namespace sagitta
