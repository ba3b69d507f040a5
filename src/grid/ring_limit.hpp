#pragma once

#include <vector>

#include "sagitta/grid.hpp"

namespace sagitta {

/// The highest order that ecTrans keeps on each ring, from 0 to `truncation`.
std::vector<Index> ifs_highest_orders(const Grid& grid, Index truncation);

}  // namespace sagitta
