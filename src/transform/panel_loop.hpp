#pragma once

#include <vector>

#include "support/threads.hpp"
#include "transform/panel_columns.hpp"
#include "transform/thread_scratch.hpp"

namespace sagitta {

/// A wider panel reads the operators less often, and a narrower one stays nearer in cache.
template <class Real>
inline constexpr Index kPanelColumns = 16 * kLine<Real>;
/// Whole register tiles.
template <class Real>
inline constexpr Index kPanelGrain = 4 * kLine<Real>;

/// The width at which this many columns give each thread a few panels.
template <class Real>
Index panel_width(Index columns, Index threads) {
  return std::clamp(round_up(ceil_div(columns, 4 * threads - 3), kPanelGrain<Real>),
                    kPanelGrain<Real>, kPanelColumns<Real>);
}

/// Cuts a rank's series into panels, and hands them to its threads.
template <class Real>
class PanelLoop {
 public:
  using Scratch = ThreadScratch<Real>;

  /// `held` and `families` must outlive it.
  PanelLoop(const HeldOrders& held, const Skeleton& skeleton, const typename Scratch::Sizes& sizes,
            int threads, std::span<const Family> families = kFamilies)
      : held_(&held), families_(families), skeleton_(skeleton), parts_(held.bases().parts()) {
    for (int thread = 0; thread < threads; ++thread) {
      scratch_.emplace_back(thread, sizes, held.bases().symmetries());
    }
  }

  /// Makes room for this many series of each order, so that `for_each` allocates nothing.
  void reserve(Index series) {
    panels_.reserve(held_->size() * (series * parts_ / kPanelGrain<Real> + 2));
  }

  /// Calls work(columns, scratch) for each panel of a window. The families take turns, since a
  /// later one may add to what an earlier one has written.
  template <class Work>
  void for_each(const SeriesCounts& series, Range window, const Work& work) {
    const auto threads = static_cast<int>(scratch_.size());
    for (const Family& family : families_) {
      if (series.of(family) == 0) continue;
      const Index width = panel_width<Real>(held_->size() * series.of(family) * parts_, threads);
      cut_into_panels(*held_, skeleton_, family, window, series.of(family), width / parts_,
                      kPanelGrain<Real> / parts_, panels_);
      parallel_for(ssize(panels_), threads, [&](Index i, int thread) {
        Scratch& scratch = scratch_[thread];
        scratch.open(parts_ * panels_[i].size());
        scratch.clock.start();
        work(panels_[i], scratch);
      });
    }
  }

  /// Hands over the times since the last call, as means over the threads. `seconds` may be null.
  void report(StageSeconds* seconds) {
    for (Scratch& scratch : scratch_) scratch.clock.hand_over(seconds, 1.0 / ssize(scratch_));
  }

 private:
  const HeldOrders* held_;
  std::span<const Family> families_;
  Skeleton skeleton_;
  Index parts_;
  std::vector<PanelColumns> panels_;
  std::vector<Scratch> scratch_;
};

}  // namespace sagitta
