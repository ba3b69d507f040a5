#pragma once

#include <optional>
#include <vector>

#include "sagitta/types.hpp"

namespace sagitta {

/// What this rank holds, in the order of its arrays. All ranks or none give each list, and together
/// they hold each order and each point once. Without a list, the plan chooses. No layout changes
/// the bits of a result.
struct Layout {
  std::optional<std::vector<Index>> orders = {};
  /// Point j of ring r is number grid.ring_offset(r) + j, or r * points + j on a plane domain.
  std::optional<std::vector<IndexRun>> points = {};
};

/// ecTrans's orders for a rank: they are dealt to ranks 0, 1, ..., ranks - 1, ranks - 1, ..., 0.
std::vector<Index> zigzag_orders(Index truncation, int rank, int ranks);

}  // namespace sagitta
