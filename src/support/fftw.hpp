#pragma once

#include <fftw3.h>

#include <memory>

namespace sagitta {

/// Call before making any FFTW plan. It makes FFTW's global planner safe to call from threads.
void prepare_fftw();

struct DestroyFftwPlan {
  void operator()(fftw_plan plan) const { fftw_destroy_plan(plan); }
};

using FftwPlan = std::unique_ptr<fftw_plan_s, DestroyFftwPlan>;

}  // namespace sagitta
