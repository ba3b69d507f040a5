#pragma once

#include "plan/geometry.hpp"
#include "transform/fourier/lane_points.hpp"

namespace sagitta {

/// Scratch space for rings that are not plain: a row with each lane's whole circle, from which a
/// ring's points are picked one by one. It serves windows, and HEALPix in nested order.
template <class Real>
class CircleRows {
 public:
  /// For these rings. `geometry` must outlive it.
  CircleRows(const Geometry& geometry, Range rings, Index lanes);

  /// As LanePoints::move.
  void move(const LanePoints<Real>& to, const FftKernels<Real>& kernels, const RealDft<Real>& ring,
            Real* work);
  void move(const LanePoints<const Real>& from, const FftKernels<Real>& kernels,
            const RealDft<Real>& ring, Real* work);

 private:
  /// Spare lanes repeat the last of the first `used`.
  template <class Number>
  LaneRows<Real, Number> rows(Index points, Index used) const;
  /// Calls visit(a point in its array, its place in its lane's row).
  template <class Number, class Visit>
  void for_each_point(const LanePoints<Number>& lanes, const Visit& visit);

  const Geometry* geometry_;
  Index lanes_;
  Index stride_ = 0;
  Buffer<Real> rows_;
  std::vector<Index> numbers_;  // of the points of one ring
  Index listed_ring_ = -1;
};

}  // namespace sagitta
