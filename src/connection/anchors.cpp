#include "connection/anchors.hpp"

namespace sagitta {

template <class Real>
Anchors<Real>::Anchors(const Skeleton& skeleton, std::vector<Chain> chains,
                       std::span<const Index> orders, std::vector<Estimate::Block> blocks,
                       Index nodes)
    : skeleton_(skeleton), chains_(std::move(chains)), blocks_(std::move(blocks)), nodes_(nodes) {
  for (const Index order : orders) {
    for (Index c = 0; c < ssize(chains_); ++c) {
      if (is_needed({order, order + 1}, chains_[c])) operators_.expect(skeleton.block_of(order), c);
    }
  }
}

template <class Real>
bool Anchors<Real>::is_needed(Range orders, const Chain& chain) const {
  return skeleton_.meets(orders, chain) &&
         skeleton_.anchor(skeleton_.block_of(orders.begin), chain).size > 0;
}

template <class Real>
void Anchors<Real>::build(Index block, const AtNodes& at_nodes, const Tuning& tuning,
                          const Team& team) {
  std::vector<Index> chains;
  std::vector<Evaluation> evaluations;
  team.each([&] {
    for (Index c = 0; c < ssize(chains_); ++c) {
      if (is_needed(skeleton_.orders_in(block), chains_[c])) chains.push_back(c);
    }
    evaluations.resize(chains.size());
    parallel_for(ssize(chains), team.threads(), [&](Index i, int) {
      evaluations[i] = at_nodes(skeleton_.anchor(block, chains_[chains[i]]), first_node(block));
    });
  });
  const auto builder =
      blocks_[block].form == AnchorForm::table ? build_tables : build_fast_evaluations;
  std::vector<Circuit> circuits = builder(evaluations, tuning, team);
  for (Index i = 0; i < ssize(circuits); ++i) {
    if (evaluations[i].is_reversed) std::ranges::reverse(circuits[i].outputs());
  }
  operators_.keep(block, chains, std::move(circuits), tuning, team);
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
