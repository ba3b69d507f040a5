#pragma once

#include <vector>

#include "sagitta/grid.hpp"
#include "sagitta/options.hpp"

namespace sagitta {

/// The highest order that each ring takes part in.
struct RingOrders {
  std::vector<Index> synthesis;
  std::vector<Index> analysis;
};

RingOrders ring_orders(const Grid& grid, Index truncation, RingLimit limit);

/// For each ring, the highest order whose Legendre functions reach it: beyond that order, those of
/// every degree up to `degree` are below 1e-17 there. It never decreases towards the equator.
std::vector<Index> orders_in_reach(const Grid& grid, Index degree);

}  // namespace sagitta
