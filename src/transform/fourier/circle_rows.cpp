#include "transform/fourier/circle_rows.hpp"

#include <utility>

namespace sagitta {

template <class Real>
CircleRows<Real>::CircleRows(const Geometry& geometry, Range rings, Index lanes)
    : geometry_(&geometry), lanes_(lanes) {
  if (geometry.has_plain_rings()) return;
  Index most_points = 0;
  for (const Index ring : indices(rings)) {
    stride_ = std::max(stride_, PanelStorage<Real>::stride(geometry.circle(ring).points));
    most_points = std::max(most_points, geometry.points_of({ring, ring + 1}).size());
  }
  rows_ = Buffer<Real>(lanes * stride_);
  numbers_.resize(most_points);
}

template <class Real>
void CircleRows<Real>::move(const LanePoints<Real>& to, const FftKernels<Real>& kernels,
                            const RealDft<Real>& ring, Real* work) {
  kernels.to_rows(ring, work, rows<Real>(ring.points, lanes_));
  for_each_point(to, [](Real& point, Real number) { point = number; });
}

// A window that ends a turn after it starts has a point twice.
template <class Real>
void CircleRows<Real>::move(const LanePoints<const Real>& from, const FftKernels<Real>& kernels,
                            const RealDft<Real>& ring, Real* work) {
  for (Index lane = 0; lane < from.used(); ++lane)
    std::fill_n(&rows_[lane * stride_], ring.points, Real{0});
  for_each_point(from, [](Real point, Real& number) { number += point; });
  kernels.from_rows(ring, rows<const Real>(ring.points, from.used()), work);
}

template <class Real>
template <class Number>
LaneRows<Real, Number> CircleRows<Real>::rows(Index points, Index used) const {
  LaneRows<Real, Number> all{{0, points}, {}};
  for (Index lane = 0; lane < kLine<Real>; ++lane)
    all.rows[lane] = &rows_[std::min(lane, used - 1) * stride_];
  return all;
}

template <class Real>
template <class Number, class Visit>
void CircleRows<Real>::for_each_point(const LanePoints<Number>& lanes, const Visit& visit) {
  constexpr Index kAhead = 64;
  const RingPoints<Number>& all = lanes.all();
  for (const auto& lane : lanes.lanes()) {
    const std::span<Index> numbers = std::span(numbers_).first(lane.points().size());
    if (std::exchange(listed_ring_, lane.ring) != lane.ring)
      geometry_->list_points(lane.ring, numbers);
    const Circle circle = geometry_->circle(lane.ring);
    Real* const row = &rows_[lane.lane * stride_];
    for (Index j = 0, place = 0; j < ssize(numbers);) {
      const PointPiece piece = *all.piece_of(numbers[j]);
      const ValuesView<Number> view = all.view(piece.holder, lane.id, 0, lane.field);
      for (; j < ssize(numbers) && piece.points.contains(numbers[j]); ++j) {
        // Nested pixels lie far apart, so the hardware does not see what comes next.
        const Index later = numbers[std::min(j + kAhead, ssize(numbers) - 1)];
        if (piece.points.contains(later))
          __builtin_prefetch(&view(0, piece.first + later - piece.points.begin));
        visit(view(0, piece.first + numbers[j] - piece.points.begin), row[place]);
        if ((place += circle.stride) >= circle.points) place -= circle.points;
      }
    }
  }
}

template class CircleRows<double>;
template class CircleRows<float>;

}  // namespace sagitta
