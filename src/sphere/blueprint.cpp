#include "sphere/blueprint.hpp"

#include <omp.h>

#include <cmath>
#include <set>
#include <string>

#include "sphere/cargo.hpp"
#include "sphere/ring_fft.hpp"

namespace sagitta {
namespace {

void check(const Grid& grid, Index truncation, int ranks, const Options& options) {
  require_within("the truncation", truncation, 0, kMaxTruncation);
  require_within("the number of ranks", ranks, 1, kMaxRanks);
  require_within("the number of threads", options.threads, 0, kMaxThreads);
  if (!std::isfinite(options.radius) || options.radius <= 0) {
    throw Error("the radius must be a positive number");
  }
  if (options.exchange == Exchange::fftw && !grid.is_full()) {
    throw Error("the fftw exchange needs a full grid, and " + grid.name() + " is reduced");
  }
}

std::vector<double> ring_times(const Grid& grid) {
  std::vector<double> times(grid.rings());
  for (Index ring = 0; ring < grid.rings(); ++ring) {
    const auto points = static_cast<double>(grid.ring_points(ring));
    times[ring] = points * std::log2(points + 1);
  }
  return times;
}

}  // namespace

Blueprint::Blueprint(Grid target, Index degree, int ranks, const Options& wishes,
                     const Tuning& sizes, Index precision)
    : grid(std::move(target)),
      truncation(degree),
      options(wishes),
      tuning(sizes),
      real_bytes(precision) {
  check(grid, truncation, ranks, options);
  estimate = CostModel(grid, truncation, tuning, real_bytes).candidates(options).front();
  if (estimate.compact) tuning = tuning.compacted();
  options.route = estimate.route;
  options.block = estimate.width;
  if (options.threads == 0) options.threads = omp_get_max_threads();
  if (options.exchange == Exchange::automatic) options.exchange = Exchange::all_to_all;
  distribution.rings = split_by_cost(ring_times(grid), ranks);
  std::vector<std::vector<Index>> lists;
  for (const Range run : split_by_cost(estimate.order_times, ranks)) lists.push_back(indices(run));
  deal_orders(lists);
}

void Blueprint::deal_orders(const std::vector<std::vector<Index>>& lists) {
  distribution.orders.clear();
  dealt_.clear();
  holders_.resize(truncation + 1);
  for (int rank = 0; rank < ssize(lists); ++rank) {
    distribution.orders.push_back({ssize(dealt_), ssize(dealt_) + ssize(lists[rank])});
    for (const Index order : lists[rank]) holders_[dealt_.emplace_back(order)] = rank;
  }
}

std::span<const Index> Blueprint::orders_of(int rank) const {
  return std::span(dealt_).subspan(distribution.orders[rank].begin,
                                   distribution.orders[rank].size());
}

std::vector<Index> Blueprint::bases_of(int rank) const {
  std::set<Index> bases;
  for (const Index order : orders_of(rank)) {
    bases.insert({order, basis_of(Family::winds, order, truncation)});
  }
  return {bases.begin(), bases.end()};
}

Members Blueprint::users_of(Range bases) const {
  std::set<int> ranks;
  for (const Index order :
       indices(overlap({bases.begin - 1, bases.end + 1}, {0, truncation + 1}))) {
    if (bases.contains(order) || bases.contains(basis_of(Family::winds, order, truncation))) {
      ranks.insert(holders_[order]);
    }
  }
  return {ranks.begin(), ranks.end()};
}

double Blueprint::bytes_on(int rank) const {
  const Skeleton tree = skeleton();
  std::set<std::pair<Index, Index>> operators;  // by block and parity
  for (const Index basis : bases_of(rank)) {
    Index block = tree.block_of(basis);
    while (operators.insert({block, basis % 2}).second && options.route != Route::direct) {
      block = Skeleton::parent(block);
    }
  }
  double bytes = ring_fft_bytes(ring_lengths(grid, distribution.rings[rank]), real_bytes);
  for (const auto& [block, parity] : operators) bytes += estimate.blocks[block].own.bytes;
  return bytes + (operators.empty() ? 0 : estimate.last_bytes);
}

}  // namespace sagitta
