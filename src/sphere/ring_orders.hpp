#pragma once

#include <array>
#include <span>
#include <vector>

#include "sagitta/grid.hpp"
#include "sagitta/options.hpp"
#include "plan/families.hpp"

namespace sagitta {

/// The highest order that each ring takes part in.
class RingOrders {
 public:
  RingOrders(const Grid& grid, Index truncation, RingLimit limit);

  std::span<const Index> of(Map map, Family family) const {
    return highest_[static_cast<int>(map)][family == Family::scalars ? 0 : 1];
  }

  /// In either map and any family.
  std::vector<Index> of_any() const;

 private:
  std::array<std::array<std::vector<Index>, 2>, 2> highest_;
};

/// For each ring, the highest order whose Legendre functions reach it: beyond that order, those of
/// every degree up to `degree` are below 1e-17 there. It never decreases towards the equator.
std::vector<Index> orders_in_reach(const Grid& grid, Index degree);

}  // namespace sagitta
