#pragma once

#include <cstdint>
#include <span>

#include "sagitta/types.hpp"

namespace sagitta {

/// Results that the kernel makes at once.
inline constexpr int kProductTile = 6;

/// results[i] = addends[i] + sum_k matrix(i, k) sources[k], on panel rows that may lie anywhere.
/// The sum runs in the order of k whatever the shape, which BLAS does not promise.
template <class Real>
struct Product {
  const Real* matrix;
  Index row_stride;
  Index column_stride;
  std::span<const Real* const> sources;
  const Real* const* addends;  ///< an addend may be its own result's row; a source may not
  std::span<Real* const> results;
  Index columns;
  /// For each tile of results, how many of the first sources meet only zeros.
  const std::uint8_t* skips;
  std::span<const Real> upcoming;  ///< brought into cache meanwhile
};

template <class Real>
void multiply(const Product<Real>& product);

/// result = a + b.
template <class Real>
void add_rows(const Real* a, const Real* b, Real* result, Index columns);

}  // namespace sagitta
