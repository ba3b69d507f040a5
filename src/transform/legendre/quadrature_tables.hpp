#pragma once

#include <vector>

#include "connection/anchors.hpp"
#include "plan/choices.hpp"
#include "transform/legendre/block_list.hpp"
#include "transform/legendre/chain_map.hpp"

namespace sagitta {

/// Analysis on the direct route, where a chain map corrects the quadrature: that map times each
/// anchor that is a table. A product then takes the place of both, at a third of their time.
template <class Real>
class QuadratureTables {
 public:
  /// Collective. For those of the listed anchors that the choices name. A user of each applies both
  /// factors to unit columns, which is the work of a few fields. Users must have a map.
  void build(const PlanChoices& choices, const BlockList& listed, const Anchors<Real>& anchors,
             const ChainMap<Real>* map, const typename ThreadScratch<Real>::Sizes& sizes,
             Builder& builder);

  /// Both return false, and do nothing, if it has no such table.
  bool apply(Index block, Index chain, PanelPair<Real>& panels) const;
  bool apply_transpose(Index block, Index chain, PanelPair<Real>& panels) const;

  Footprint footprint() const {
    const Footprint own = tables_.footprint();
    return {own.bytes, rows_};
  }
  void list(Tables& tables) { tables_.list(tables); }

 private:
  BlockOperators<Real> tables_;
  /// By block. Analysis has none of its orders on the rings before that.
  std::vector<Index> first_rings_;
  Index rows_ = 0;
};

}  // namespace sagitta
