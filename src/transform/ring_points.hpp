#pragma once

#include <span>

#include "support/streaming.hpp"
#include "support/views.hpp"
#include "transform/field_lists.hpp"

namespace sagitta {

/// Points of this rank's rings that lie together in the arrays of one holder.
struct PointPiece {
  Range points;  ///< by their numbers in the grid
  Index holder;
  Index first;  ///< in those arrays
};

/// A batch's values on this rank's rings. A holder is the host, or the message of another rank
/// whose host has some of the points. All holders have the same fields.
template <class Real>
struct RingPoints {
  /// Ascending, and on plain rings without gaps.
  std::span<const PointPiece> pieces;
  FieldLists<Real> host;
  /// Holders 1, 2, ... have a row for each part of each field that exists.
  std::span<const ValuesView<std::remove_const_t<Real>>> messages = {};
  /// By array and part: a field's row there, less its `before`.
  std::array<std::array<Index, 2>, kArrayIds> first_rows{};
  Writes writes = Writes::cached;

  bool has(ArrayId id, Index field) const { return find_field(host[id], field) != nullptr; }
  /// An array that starts with this field.
  ValuesView<Real> view(Index holder, ArrayId id, Index part, Index field) const {
    const Field<Real>& own = host[id][field];
    if (holder == 0) return own.part(part);
    const auto& rows = messages[holder - 1];
    return {rows.data() + (first_rows[id][part] + own.before) * rows.size(), 1, rows.size()};
  }
  const PointPiece* piece_of(Index point) const {
    if (pieces.size() == 1) return pieces.data();
    return &*std::ranges::partition_point(
        pieces, [&](const PointPiece& piece) { return piece.points.end <= point; });
  }
};

/// Goes along some points of one field, in runs that are evenly spaced in memory.
template <class Real>
class PointWalk {
 public:
  PointWalk() = default;
  PointWalk(const RingPoints<Real>& all, ArrayId id, Index part, Index field, Range points)
      : all_(&all), id_(id), part_(part), field_(field), end_(points.end) {
    enter(all.piece_of(points.begin), points.begin);
  }

  /// What is left of the present run.
  Real* data() const { return next_; }
  Index size() const { return left_; }
  Index stride() const { return stride_; }

  /// The blocks that follow it in this piece: their points, their length, and the gap before each.
  Index beyond() const { return beyond_; }
  Index block() const { return block_; }
  Index gap() const { return gap_; }

  /// By at most size() + beyond().
  void advance(Index count) {
    if (count > left_)
      return enter_or_end(std::min(piece_->points.end, end_) - left_ - beyond_ + count);
    next_ += count * stride_;
    if ((left_ -= count) > 0) return;
    if (beyond_ > 0) {
      next_ += gap_;
      beyond_ -= left_ = std::min(block_, beyond_);
    } else {
      enter_or_end(piece_->points.end);
    }
  }

 private:
  void enter_or_end(Index point) {
    if (point < end_) enter(piece_->points.contains(point) ? piece_ : piece_ + 1, point);
  }

  void enter(const PointPiece* piece, Index point) {
    const ValuesView<Real> view = all_->view(piece->holder, id_, part_, field_);
    const Index first = piece->first + point - piece->points.begin;
    const Index count = std::min(piece->points.end, end_) - point;
    piece_ = piece;
    next_ = &view(0, first);
    left_ = std::min(count, evenly_spaced(view, first));
    beyond_ = count - left_;
    stride_ = view.stride();
    block_ = view.block();
    gap_ = view.block_stride() - block_ * stride_;
  }

  // The default leaves these unset, since a kernel's caller has one walk for each lane.
  Real* next_;
  Index left_;
  Index beyond_;
  Index stride_;
  Index block_;
  Index gap_;
  const RingPoints<Real>* all_;
  const PointPiece* piece_;
  ArrayId id_;
  Index part_;
  Index field_;
  Index end_;
};

}  // namespace sagitta
