#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include "support/range.hpp"

namespace sagitta {

/// Memory that will be needed soon. A kernel that is busy with arithmetic asks for a line of it in
/// each turn of its inner loop, so that the two overlap.
class Prefetcher {
 public:
  Prefetcher() = default;
  template <class T>
  explicit Prefetcher(std::span<T> items)
      : Prefetcher(items.data(), ceil_div(static_cast<Index>(items.size_bytes()), 64), 64) {}
  /// `lines` cache lines, `stride` bytes apart.
  Prefetcher(const void* first, Index lines, Index stride)
      : next_(static_cast<const char*>(first)), left_(lines), stride_(stride) {}

  Index left() const { return left_; }

  void fetch(Index lines) {
    for (lines = std::min(lines, left_), left_ -= lines; lines > 0; --lines, next_ += stride_) {
      __builtin_prefetch(next_, 0, 2);
    }
  }

 private:
  const char* next_ = nullptr;
  Index left_ = 0;
  Index stride_ = 0;
};

}  // namespace sagitta
