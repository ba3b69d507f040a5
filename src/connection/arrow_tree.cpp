#include "connection/arrow_tree.hpp"

namespace sagitta {

std::optional<Arrow> arrow_of(const Skeleton& skeleton, Index block, const Chain& chain) {
  const Index parent = Skeleton::parent(block);
  const Index steps =
      skeleton.anchor_rung(block, chain.residue) - skeleton.anchor_rung(parent, chain.residue);
  if (steps == 0 || skeleton.anchor(block, chain).size == 0) return std::nullopt;
  return Arrow{skeleton.anchor(parent, chain), steps};
}

template <class Real>
ArrowTree<Real>::ArrowTree(const Skeleton& skeleton, std::vector<Chain> chains,
                           std::span<const Index> orders)
    : skeleton_(skeleton), chains_(std::move(chains)) {
  for (const Index order : orders) {
    for (Index block = skeleton.block_of(order); block > 0; block = Skeleton::parent(block)) {
      for (Index c = 0; c < ssize(chains_); ++c) {
        if (skeleton.meets({order, order + 1}, chains_[c]) &&
            arrow_of(skeleton, block, chains_[c])) {
          arrows_.expect(block, c);
        }
      }
    }
  }
}

template <class Real>
void ArrowTree<Real>::build(Index block, const Tuning& tuning, const Team& team) {
  std::vector<Index> chains;
  std::vector<Arrow> arrows;
  for (Index c = 0; c < ssize(chains_); ++c) {
    const std::optional<Arrow> arrow = arrow_of(skeleton_, block, chains_[c]);
    if (!arrow || !skeleton_.meets(skeleton_.orders_through(block), chains_[c])) continue;
    chains.push_back(c);
    arrows.push_back(*arrow);
  }
  arrows_.keep(block, chains, build_arrows(arrows, tuning, team), tuning, team);
}

template <class Real>
void ArrowTree<Real>::lower(Index block, Index chain, PanelPair<Real>& panels) const {
  if (skeleton_.anchor(block, chains_[chain]).size == 0) {
    panels.data.clear({0, chains_[chain].lowest.size});
    return;
  }
  for (; block > 0; block = Skeleton::parent(block)) {
    if (const Program<Real>* arrow = arrows_.find(block, chain)) arrow->apply_transpose(panels);
  }
}

template <class Real>
void ArrowTree<Real>::raise(Index block, Index chain, PanelPair<Real>& panels) const {
  if (block == 0) return;
  raise(Skeleton::parent(block), chain, panels);
  if (const Program<Real>* arrow = arrows_.find(block, chain)) arrow->apply(panels);
}

template <class Real>
Index ArrowTree<Real>::flops(Index block, Index chain) const {
  if (block == 0) return 0;
  const Program<Real>* arrow = arrows_.find(block, chain);
  return (arrow != nullptr ? arrow->flops() : 0) + flops(Skeleton::parent(block), chain);
}

template class ArrowTree<double>;
template class ArrowTree<float>;

}  // namespace sagitta
