#pragma once

#include "eigen/divide_and_conquer.hpp"
#include "numeric/jacobi.hpp"

namespace sagitta {

/// The symmetric tridiagonal eigenproblem. A merge's middle row is the tip of its arrowhead.
class TridiagonalProblem final : public Divisible {
 public:
  /// Eigenvectors are resolved where the eigenvalues are at least `gap` apart.
  TridiagonalProblem(Tridiagonal matrix, double gap) : matrix_(std::move(matrix)), gap_(gap) {}

  const Tridiagonal& matrix() const { return matrix_; }

  Index size() const override { return ssize(matrix_.diagonal); }
  Index wanted() const override { return size(); }
  Spectrum trivial(Range rows) const override;
  std::pair<Range, Range> halves(Range rows) const override;
  Spectrum merge(Range rows, const Spectrum& left, const Spectrum& right,
                 const Wiring& wiring) const override;

 private:
  Tridiagonal matrix_;
  double gap_;
};

}  // namespace sagitta
