#pragma once

#include <limits>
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

/// The panels of some families, in the order in which threads are to take them.
template <class Real>
void list_panels(const HeldOrders& held, const Skeleton& skeleton, std::span<const Family> families,
                 const SeriesCounts& series, Range window, int threads,
                 std::vector<PanelColumns>& panels) {
  const Index parts = held.bases().parts();
  const auto cut = [&](Index width, Index grain) {
    panels.clear();
    for (const Family& family : families) {
      if (series.of(family) == 0) continue;
      cut_into_panels(held, skeleton, family, window, series.of(family), width / parts,
                      grain / parts, panels);
    }
    if (threads > 1) put_dearest_first(panels);
  };

  Index per_order = 0;
  for (const Family& family : families) per_order += series.of(family) * parts;
  if (threads == 1 || !has_few_dear_orders(held, 4 * threads * kPanelGrain<Real>, per_order))
    return cut(panel_width<Real>(held.size() * per_order, threads), kPanelGrain<Real>);
  // Each thread gets only one or two panels that count, so they must come out even.
  std::pair best{std::numeric_limits<Index>::max(), Index{0}};
  for (Index lines = 1; lines <= 8; ++lines) {
    cut(lines * kLine<Real>, kLine<Real>);
    best = std::min(best, {time_on_threads(panels, kLine<Real> / parts, threads), lines});
  }
  cut(best.second * kLine<Real>, kLine<Real>);
}

/// Families take turns on the way to the spectral arrays, where a later one may add to what an
/// earlier one has written.
enum class Families { in_turn, at_once };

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
    panels_.reserve(held_->size() * (series * parts_ / kLine<Real> + 2 * ssize(families_)));
  }

  /// Calls work(columns, scratch) for each panel of a window.
  template <class Work>
  void for_each(const SeriesCounts& series, Range window, const Work& work,
                Families how = Families::in_turn) {
    const auto threads = static_cast<int>(scratch_.size());
    const std::size_t together = how == Families::at_once ? families_.size() : 1;
    for (std::size_t first = 0; first < families_.size(); first += together) {
      list_panels<Real>(*held_, skeleton_, families_.subspan(first, together), series, window,
                        threads, panels_);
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
