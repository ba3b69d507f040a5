#pragma once

#include <fftw3.h>

#include <complex>
#include <memory>

#include "sagitta/types.hpp"

namespace sagitta {

/// Call before making any FFTW plan. It makes FFTW's global planner safe to call from threads.
void prepare_fftw();

struct DestroyFftwPlan {
  void operator()(fftw_plan plan) const { fftw_destroy_plan(plan); }
};

using FftwPlan = std::unique_ptr<fftw_plan_s, DestroyFftwPlan>;

inline void execute(const FftwPlan& plan, std::complex<double>* in, std::complex<double>* out) {
  fftw_execute_dft(plan.get(), reinterpret_cast<fftw_complex*>(in),
                   reinterpret_cast<fftw_complex*>(out));
}

/// The least of 1, 3 and 5 times a power of two that is not below `length`.
Index fast_length(Index length);

}  // namespace sagitta
