#pragma once

#include <vector>

#include "transform/layout/batch_exchange.hpp"
#include "transform/local_part.hpp"
#include "transform/ring_points.hpp"

namespace sagitta {

/// The last stage: between a batch's values on this rank's rings and the hosts that hold them.
///
/// The ring stage works in this host's own arrays, whatever their strides and blocks. For the
/// points that other ranks' hosts hold, it works in the messages to or from them, which travel
/// while the other stages run. Two sets of them take turns. If any rank has such points, all calls
/// are collective.
template <class Real>
class GridLayout {
 public:
  /// `own` must outlive it.
  explicit GridLayout(const LocalPart& own);

  /// The most points of a field that any rank's messages have, on both sides together.
  Index moved_points() const { return moved_points_; }

  /// Makes room for a call, after which it cannot fail.
  template <class Number>
  void reserve(const FieldLists<Number>& host, const FieldSplit& split) {
    for (Index turn = 0; turn < std::min(ssize(turns_), split.batches()); ++turn)
      turns_[turn].reserve(host, split);
    writes_ = writes_for(1.0 * host.rows() / split.sets() * size_ * sizeof(Real));
  }

  /// For each batch of an input in turn. The points last until the next call.
  RingPoints<const Real> read(const FieldLists<const Real>& host, const Batch& batch);

  /// For each batch of an output in turn. A batch has arrived once the next one is written, and the
  /// last one at once.
  RingPoints<Real> room(const FieldLists<Real>& host, const Batch& batch);
  void write(const Batch& batch);

 private:
  void ask_for(const FieldLists<const Real>& host, const FieldSplit& split, Index batch);
  void deliver(Index batch);
  BatchExchange<Real>& exchange(Index batch) { return turns_[batch % 2]; }
  template <class Number>
  RingPoints<Number> points_in(const FieldLists<Number>& host, const Batch& batch);

  Index size_;                              // of a field on the rings
  std::vector<BatchExchange<Real>> turns_;  // none if no rank has such points
  Index moved_points_ = 0;
  std::vector<PointPiece> pieces_;
  std::vector<int> peers_;  // the holders after this rank's host
  std::vector<ValuesView<Real>> messages_;
  Writes writes_ = Writes::cached;
};

}  // namespace sagitta
