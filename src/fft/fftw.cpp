#include "fft/fftw.hpp"

namespace sagitta {

// FFTW's own lock also keeps out the host's threads, but it does nothing where the host has linked
// fftw3_omp. Hence ours too.
std::unique_lock<std::mutex> lock_fftw_planner() {
  static std::mutex planner;
  static std::once_flag once;
  std::call_once(once, [] {
    fftw_make_planner_thread_safe();
    fftwf_make_planner_thread_safe();
  });
  return std::unique_lock(planner);
}

// Wisdom is a list in brackets, with each entry in brackets too. Wrappers export nothing.
FftwWisdom fftw_wisdom_held() {
  Index brackets = 0;
  fftw_export_wisdom([](char letter, void* count) { *static_cast<Index*>(count) += letter == '('; },
                     &brackets);
  if (brackets == 0) return FftwWisdom::absent;
  return brackets == 1 ? FftwWisdom::empty : FftwWisdom::some;
}

void DestroyFftwPlan::operator()(fftw_plan plan) const {
  const auto lock = lock_fftw_planner();
  fftw_destroy_plan(plan);
}

void DestroyFftwPlan::operator()(fftwf_plan plan) const {
  const auto lock = lock_fftw_planner();
  fftwf_destroy_plan(plan);
}

}  // namespace sagitta
