#include "connection/anchors.hpp"

namespace sagitta {

Circuit build_anchor(const JacobiBasis& anchor, const Estimate::Block& block,
                     const AtNodes& at_nodes, const Tuning& tuning, const Team& team) {
  const Evaluation evaluation = at_nodes(anchor, block.first_ring, team);
  const auto build = block.form == AnchorForm::table ? build_table : build_fast_evaluation;
  Circuit circuit = build(evaluation, tuning, team);
  if (evaluation.is_reversed) std::ranges::reverse(circuit.outputs());
  return circuit;
}

template <class Real>
void Anchors<Real>::evaluate(Index block, Index chain, PanelPair<Real>& panels) const {
  const Program<Real>* anchor = operators_.find(block, chain);
  if (anchor == nullptr) return panels.data.clear({first_node(block), nodes_});
  anchor->apply(panels.data, panels.spare.from(first_node(block)));
  panels.flip();
}

template <class Real>
void Anchors<Real>::evaluate_transpose(Index block, Index chain, PanelPair<Real>& panels) const {
  const Program<Real>* anchor = operators_.find(block, chain);
  if (anchor == nullptr) return;
  anchor->apply_transpose(panels.data.from(first_node(block)), panels.spare);
  panels.flip();
}

template <class Real>
Index Anchors<Real>::flops(Index block, Index chain) const {
  const Program<Real>* anchor = operators_.find(block, chain);
  return anchor != nullptr ? anchor->flops() : 0;
}

template class Anchors<double>;
template class Anchors<float>;

}  // namespace sagitta
