#pragma once

#include <array>
#include <span>

#include "support/range.hpp"

namespace sagitta {

/// Memory that will be needed soon. A kernel that is busy with arithmetic asks for a few lines of
/// it in each turn of its inner loop, so that the two overlap.
class Prefetcher {
 public:
  /// `lines` cache lines, `stride` bytes apart. There is room for three such runs.
  void add(const void* first, Index lines, Index stride) {
    if (lines > 0) runs_[count_++] = {static_cast<const char*>(first), lines, stride};
  }
  template <class T>
  void add(std::span<T> items) {
    add(items.data(), ceil_div(static_cast<Index>(items.size_bytes()), 64), 64);
  }

  Index lines() const {
    Index total = 0;
    for (Index i = 0; i < count_; ++i) total += runs_[i].lines;
    return total;
  }

  /// It may overshoot the end of a run, which is harmless.
  void fetch(Index lines) {
    if (count_ == 0) return;
    Run& run = runs_[count_ - 1];
    const char* next = run.next;
    for (Index i = 0; i < lines; ++i, next += run.stride) __builtin_prefetch(next, 0, 2);
    run.next = next;
    run.lines -= lines;
    if (run.lines <= 0) --count_;
  }

 private:
  struct Run {
    const char* next;
    Index lines;
    Index stride;
  };

  std::array<Run, 3> runs_{};
  Index count_ = 0;
};

}  // namespace sagitta
