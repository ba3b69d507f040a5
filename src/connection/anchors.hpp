#pragma once

#include <functional>
#include <span>
#include <vector>

#include "connection/block_operators.hpp"
#include "connection/costs.hpp"
#include "connection/evaluation.hpp"
#include "connection/skeleton.hpp"

namespace sagitta {

/// A basis at the nodes from `first_node` on.
using AtNodes = std::function<Evaluation(const JacobiBasis& basis, Index first_node)>;

/// The operators of the direct route: from the anchors of some orders straight to the nodes that
/// they reach, each by a table or by the fast evaluation. Node i is row i of a panel.
template <class Real>
class Anchors {
 public:
  /// `blocks` gives each anchor's form and first node.
  Anchors(const Skeleton& skeleton, std::vector<Chain> chains, std::span<const Index> orders,
          std::vector<Estimate::Block> blocks, Index nodes);

  /// Builds one block's operators, together with all others who need them.
  void build(Index block, const AtNodes& at_nodes, const Tuning& tuning, const Team& team);

  bool holds(Index block, Index chain) const { return operators_.find(block, chain) != nullptr; }
  /// The rows before it are neither written nor read.
  Index first_node(Index block) const { return blocks_[block].first_ring; }
  /// From a series on a block's anchor to its values.
  void evaluate(Index block, Index chain, PanelPair<Real>& panels) const;
  void evaluate_transpose(Index block, Index chain, PanelPair<Real>& panels) const;

  /// Of either, on one column.
  Index flops(Index block, Index chain) const;
  Footprint footprint() const { return operators_.footprint() += {0, nodes_}; }
  void list(Tables& tables) { operators_.list(tables); }

 private:
  /// Whether any of these orders of one block has a series in the chain.
  bool is_needed(Range orders, const Chain& chain) const;

  Skeleton skeleton_;
  std::vector<Chain> chains_;
  std::vector<Estimate::Block> blocks_;
  Index nodes_;
  BlockOperators<Real> operators_;
};

}  // namespace sagitta
