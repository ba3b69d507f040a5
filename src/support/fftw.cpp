#include "support/fftw.hpp"

#include <mutex>

namespace sagitta {

void prepare_fftw() {
  static std::once_flag once;
  std::call_once(once, [] {
    fftw_make_planner_thread_safe();
    fftwf_make_planner_thread_safe();
  });
}

}  // namespace sagitta
