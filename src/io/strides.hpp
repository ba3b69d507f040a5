#pragma once

#include <span>
#include <vector>

#include "support/range.hpp"

namespace sagitta::io {

/// Of an array in C's order.
inline std::vector<Index> strides_of(const std::vector<Index>& shape) {
  std::vector<Index> strides(shape.size(), 1);
  for (Index k = ssize(shape) - 1; k > 0; --k) strides[k - 1] = strides[k] * shape[k];
  return strides;
}

/// Calls visit(offset + sum_k i[k] strides[k]) for all i[k] < counts[k], the last fastest.
template <class Visit>
void for_each_offset(std::span<const Index> counts, std::span<const Index> strides, Index offset,
                     const Visit& visit) {
  if (counts.empty()) return visit(offset);
  for (Index i = 0; i < counts[0]; ++i, offset += strides[0]) {
    if (counts.size() == 1) {
      visit(offset);
    } else {
      for_each_offset(counts.subspan(1), strides.subspan(1), offset, visit);
    }
  }
}

}  // namespace sagitta::io
