#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "support/range.hpp"

namespace sagitta {

/// Asks for a list of cache lines, one at most in each turn of a loop that is busy with arithmetic,
/// so that the two overlap. Asking faster than memory answers would stall the loop, hence the pace.
class Prefetcher {
 public:
  Prefetcher() = default;
  /// `tick` may be called `ticks` times. The list has room for one more entry.
  Prefetcher(const void* const* lines, Index count, Index ticks)
      : lines_(lines), pace_(std::min(kOne, kOne * count / (ticks + 1))) {}

  [[gnu::always_inline]] void tick() {
    __builtin_prefetch(lines_[place_ >> kFractionBits], 0, 2);
    place_ += pace_;
  }

 private:
  static constexpr int kFractionBits = 20;
  static constexpr Index kOne = Index{1} << kFractionBits;
  static constexpr const void* kNothing = &kOne;

  const void* const* lines_ = &kNothing;
  Index pace_ = 0;
  Index place_ = 0;
};

/// Cache lines that will be needed soon. Those beyond its capacity are left out.
class LineList {
 public:
  explicit LineList(Index capacity) : lines_(capacity + 1, this) {}

  void clear() { count_ = 0; }

  /// The lines of `count` runs of `bytes`, which lie `stride` bytes apart.
  void add(const void* first, Index bytes, Index count = 1, Index stride = 0) {
    const auto start = reinterpret_cast<std::uintptr_t>(first);
    const Index skew = stride % 64 == 0 ? static_cast<Index>(start % 64) : 0;
    const Index each = ceil_div(bytes + skew, 64);
    const void** next = lines_.data() + count_;
    const char* run = static_cast<const char*>(first);
    for (Index room = ssize(lines_) - 1 - count_; count > 0 && room > 0; --count, run += stride) {
      const Index taken = std::min(each, room);
      for (Index line = 0; line < taken; ++line) *next++ = run + 64 * line;
      room -= taken;
    }
    count_ = next - lines_.data();
  }

  Prefetcher over(Index ticks) const {
    return count_ > 0 ? Prefetcher(lines_.data(), count_, ticks) : Prefetcher();
  }

 private:
  std::vector<const void*> lines_;
  Index count_ = 0;
};

}  // namespace sagitta
