#pragma once

#include "operator/program.hpp"
#include "sagitta/options.hpp"
#include "transform/thread_scratch.hpp"

namespace sagitta {

/// The way between a series on a block's anchor and its values on the northern rings. Ring r is
/// row r of the panel. Only the rings from first_ring(block) on are written or read.
template <class Real>
class AnchorRoute {
 public:
  virtual ~AnchorRoute() = default;

  virtual Index first_ring(Index block) const = 0;

  virtual void to_rings(Map map, Index block, Index chain, PanelPair<Real>& panels,
                        ThreadScratch<Real>& bench) const = 0;
  /// The transpose. Analysis starts from weighted values, as in Meridian.
  virtual void from_rings(Map map, Index block, Index chain, PanelPair<Real>& panels,
                          ThreadScratch<Real>& bench) const = 0;

  /// Adds those of `to_rings` on one column.
  virtual void count_flops(Index block, Index chain, StageTotals& flops) const = 0;
  virtual Index fft_scratch() const = 0;
  virtual Footprint footprint() const = 0;
  virtual void list(Tables& tables) = 0;
};

}  // namespace sagitta
