#pragma once

#include <array>

#include "panel/sweeps.hpp"
#include "sphere/stage_clock.hpp"

namespace sagitta {

/// What one thread needs to take a batch of orders through the stages.
template <class Real>
struct Workbench {
  struct Sizes {
    Index rows = 0;
    Index columns = 0;
    Index most_steps = 0;
    Index fft = 0;
  };

  explicit Workbench(const Sizes& sizes)
      : panels{{{sizes.rows, sizes.columns},
                {sizes.rows, sizes.columns},
                {sizes.rows, sizes.columns}}},
        steps(sizes.columns),
        carries(sweep_scratch(sizes.most_steps, sizes.columns)),
        fft(sizes.fft) {}

  /// One for each symmetry, and a spare.
  std::array<PanelStorage<Real>, 3> panels;
  Buffer<Real> steps;
  Buffer<Real> carries;
  Buffer<Real> fft;
  StageClock clock;
};

}  // namespace sagitta
