#include "transform/fourier/lane_points.hpp"

namespace sagitta {

/// Goes along all lanes' points. The kernels work on the arrays themselves as far as the lanes'
/// runs are alike, and otherwise on a copy in the first cache.
template <class Number>
class LanePoints<Number>::Walks {
 public:
  static constexpr Index kTilePoints = 1024 / sizeof(Real);

  explicit Walks(const LanePoints& lanes) : lanes_(lanes) {
    for (Index i = 0; i < lanes.count_; ++i) {
      const Ring& ring = lanes.rings_[i];
      walks_[ring.lane] = {*lanes.all_, ring.id, 0, ring.field, ring.points()};
    }
  }

  /// Takes some of these points where they lie, or none if too few of them suit the kernels.
  LaneRows<Real, Number> take_alike(Range points) {
    if (lanes_.count_ < lanes_.used_) return {};
    const std::span all(walks_.begin(), lanes_.used_);
    const PointWalk<Number>& first = all.front();
    Index count = first.size() % 2 == 0 && first.block() % 2 == 0 ? points.size() : first.size();
    for (const PointWalk<Number>& walk : all) {
      const bool is_alike =
          walk.size() == first.size() && walk.block() == first.block() && walk.gap() == first.gap();
      count = std::min(
          count, is_alike ? walk.size() + walk.beyond() : std::min(walk.size(), first.size()));
      if (walk.stride() != 1) return {};
    }
    if (count < points.size()) count -= count % 2;
    if (count < std::min(points.size(), kTilePoints / 8)) return {};
    LaneRows<Real, Number> rows{
        {points.begin, points.begin + count}, {}, first.size(), first.block(), first.gap()};
    for (Index lane = 0; lane < kLine<Real>; ++lane) rows.rows[lane] = walk_of(lane).data();
    for (PointWalk<Number>& walk : all) walk.advance(count);
    return rows;
  }

  /// Room for some of these points.
  LaneRows<Real, Number> tile(Range points) {
    LaneRows<Real, Number> rows{overlap(points, {0, points.begin + kTilePoints}), {}};
    for (Index lane = 0; lane < kLine<Real>; ++lane) {
      rows.rows[lane] = tile_[kReads ? std::min(lane, lanes_.used_ - 1) : lane];
      if (kReads && lanes_.count_ < lanes_.used_)
        std::fill_n(tile_[lane], rows.points.size(), Real{0});
    }
    return rows;
  }

  /// Between the tile and the arrays.
  void copy(Index points) {
    for (const Ring& ring : std::span(lanes_.rings_).first(lanes_.count_)) {
      PointWalk<Number>& walk = walks_[ring.lane];
      for (Real *row = tile_[ring.lane], *end = row + points; row < end;) {
        const Index count = std::min(walk.size(), end - row);
        if constexpr (kReads) {
          copy_strided<Real>(walk.data(), walk.stride(), count, row, 1, Writes::cached);
        } else {
          copy_strided<Real>(row, 1, count, walk.data(), walk.stride(), Writes::cached);
        }
        walk.advance(count);
        row += count;
      }
    }
  }

 private:
  static constexpr bool kReads = std::is_const_v<Number>;

  const PointWalk<Number>& walk_of(Index lane) const {
    return walks_[std::clamp<Index>(lanes_.used_ - 1, 0, lane)];
  }

  const LanePoints& lanes_;
  EachLane<Real, PointWalk<Number>> walks_;
  alignas(64) Real tile_[kLine<Real>][kTilePoints + kLine<Real>];
};

template <class Number>
void LanePoints<Number>::move(const FftKernels<Real>& kernels, const RealDft<Real>& ring,
                              Real* work) const {
  Walks walks(*this);
  for (Range left{0, ring.points}; !left.empty();) {
    LaneRows<Real, Number> rows = walks.take_alike(left);
    const bool by_tile = rows.points.empty();
    if (by_tile) rows = walks.tile(left);
    if constexpr (std::is_const_v<Number>) {
      if (by_tile) walks.copy(rows.points.size());
      kernels.from_rows(ring, rows, work);
    } else if (!by_tile && all_->writes == Writes::streamed) {
      kernels.stream_rows(ring, work, rows, used_);
    } else {
      kernels.to_rows(ring, work, rows);
      if (by_tile) walks.copy(rows.points.size());
    }
    left.begin = rows.points.end;
  }
}

template <class Number>
void LanePoints<Number>::list(LineList& lines) const {
  constexpr Index bytes = sizeof(Real);
  for (Index i = 0, fields = 1; i < count_; i += fields) {
    const Ring& ring = rings_[i];
    const auto follows = [&](const Ring& other) {
      return other.id == ring.id && other.begin == ring.begin &&
             other.field == ring.field + fields &&
             lies_after(all_->host[ring.id][ring.field].real, fields,
                        all_->host[other.id][other.field].real);
    };
    for (fields = 1; i + fields < count_ && follows(rings_[i + fields]);) ++fields;
    const PointPiece* const last = all_->piece_of(ring.end - 1);
    for (const PointPiece* piece = all_->piece_of(ring.begin); piece <= last; ++piece) {
      const ValuesView<Number> view = all_->view(piece->holder, ring.id, 0, ring.field);
      const Range points = overlap(piece->points, ring.points());
      const Index first = piece->first + points.begin - piece->points.begin;
      const Index block = view.block();
      if (view.stride() != 1) continue;
      if (block == 0 || view.field_stride() != block) {
        const Index count = std::min(points.size(), evenly_spaced(view, first));
        lines.add(&view(0, first), count * bytes, fields, view.field_stride() * bytes);
      } else {
        lines.add(&view(0, first - first % block), fields * block * bytes,
                  ceil_div(first % block + points.size(), block), view.block_stride() * bytes);
      }
    }
  }
}

template class LanePoints<double>;
template class LanePoints<float>;
template class LanePoints<const double>;
template class LanePoints<const float>;

}  // namespace sagitta
