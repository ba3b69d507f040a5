// Stands in for OpenMP where the compiler has none. parallel_for then uses our own threads.

#pragma once

#include <limits>

#include "support/thread_pool.hpp"

#define SAGITTA_WITHOUT_OPENMP

inline int omp_get_max_threads() { return sagitta::default_threads(); }
inline int omp_get_thread_num() { return sagitta::thread_number(); }
inline int omp_get_thread_limit() { return std::numeric_limits<int>::max(); }
inline int omp_get_active_level() { return sagitta::is_in_team() ? 1 : 0; }
inline int omp_get_max_active_levels() { return 1; }
