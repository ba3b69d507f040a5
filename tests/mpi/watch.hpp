#pragma once

// The tests on several ranks replace the allocators and some of MPI, to count calls and fail them.

#include <atomic>
#include <utility>

#include "sagitta/types.hpp"

namespace sagitta::watch {

inline std::atomic<Index> allocations = 0;
/// The allocation with this number fails.
inline std::atomic<Index> doomed_allocation = -1;
/// Made by operator new, and not yet deleted.
inline std::atomic<Index> objects = 0;
inline std::atomic<Index> bytes_of_objects = 0;
inline std::atomic<Index> communicators = 0;
/// The next MPI_Testall fails.
inline std::atomic<bool> doomed_progress = false;
/// The next MPI_Alltoall or MPI_Sendrecv, which only FFTW calls, fails once it has done its part.
inline std::atomic<bool> doomed_transpose = false;
/// MPI says that it has MPI_THREAD_FUNNELED.
inline std::atomic<bool> is_funneled = false;

/// While it lasts, MPI tells new plans that each node has so many ranks of the world. Otherwise
/// seven ranks lie on nodes of three, so that all tests meet both neighbours and messages.
class NodesOf {
 public:
  explicit NodesOf(int ranks) : before_(std::exchange(ranks_, ranks)) {}
  NodesOf(const NodesOf&) = delete;
  NodesOf& operator=(const NodesOf&) = delete;
  ~NodesOf() { ranks_ = before_; }

  static int ranks(int world) { return ranks_ > 0 ? ranks_ : (world == 7 ? 3 : world); }

 private:
  static inline int ranks_ = 0;
  int before_;
};

}  // namespace sagitta::watch
