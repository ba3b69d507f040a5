#pragma once

#include <vector>

#include "eigen/divide_and_conquer.hpp"
#include "numeric/jacobi.hpp"

namespace sagitta {

/// The symmetric-definite tridiagonal pencil (B' D B + sigma I) v = lambda B' B v, where B is lower
/// bidiagonal with one row more than it has columns. It is solved for u = B v.
///
/// A node is a range of B's rows, and its factor is the orthogonal matrix [U | z], where B' z = 0.
/// So the conditioning of B stays in the build, and B is never applied.
class Pencil final : public Divisible {
 public:
  struct Entries {
    Bidiagonal b;  ///< whose diagonal dominates, or nearly so
    std::vector<DoubleDouble> d;
    DoubleDouble sigma;
  };

  Pencil(Entries entries, Index wanted) : entries_(std::move(entries)), wanted_(wanted) {}

  Index size() const override { return ssize(entries_.d); }
  Index wanted() const override { return wanted_; }
  Spectrum trivial(Range rows) const override;
  std::pair<Range, Range> halves(Range rows) const override;
  Spectrum merge(Range rows, const Spectrum& left, const Spectrum& right,
                 const Wiring& wiring) const override;

 private:
  /// u' (D + sigma (B B')^+) u, for a vector u in the range of B on these rows.
  DoubleDouble energy(Range rows, const std::vector<DoubleDouble>& u) const;

  Entries entries_;
  Index wanted_;
};

}  // namespace sagitta
