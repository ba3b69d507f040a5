#pragma once

#include <optional>
#include <vector>

#include "connection/arrow.hpp"
#include "connection/block_operators.hpp"
#include "connection/skeleton.hpp"

namespace sagitta {

/// The arrow from a block's anchor to its parent's, unless they are the same or the first is empty.
std::optional<Arrow> arrow_of(const Skeleton& skeleton, Index block, const Chain& chain);

/// The arrows that some orders pass on their way down a skeleton.
template <class Real>
class ArrowTree {
 public:
  ArrowTree(const Skeleton& skeleton, std::vector<Chain> chains, BlockOperators<Real> arrows)
      : skeleton_(skeleton), chains_(std::move(chains)), arrows_(std::move(arrows)) {}

  /// From a series on a block's anchor to the same series in the chain's lowest basis.
  void lower(Index block, Index chain, PanelPair<Real>& panels) const;
  /// The transpose, which projects.
  void raise(Index block, Index chain, PanelPair<Real>& panels) const;

  /// Of `lower` or `raise`, on one column.
  Index flops(Index block, Index chain) const;
  Footprint footprint() const { return arrows_.footprint(); }
  void list(Tables& tables) { arrows_.list(tables); }

 private:
  Skeleton skeleton_;
  std::vector<Chain> chains_;
  BlockOperators<Real> arrows_;
};

}  // namespace sagitta
