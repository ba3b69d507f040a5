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
