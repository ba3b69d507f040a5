#pragma once

#include <array>

#include "kernels/panel.hpp"
#include "support/stage_clock.hpp"

namespace sagitta {

/// A panel for each symmetry of an order's series. A domain with one symmetry uses only the first.
template <class Real>
using SeriesPanels = std::array<Panel<Real>, 2>;

/// What one thread needs to take a panel of orders through the stages.
template <class Real>
struct ThreadScratch {
  struct Sizes {
    Index rows = 0;
    Index columns = 0;
    Index sweeps = 0;
    Index work = 0;
  };

  ThreadScratch(int number, const Sizes& sizes, Index symmetries)
      : thread(number), steps(sizes.columns), carries(sizes.sweeps), work(sizes.work) {
    for (Index i = 0; i <= symmetries; ++i) storage_.emplace_back(sizes.rows, sizes.columns);
  }

  /// Makes the panels this wide.
  void open(Index columns) {
    for (Index i = 0; i + 1 < ssize(storage_); ++i) series[i] = storage_[i].view(columns);
    spare = storage_.back().view(columns);
  }

  int thread;
  /// Each stage finds its input here, and leaves its result here.
  SeriesPanels<Real> series;
  Panel<Real> spare;
  /// For the sweeps.
  Buffer<Real> steps;
  Buffer<Real> carries;
  /// For the chain map.
  Buffer<Real> work;
  StageClock clock;

 private:
  std::vector<PanelStorage<Real>> storage_;
};

}  // namespace sagitta
