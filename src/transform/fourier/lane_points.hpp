#pragma once

#include "fft/fft_kernels.hpp"
#include "transform/ring_points.hpp"

namespace sagitta {

/// The rings in the lanes of one FFT, on the grid. They have one length, but may lie anywhere, in
/// any blocks and pieces. Number is Real, or const Real for an input.
template <class Number>
class LanePoints {
 public:
  using Real = std::remove_const_t<Number>;

  struct Ring {
    Index lane;
    Index ring;
    ArrayId id;
    Index field;
    Index begin;
    Index end;

    Range points() const { return {begin, end}; }
  };

  /// The lanes from `used` on repeat the one before them.
  LanePoints(const RingPoints<Number>& all, Index used) : all_(&all), used_(used) {}

  /// A lane that is not added is not written, and is read as zero.
  void add(Index lane, Index ring, ArrayId id, Index field, Range points) {
    rings_[count_++] = {lane, ring, id, field, points.begin, points.end};
  }
  bool empty() const { return count_ == 0; }
  std::span<const Ring> lanes() const { return std::span(rings_).first(count_); }
  Index used() const { return used_; }
  const RingPoints<Number>& all() const { return *all_; }

  /// On plain rings: from the points of an input to the entries of a ring's DFT, or from those to
  /// an output.
  void move(const FftKernels<Real>& kernels, const RealDft<Real>& ring, Real* work) const;

  void list(LineList& lines) const;

 private:
  class Walks;

  const RingPoints<Number>* all_;
  Index used_;
  EachLane<Real, Ring> rings_;
  Index count_ = 0;
};

}  // namespace sagitta
