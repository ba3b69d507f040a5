#pragma once

#include "sagitta/options.hpp"

namespace sagitta {

/// The threads for a request, within OpenMP's limit. For 0, that is OpenMP's default; and unless
/// OMP_NUM_THREADS sets it, no more than the CPU quota keeps busy, which OpenMP does not know of.
int threads_for(int asked);

/// False within a parallel region, unless OpenMP may nest another.
bool can_start_threads();

/// A plan's options, as they hold for whichever thread asks.
class OptionsInForce {
 public:
  OptionsInForce() = default;
  explicit OptionsInForce(const Options& chosen) : chosen_(chosen), on_one_thread_(chosen) {
    on_one_thread_.threads = 1;
  }

  const Options& here() const { return can_start_threads() ? chosen_ : on_one_thread_; }

 private:
  Options chosen_;
  Options on_one_thread_;
};

}  // namespace sagitta
