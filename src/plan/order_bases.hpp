#pragma once

#include <vector>

#include "connection/skeleton.hpp"

namespace sagitta {

/// The Jacobi bases of a domain's orders, and how a field's coefficients lie in them.
///
/// An order has one series, or two where the rings come in mirror pairs: a symmetric and an
/// antisymmetric one. Its coefficient j is entry j / symmetries() of series j % symmetries().
class OrderBases {
 public:
  struct Traits {
    /// Real numbers in a coefficient: 2 if it is complex, and order 0 is then real.
    Index parts = 2;
    /// Whether each order of a chain is one sweep above the last. If not, all have the lowest
    /// basis.
    bool raises = true;
    /// Whether entry n of a series belongs to (-1)^n times the function of the basis.
    bool alternates = false;
  };

  /// The chains are listed by residue, and for each residue by symmetry. There are at most two of
  /// either.
  OrderBases(Index orders, std::vector<Chain> chains, Traits traits)
      : chains_(std::move(chains)),
        traits_(traits),
        period_(chains_.back().residue + 1),
        symmetries_(ssize(chains_) / period_),
        offsets_(orders + 1) {
    for (Index order = 0; order < orders; ++order) {
      offsets_[order + 1] = offsets_[order];
      for (Index symmetry = 0; symmetry < symmetries_; ++symmetry) {
        offsets_[order + 1] += chains_[chain_of(order, symmetry)].lowest.raised(rung(order)).size;
      }
    }
  }

  Index orders() const { return ssize(offsets_) - 1; }
  Index truncation() const { return orders() - 1; }
  const std::vector<Chain>& chains() const { return chains_; }
  /// Orders that are this far apart share their chains.
  Index period() const { return period_; }
  Index symmetries() const { return symmetries_; }
  Index parts() const { return traits_.parts; }
  bool raises() const { return traits_.raises; }
  bool alternates() const { return traits_.alternates; }

  // With a period of 1 or 2, neither of these needs a division.
  Index residue(Index order) const { return order & (period_ - 1); }
  /// The sweeps between an order and the lowest basis of its chains.
  Index rung(Index order) const { return traits_.raises ? order >> (period_ - 1) : 0; }

  Index chain_of(Index order, Index symmetry) const {
    return symmetries_ * residue(order) + symmetry;
  }

  /// The place of an order's first coefficient in a whole field, for 0 <= order <= orders().
  Index offset(Index order) const { return offsets_[order]; }
  /// The number of its coefficients.
  Index size(Index order) const { return offsets_[order + 1] - offsets_[order]; }

 private:
  std::vector<Chain> chains_;
  Traits traits_;
  Index period_;
  Index symmetries_;
  std::vector<Index> offsets_;
};

}  // namespace sagitta
