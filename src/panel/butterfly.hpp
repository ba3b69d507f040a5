#pragma once

#include <span>

namespace sagitta {

/// sum = a + b and difference = a - b. The four may differ in length and need not be aligned; a and
/// b count as zero beyond their ends.
template <class Real>
struct Butterfly {
  std::span<const Real> a;
  std::span<const Real> b;
  std::span<Real> sum;
  std::span<Real> difference;
};

/// Writing past the caches spares reading the old contents, which more than doubles the rate on
/// large arrays.
enum class Writes { cached, streamed };

/// In turn. The rows may lie anywhere, so each butterfly prefetches for a later one.
template <class Real>
void apply_butterflies(std::span<const Butterfly<Real>> butterflies, Writes writes);

}  // namespace sagitta
