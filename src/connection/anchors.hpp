#pragma once

#include <functional>
#include <span>
#include <vector>

#include "connection/block_operators.hpp"
#include "connection/costs.hpp"
#include "connection/evaluation.hpp"

namespace sagitta {

/// A basis at the nodes from `first_node` on.
using AtNodes = std::function<Evaluation(const JacobiBasis& basis, Index first_node, const Team&)>;

/// From a series on an anchor to its values, in the form that its block has.
Circuit build_anchor(const JacobiBasis& anchor, const Estimate::Block& block,
                     const AtNodes& at_nodes, const Tuning& tuning, const Team& team);

/// The operators of the direct route: from the anchors of some orders straight to the nodes that
/// they reach, each by a table or by the fast evaluation. Node i is row i of a panel.
template <class Real>
class Anchors {
 public:
  /// `blocks` gives each anchor's first node.
  Anchors(BlockOperators<Real> operators, std::vector<Estimate::Block> blocks, Index nodes)
      : blocks_(std::move(blocks)), nodes_(nodes), operators_(std::move(operators)) {}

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
  std::vector<Estimate::Block> blocks_;
  Index nodes_;
  BlockOperators<Real> operators_;
};

}  // namespace sagitta
