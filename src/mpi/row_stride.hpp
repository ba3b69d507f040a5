#pragma once

#include "support/range.hpp"

namespace sagitta {

/// The bytes from one ring's cells to the next ring's. Long rows start on a cache line, but never
/// a multiple of 1024 bytes apart: a walk down the rings would then use only a few cache sets.
constexpr Index row_stride(Index row_bytes) {
  if (row_bytes < 512) return row_bytes;
  const Index stride = round_up(row_bytes, 64);
  return stride % 1024 == 0 ? stride + 64 : stride;
}

}  // namespace sagitta
