#pragma once

#include "support/stage_clock.hpp"
#include "support/table.hpp"
#include "transform/ring_points.hpp"
#include "transform/transpose/ring_cells.hpp"

namespace sagitta {

/// The fourth stage: between the orders on each of this rank's rings and the values at its points.
/// It sums a domain's second factor, on the rank's threads, and allocates nothing.
template <class Real>
class RingStage {
 public:
  virtual ~RingStage() = default;

  virtual void to_points(const RingCells<Real>& cells, const RingPoints<Real>& points) = 0;
  /// The transpose.
  virtual void from_points(const RingPoints<const Real>& points, const RingCells<Real>& cells) = 0;

  /// Adds those of one field's synthesis, where they are counted.
  virtual void count_flops(StageTotals& /*flops*/) const {}
  /// Hands over the times since the last call. `seconds` may be null.
  virtual void report(StageSeconds* seconds) = 0;
  virtual Index bytes() const = 0;
  /// The tables that a node's ranks can share.
  virtual void list(Tables& /*tables*/) {}
};

}  // namespace sagitta
