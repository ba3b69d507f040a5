#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "sagitta/types.hpp"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace sagitta {

/// Writing past the caches spares reading the old contents, which more than doubles the rate on
/// large arrays.
enum class Writes { cached, streamed };

/// For an array that is written whole before it is read.
inline Writes writes_for(double bytes) { return bytes > 12e6 ? Writes::streamed : Writes::cached; }

/// For short runs, on which a call of memcpy would be a large part. A line that streamed writes
/// leave unfinished is cheap only if the next run finishes it.
template <Writes How, class Real>
[[gnu::always_inline]] inline void copy_run(const Real* from, Index count, Real* to) {
  constexpr Index each = 16 / sizeof(Real);
  const Real* const end = from + count;
#ifdef __SSE2__
  if constexpr (How == Writes::streamed) {
    while (reinterpret_cast<std::uintptr_t>(to) % 16 != 0 && from < end) *to++ = *from++;
    const auto stream = [&] {
      _mm_stream_si128(reinterpret_cast<__m128i*>(to),
                       _mm_loadu_si128(reinterpret_cast<const __m128i*>(from)));
      from += each;
      to += each;
    };
    while (end - from >= 8 * each) {
#pragma GCC unroll 8
      for (int i = 0; i < 8; ++i) stream();
    }
    while (end - from >= each) stream();
  }
#endif
  for (; end - from >= 4 * each; from += 4 * each, to += 4 * each) {
    std::memcpy(to, from, 64);
    asm("" : "+r"(to));  // or the compiler makes the loop a call of memcpy
  }
  for (; end - from >= each; from += each, to += each) {
    std::memcpy(to, from, 16);
    asm("" : "+r"(to));
  }
  for (; from < end; ++from, ++to) {
    *to = *from;
    asm("" : "+r"(to));
  }
}

/// Streams only the whole lines, for a run that no other finishes.
template <class Real>
[[gnu::always_inline]] inline void stream_lone_run(const Real* from, Index count, Real* to) {
  constexpr Index line = 64 / sizeof(Real);
  const Index head =
      std::min<Index>(-reinterpret_cast<std::uintptr_t>(to) / sizeof(Real) % line, count);
  const Index tail = count - (count - head) % line;
  copy_run<Writes::streamed>(from + head, tail - head, to + head);
  copy_run<Writes::cached>(from, head, to);
  copy_run<Writes::cached>(from + tail, count - tail, to + tail);
}

template <class Real>
[[gnu::always_inline]] inline void copy_strided(const Real* from, Index from_stride, Index count,
                                                Real* to, Index to_stride, Writes writes) {
  if (from_stride != 1 || to_stride != 1) {
    for (Index i = 0; i < count; ++i) to[i * to_stride] = from[i * from_stride];
  } else if (writes == Writes::streamed) {
    copy_run<Writes::streamed>(from, count, to);
  } else {
    copy_run<Writes::cached>(from, count, to);
  }
}

/// Makes this thread's streamed writes visible to all others.
inline void finish_streaming() {
#ifdef __SSE2__
  _mm_sfence();
#endif
}

}  // namespace sagitta
