#pragma once

#include <span>
#include <vector>

#include "plan/distribution.hpp"
#include "plan/geometry.hpp"

namespace sagitta {

/// The predicted work of one series, in one direction.
struct Workload {
  Workload(const Geometry& geometry, std::vector<double> of_orders, double of_all_rings);

  std::vector<double> order_times;
  std::vector<double> ring_times;
  /// In the exchange, of each order and of each ring.
  std::vector<double> order_cells;
  std::vector<double> ring_cells;
  bool has_consecutive_orders;
};

/// Ranks as order sets times field sets. Rank r has the orders and the rings of set r / field_sets,
/// for the fields of set r mod field_sets. So the ranks that need the same tables are neighbours.
/// Any ranks that are left over stand idle.
struct Decomposition {
  Decomposition(const Workload& work, int ranks, int sets_of_fields);

  /// For calls of this many series: the one with the fewest field sets, and a power of two if it
  /// can, that keeps the ranks in balance and the exchange among few of them. Or else the fastest.
  static Decomposition choose(const Workload& work, int ranks, Index series);

  int field_sets;
  std::vector<std::vector<Index>> orders;
  std::vector<Range> rings;
};

/// The time of the busiest order set plus that of the busiest ring set, over all work per rank,
/// minus 1. The fullest field set has `share` of the series.
double imbalance(const Workload& work, std::span<const std::vector<Index>> orders,
                 std::span<const Range> rings, int ranks, double share);

}  // namespace sagitta
