#pragma once

#include <omp.h>

#include <atomic>
#include <exception>

#include "sagitta/types.hpp"

namespace sagitta {

/// Calls task(i, thread) for i = 0 ... count - 1, with thread < threads. An exception cannot leave
/// an OpenMP region, so the first one ends the loop and is thrown again afterwards.
template <class Task>
void parallel_for(Index count, int threads, const Task& task) {
  std::exception_ptr failure;
  std::atomic<bool> failed = false;
  const auto attempt = [&](Index i) {
    try {
      if (!failed) task(i, omp_get_thread_num());
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  };
#ifdef SAGITTA_WITHOUT_OPENMP
  std::atomic<Index> next = 0;
  share_among_threads(count > 1 ? threads : 1, [&] {
    for (Index i = next++; i < count; i = next++) attempt(i);
  });
#else
#pragma omp parallel for schedule(dynamic) num_threads(threads) if (threads > 1 && count > 1)
  for (Index i = 0; i < count; ++i) attempt(i);
#endif
  if (failure) std::rethrow_exception(failure);
}

}  // namespace sagitta
