#pragma once

#include <array>

#include "kernels/sweeps.hpp"
#include "transform/spectral/vector_packer.hpp"
#include "support/stage_clock.hpp"

namespace sagitta {

/// What one thread needs to take a batch of orders through the stages.
template <class Real>
struct ThreadScratch {
  struct Sizes {
    Index rows = 0;
    Index columns = 0;
    Index most_steps = 0;
    Index fft = 0;
  };

  ThreadScratch(const Sizes& sizes, Index truncation, double radius)
      : panels{{{sizes.rows, sizes.columns},
                {sizes.rows, sizes.columns},
                {sizes.rows, sizes.columns}}},
        steps(sizes.columns),
        carries(sweep_scratch(sizes.most_steps, sizes.columns)),
        fft(sizes.fft),
        vectors(truncation, radius) {}

  /// One for each symmetry, and a spare.
  std::array<PanelStorage<Real>, 3> panels;
  Buffer<Real> steps;
  Buffer<Real> carries;
  Buffer<Real> fft;
  VectorPacker<Real> vectors;
  StageClock clock;
};

}  // namespace sagitta
