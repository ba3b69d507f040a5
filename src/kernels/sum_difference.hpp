#pragma once

#include <span>

namespace sagitta {

/// sum = a + b and difference = a - b. The four may differ in length and need not be aligned; a and
/// b count as zero beyond their ends.
template <class Real>
struct SumDifference {
  std::span<const Real> a;
  std::span<const Real> b;
  std::span<Real> sum;
  std::span<Real> difference;
};

/// Writing past the caches spares reading the old contents, which more than doubles the rate on
/// large arrays.
enum class Writes { cached, streamed };

/// Takes the pairs of rows in turn. They may lie anywhere, so each prefetches a later one.
template <class Real>
void sum_and_difference(std::span<const SumDifference<Real>> pairs, Writes writes);

}  // namespace sagitta
