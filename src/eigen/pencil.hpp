#pragma once

#include <vector>

#include "eigen/divide_and_conquer.hpp"
#include "numeric/jacobi.hpp"

namespace sagitta {

/// The symmetric-definite tridiagonal pencil A v = lambda B' B v, where B is lower bidiagonal with
/// one row more than it has columns. It is solved for u = B v.
///
/// A node is a range of B's rows, and its factor is the orthogonal matrix [U | z], where B' z = 0.
/// So the conditioning of B stays in the build, and B is never applied.
class Pencil final : public Divisible {
 public:
  struct Entries {
    Tridiagonal a;
    Bidiagonal b;  ///< which is well enough conditioned without its last row
  };
  /// Eigenvectors are resolved where an eigenvalue is at least this far from the next.
  using Gap = double (*)(double eigenvalue);

  Pencil(Entries entries, Index wanted, Gap gap)
      : entries_(std::move(entries)), wanted_(wanted), gap_(gap) {}

  Index size() const override { return ssize(entries_.a.diagonal) + 1; }
  Index wanted() const override { return wanted_; }
  Spectrum trivial(Range rows) const override;
  std::pair<Range, Range> halves(Range rows) const override;
  Spectrum merge(Range rows, const Spectrum& left, const Spectrum& right,
                 const Wiring& wiring) const override;

 private:
  /// The v with B v = u, for a vector in the range of B on these rows.
  std::vector<DoubleDouble> preimage(Range rows, const std::vector<DoubleDouble>& u) const;
  /// v' A v, for a vector whose entries start in this column.
  DoubleDouble energy(Index first, const std::vector<DoubleDouble>& v) const;

  Entries entries_;
  Index wanted_;
  Gap gap_;
};

}  // namespace sagitta
