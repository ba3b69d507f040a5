#pragma once

#include <map>

#include "connection/anchors.hpp"
#include "plan/choices.hpp"
#include "transform/legendre/chain_map.hpp"

namespace sagitta {

/// Analysis on the direct route, where a chain map corrects the quadrature: that map times each
/// anchor that is a table. A product then takes the place of both, at a third of their time.
template <class Real>
class QuadratureTables {
 public:
  /// For the blocks that the choices name. Each rank makes its own, by applying both factors to
  /// unit columns, which is the work of a few fields.
  void build(const PlanChoices& choices, const Anchors<Real>& anchors, const ChainMap<Real>& map,
             const typename ThreadScratch<Real>::Sizes& sizes);

  /// Both return false, and do nothing, if it has no such table.
  bool apply(Index block, Index chain, PanelPair<Real>& panels) const;
  bool apply_transpose(Index block, Index chain, PanelPair<Real>& panels) const;

  Footprint footprint() const;
  void list(Tables& tables);

 private:
  struct Table {
    /// Analysis has none of the block's orders on the rings before it.
    Index first_ring = 0;
    Program<Real> program;
  };

  std::map<std::pair<Index, Index>, Table> tables_;  // by block and chain
};

}  // namespace sagitta
