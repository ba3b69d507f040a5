#include "plan/decomposition.hpp"

#include <bit>
#include <cmath>
#include <numeric>

namespace sagitta {
namespace {

/// Beyond this many, messages get short and networks contend.
constexpr int kMostOrderSets = 640;
/// Fewer are likely to share a node.
constexpr int kLeastMixedSets = 32;
constexpr double kMostImbalance = 0.04;
/// What the copies into and out of field sets add to a call's time.
constexpr double kStagingShare = 0.15;
/// A polar ring receives twice as many cells for its work as the mean. Its rank, and so the whole
/// exchange, would wait for its link. No ring set gets more than this times the mean of the cells.
constexpr double kMostCells = 1.12;

double sum(std::span<const double> terms) { return std::reduce(terms.begin(), terms.end()); }

std::vector<double> ring_costs(const Workload& work) {
  const double time_of_cell = sum(work.ring_times) / sum(work.ring_cells) / kMostCells;
  std::vector<double> costs = work.ring_times;
  for (Index ring = 0; ring < ssize(costs); ++ring)
    costs[ring] = std::max(costs[ring], time_of_cell * work.ring_cells[ring]);
  return costs;
}

/// Polar rings take only the lowest orders. If those lay on a few nodes, the others' links would
/// wait for theirs. So neighbours get lists from far apart, in the order of their reversed bits.
std::vector<std::vector<Index>> mixed(std::vector<std::vector<Index>> lists) {
  if (ssize(lists) < kLeastMixedSets) return lists;
  std::vector<std::vector<Index>> result;
  const std::size_t places = std::bit_ceil(lists.size());
  for (std::size_t place = 0; place < places; ++place) {
    std::size_t reversed = 0;
    for (std::size_t bit = 1; bit < places; bit *= 2) reversed = 2 * reversed + place / bit % 2;
    if (reversed < lists.size()) result.push_back(std::move(lists[reversed]));
  }
  return result;
}

std::vector<std::vector<Index>> order_lists(const Workload& work, int sets) {
  if (!work.has_consecutive_orders) {
    return mixed(split_from_both_ends(work.order_times, work.order_cells, sets));
  }
  std::vector<std::vector<Index>> lists;
  for (const Range orders : split_by_cost(work.order_times, sets)) lists.push_back(indices(orders));
  return lists;
}

}  // namespace

Workload::Workload(const Geometry& geometry, std::vector<double> of_orders, double of_all_rings)
    : order_times(std::move(of_orders)),
      order_cells(order_times.size()),
      has_consecutive_orders(geometry.has_consecutive_orders) {
  const std::vector<Index> highest = geometry.ring_orders.of_any();
  for (Index ring = 0; ring < geometry.rings(); ++ring) {
    const auto points = static_cast<double>(geometry.circle(ring).points);
    ring_times.push_back(points * std::log2(points + 1));
    ring_cells.push_back(highest[ring] + 1);
    if (highest[ring] >= 0) ++order_cells[highest[ring]];
  }
  std::partial_sum(order_cells.rbegin(), order_cells.rend(), order_cells.rbegin());
  const double scale = of_all_rings / sum(ring_times);
  for (double& time : ring_times) time *= scale;
}

Decomposition::Decomposition(const Workload& work, int ranks, int sets_of_fields)
    : field_sets(sets_of_fields),
      orders(order_lists(work, ranks / field_sets)),
      rings(split_by_cost(ring_costs(work), ranks / field_sets)) {}

Decomposition Decomposition::choose(const Workload& work, int ranks, Index series) {
  const auto share = [&](int sets) { return 1.0 * ceil_div(series, sets) / series; };
  const auto imbalance_of = [&](const Decomposition& one) {
    return imbalance(work, one.orders, one.rings, ranks, share(one.field_sets));
  };

  Decomposition best(work, ranks, 1);
  if (series < 2) return best;
  // Failing all else, the fastest wins.
  double least = (1 + imbalance_of(best)) / (1 + kStagingShare);
  if (ranks <= kMostOrderSets && imbalance_of(best) <= kMostImbalance) return best;
  const auto most = static_cast<int>(std::min<Index>(series, ranks));
  const int fewest = std::clamp<int>(ceil_div(ranks, kMostOrderSets + 1), 2, std::max(most / 2, 2));
  std::vector<Index> counts = indices({fewest, most + 1});
  // Only if they divide a node's ranks do the field sets keep the grid's values off the network.
  std::stable_partition(counts.begin(), counts.end(), [](Index sets) {
    return std::has_single_bit(static_cast<unsigned>(sets));
  });
  int tried = 0;
  for (const Index count : counts) {
    const auto sets = static_cast<int>(count);
    const int order_sets = ranks / sets;
    if (share(sets) * ranks / order_sets >= std::max(least, 1 + kMostImbalance)) continue;
    if (++tried > 64) break;
    Decomposition candidate(work, ranks, sets);
    const double excess = imbalance_of(candidate);
    if (order_sets <= kMostOrderSets && excess <= kMostImbalance) return candidate;
    if (1 + excess >= least) continue;
    least = 1 + excess;
    best = std::move(candidate);
  }
  return best;
}

double imbalance(const Workload& work, std::span<const std::vector<Index>> orders,
                 std::span<const Range> rings, int ranks, double share) {
  double on_orders = 0;
  double on_rings = 0;
  for (const std::vector<Index>& some : orders)
    on_orders = std::max(on_orders, sum(pick(work.order_times, some)));
  for (const Range some : rings)
    on_rings = std::max(on_rings, sum(std::span(work.ring_times).subspan(some.begin, some.size())));
  return (on_orders + on_rings) * share * ranks / (sum(work.order_times) + sum(work.ring_times)) -
         1;
}

}  // namespace sagitta
