#pragma once

#include <optional>

#include "transform/layout/batch_exchange.hpp"
#include "transform/local_part.hpp"
#include "transform/ring_points.hpp"

namespace sagitta {

/// The last stage: between a batch's values on this rank's rings and the hosts that hold them.
///
/// The ring stage works in this host's own arrays, whatever their strides and blocks. For the
/// points that other ranks' hosts hold, it works in the messages to or from them, which travel
/// while the other stages run. If any rank has such points, all calls are collective.
template <class Real>
class GridLayout {
 public:
  /// `own` must outlive it.
  explicit GridLayout(const LocalPart& own);

  bool moves_points() const { return exchange_.has_value(); }

  /// Makes room for a call, after which it cannot fail.
  template <class Number>
  void reserve(const FieldLists<Number>& host, const FieldSplit& split) {
    if (exchange_) exchange_->reserve(host, split);
    writes_ = writes_for(1.0 * host.rows() / split.sets() * size_ * sizeof(Real));
  }

  /// For each batch of an input in turn. The points last until the second call.
  RingPoints<const Real> read(const FieldLists<const Real>& host, const Batch& batch);
  void ask_for_next(const FieldLists<const Real>& host, const Batch& batch);

  /// For each batch of an output in turn. A batch has arrived once the next one has room, and the
  /// last one once it is written.
  RingPoints<Real> room(const FieldLists<Real>& host, const Batch& batch);
  void write(const Batch& batch);

 private:
  void ask_for(const FieldLists<const Real>& host, const FieldSplit& split, Index batch);
  void deliver();
  template <class Number>
  RingPoints<Number> points_in(const FieldLists<Number>& host, const Batch& batch);

  Index size_;  // of a field on the rings
  std::optional<BatchExchange<Real>> exchange_;
  std::vector<PointPiece> pieces_;
  std::vector<int> peers_;  // the holders after this rank's host
  std::vector<ValuesView<Real>> messages_;
  Writes writes_ = Writes::cached;
};

}  // namespace sagitta
