#pragma once

#include <array>
#include <memory>
#include <optional>

#include "transform/transpose/fold.hpp"
#include "transform/transpose/ring_cells.hpp"

namespace sagitta {

/// The memory of one of a TransposeStage's buffers on a rank, for this many series.
double transposition_bytes(const PlanChoices& choices, int rank, Index series);

/// The third stage: from a rank's orders on all rings to all orders on its rings, or back, among
/// the ranks of one field set. Between nodes two buffers take turns, so that one batch travels
/// while the next and the last are computed.
///
/// A batch goes `open`, `from_panels` for each panel, `start`, `finish`, and `on_rings`; or else
/// `open`, `on_rings`, `start`, `finish`, and `to_panels`. The three calls without data are
/// collective, and do nothing for an empty batch.
template <class Real>
class TransposeStage {
 public:
  using Side = Transposer::Side;

  /// Collective. The arguments must outlive it.
  TransposeStage(const PlanChoices& choices, const Communicator& comm, const HeldOrders& held);

  /// Collective. Makes room for a call. If the buffers must grow, it first checks that they fit in
  /// memory beside `other_bytes`.
  void reserve(const FieldSplit& split, double other_bytes);

  /// The series that a batch can have without more memory, on all ranks alike.
  Index capacity() const { return capacity_; }
  bool spans_nodes() const { return spans_nodes_; }
  /// Whether the next batch is to be sent before this one is received. With no message to wait for,
  /// a batch goes on while it is in cache.
  bool overlaps() const { return spans_nodes_ && choices_->order_sets() > 1; }

  void open(const Batch& batch);
  void start(const Batch& batch, Side to);
  void finish(const Batch& batch);

  /// Both use only the panels' rows from `first_ring` on. Threads may call them at once.
  void from_panels(const Batch& batch, const PanelColumns& columns, Index first_ring,
                   ThreadScratch<Real>& scratch) const;
  void to_panels(const Batch& batch, const PanelColumns& columns, Index first_ring,
                 ThreadScratch<Real>& scratch) const;
  Fold<Real> fold_of(const Batch& batch, const PanelColumns& columns, Index first_ring) const;
  RingCells<Real> on_rings(const Batch& batch) const;

 private:
  struct Window {
    RingSlots ring_slots;
    std::array<std::vector<CellRow>, 2> rows = {};  ///< in each buffer
    Index cells = 0;                                ///< of one series
  };

  void grow(Index series, Index buffers, double other_bytes);
  Writes writes(const Batch& batch) const;
  Index turn(const Batch& batch) const { return overlaps() ? batch.number % 2 : 0; }
  Transposer& buffer(const Batch& batch) const { return *buffers_[turn(batch)]; }
  /// The neighbouring batch's exchange, or else any through which the layout's messages can move.
  /// Null on one node.
  Transposer* in_flight(const Batch& batch) const {
    return spans_nodes_ ? buffers_[(batch.number + 1) % buffer_count_].get() : nullptr;
  }

  const PlanChoices* choices_;
  const Communicator* comm_;
  std::optional<Communicator> field_set_;  // its ranks, unless this one is idle
  bool spans_nodes_;
  std::vector<Window> windows_;
  std::array<std::unique_ptr<Transposer>, 2> buffers_;
  Index buffer_count_ = 0;
  Index capacity_ = 0;  // the series that each buffer can hold
};

}  // namespace sagitta
