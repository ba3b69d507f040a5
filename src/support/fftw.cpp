#include "support/fftw.hpp"

#include <algorithm>
#include <limits>
#include <mutex>

namespace sagitta {

void prepare_fftw() {
  static std::once_flag once;
  std::call_once(once, [] {
    fftw_make_planner_thread_safe();
    fftwf_make_planner_thread_safe();
  });
}

Index fast_length(Index length) {
  Index best = std::numeric_limits<Index>::max();
  for (Index candidate : {1, 3, 5}) {
    while (candidate < length) candidate *= 2;
    best = std::min(best, candidate);
  }
  return best;
}

}  // namespace sagitta
