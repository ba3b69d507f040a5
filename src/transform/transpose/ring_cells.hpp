#pragma once

#include <omp.h>

#include <vector>

#include "mpi/transposer.hpp"
#include "plan/choices.hpp"
#include "plan/held_orders.hpp"
#include "support/streaming.hpp"
#include "transform/batch.hpp"

namespace sagitta {

/// One order set's orders of one residue, whose cells follow each other on a ring.
struct OrderRun {
  int holder;
  Index residue;
  std::vector<int> orders;  ///< ascending

  Index count_up_to(Index highest) const {
    if (orders.back() <= highest) return ssize(orders);
    return std::ranges::upper_bound(orders, highest) - orders.begin();
  }
};

/// Where a window's orders of all ranks lie on this rank's rings.
class RingSlots {
 public:
  RingSlots(const PlanChoices& choices, Range rings, Range window);

  std::span<const OrderRun> runs() const { return runs_; }
  LiveSlots live(Index ring, int holder) const {
    return live_[(ring - first_ring_) * holders_ + holder];
  }

 private:
  Index first_ring_;
  Index holders_;
  std::vector<OrderRun> runs_;
  std::vector<LiveSlots> live_;
};

/// Lets an exchange, which may be null, move on. Only the thread that made the call uses MPI.
/// Returns whether it has done anything.
inline bool keep_moving(Transposer* in_flight) {
  if (in_flight == nullptr || omp_get_thread_num() != 0) return false;
  in_flight->progress();
  return true;
}

/// A batch's cells on this rank's rings, as the ring stage sees them.
template <class Real>
struct RingCells {
  Batch batch;
  Index parts;
  const RingSlots& slots;
  const Transposer& buffer;
  /// Another batch's exchange, for `keep_moving`.
  Transposer* in_flight;
  /// Streamed if the cells are too many to stay in cache.
  Writes writes;

  /// The family's cells of the run's first order. Those of the next orders follow, as far as the
  /// ring has them.
  Real* at(Index ring, const OrderRun& run, const Family& family) const {
    const LiveSlots live = slots.live(ring, run.holder);
    return reinterpret_cast<Real*>(buffer.by_ring(ring, run.holder)) +
           parts * (live.size() * batch.series.before(family) +
                    live.before(run.residue) * batch.series.of(family));
  }
};

}  // namespace sagitta
