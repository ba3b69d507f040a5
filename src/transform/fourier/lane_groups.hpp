#pragma once

#include <vector>

#include "fft/fft_kernels.hpp"

namespace sagitta {

/// What the lanes of one FFT hold: series on rings of one length. Spare lanes repeat the last.
template <class Real>
struct LaneGroup {
  Index count = 0;
  EachLane<Real, Index> rings;
  EachLane<Real, Index> series;
};

/// Rings of one length, at most one for each lane. Their series fill the lanes ring by ring, and
/// what is left of each ring shares them with what is left of the others.
class RingBundle {
 public:
  /// Covers the rings, whose lengths are given, in the order of each bundle's first ring.
  static std::vector<RingBundle> cover(Range rings, std::span<const Index> lengths, Index lanes) {
    std::vector<RingBundle> bundles;
    std::map<Index, std::size_t> open;
    for (Index i = 0; i < rings.size(); ++i) {
      auto [place, is_new] = open.try_emplace(lengths[i]);
      if (is_new || ssize(bundles[place->second].rings_) == lanes) {
        place->second = bundles.size();
        bundles.push_back(RingBundle(lanes));
      }
      bundles[place->second].rings_.push_back(rings.begin + i);
    }
    return bundles;
  }

  Index groups(Index series) const { return ceil_div(ssize(rings_) * series, lanes_); }

  /// Where it can, a group takes one of the fields' `components`. A host's block has those side by
  /// side.
  template <class Real>
  LaneGroup<Real> group(Index series, Index components, Index number) const {
    LaneGroup<Real> group;
    const Index full = series / lanes_;
    if (number < full * ssize(rings_)) {
      const Index own = number % full;
      const Index step = own < full - full % components ? components : 1;
      group.count = lanes_;
      group.rings.fill(rings_[number / full]);
      const Index first = (own - own % step) * lanes_ + own % step;
      for (Index lane = 0; lane < lanes_; ++lane) group.series[lane] = first + lane * step;
      return group;
    }
    const Index left = series - full * lanes_;
    const Index first = (number - full * ssize(rings_)) * lanes_;
    group.count = std::min(lanes_, left * ssize(rings_) - first);
    for (Index lane = 0; lane < lanes_; ++lane) {
      const Index item = first + std::min(lane, group.count - 1);
      group.rings[lane] = rings_[item / left];
      group.series[lane] = series - left + item % left;
    }
    return group;
  }

 private:
  explicit RingBundle(Index lanes) : lanes_(lanes) {}

  Index lanes_;
  std::vector<Index> rings_;
};

/// Cuts the ring stage into tasks for threads. A task is a run of bundles, since each group
/// prefetches the next. Where rings are few, as on thousands of ranks, it is a part of one bundle.
class RingTasks {
 public:
  RingTasks(Index bundles, Index threads)
      : bundles_(bundles),
        runs_(std::min(bundles, 32 * threads - 31)),
        parts_(ceil_div(8 * threads - 7, std::max<Index>(bundles, 1))) {}

  Index count() const { return runs_ * parts_; }
  Range bundles(Index task) const { return part_of({0, bundles_}, task / parts_, runs_); }
  /// Its share of a bundle's groups of one family. The families' larger shares go to different
  /// tasks.
  Range groups(Index task, Index all, int family) const {
    return part_of({0, all}, (task + family) % parts_, parts_);
  }

 private:
  Index bundles_;
  Index runs_;
  Index parts_;
};

}  // namespace sagitta
