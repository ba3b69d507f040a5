#pragma once

// The tests on several ranks replace the allocators and some of MPI, to count calls and fail them.

#include <atomic>

#include "sagitta/types.hpp"

namespace sagitta::watch {

inline std::atomic<Index> allocations = 0;
/// The allocation with this number fails.
inline std::atomic<Index> doomed_allocation = -1;
/// Made by operator new, and not yet deleted.
inline std::atomic<Index> objects = 0;
inline std::atomic<Index> communicators = 0;
/// The next MPI_Testall fails.
inline std::atomic<bool> doomed_progress = false;

}  // namespace sagitta::watch
