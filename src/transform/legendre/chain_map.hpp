#pragma once

#include "operator/program.hpp"
#include "support/map.hpp"
#include "transform/thread_scratch.hpp"

namespace sagitta {

/// A domain's own last step of the Legendre stage, which is the same for all orders of a chain.
/// After arrows, it takes a series in the chain's lowest basis to the rings. After anchors, which
/// reach the rings themselves, it can correct their values. Ring r is row r of a panel.
template <class Real>
class ChainMap {
 public:
  virtual ~ChainMap() = default;

  /// For analysis this is the transpose of the map, which runs towards the coefficients. Both
  /// charge their time to the scratch space's clock.
  virtual void apply(Map map, Index chain, PanelPair<Real>& panels,
                     ThreadScratch<Real>& scratch) const = 0;
  virtual void apply_transpose(Map map, Index chain, PanelPair<Real>& panels,
                               ThreadScratch<Real>& scratch) const = 0;

  /// Adds those of synthesis on one column, where they are counted.
  virtual void count_flops(Index /*chain*/, StageTotals& /*flops*/) const {}
  /// The elements of ThreadScratch::work that it needs.
  virtual Index work_size() const { return 0; }
  virtual Footprint footprint() const = 0;
  virtual void list(Tables& tables) = 0;
};

}  // namespace sagitta
