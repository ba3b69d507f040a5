#include "plan/choices.hpp"

#include <omp.h>

#include <cmath>
#include <set>
#include <string>

#include "fft/ring_fft.hpp"

namespace sagitta {
namespace {

// What a batch of fields needs in order to lose little: series that share a ring's FFT tables,
// series times orders for two full panels, and bytes in a message.
constexpr Index kBatchSeries = 4;
constexpr Index kBatchCells = 128;
constexpr double kMessageBytes = 32e3;
constexpr Index kMostBatches = 16;

Index checked_truncation(const Grid& grid, Index truncation, int ranks, const Options& options) {
  require_within("the truncation", truncation, 0, kMaxTruncation);
  require_within("the number of ranks", ranks, 1, kMaxRanks);
  require_within("the number of threads", options.threads, 0, kMaxThreads);
  require_within("the number of field sets", options.field_sets, 0, ranks);
  require_within("the expected number of fields", options.expected_fields, 0, kMaxFields);
  require_within("the number of fields in a batch", options.batch_fields, 0, kMaxFields);
  if (!std::isfinite(options.radius) || options.radius <= 0) {
    throw Error("the radius must be a positive number");
  }
  if (options.exchange == Exchange::fftw && !grid.is_full()) {
    throw Error("the fftw exchange needs a full grid, and " + grid.name() + " is reduced");
  }
  return truncation;
}

}  // namespace

PlanChoices::PlanChoices(Grid target, Index degree, int all_ranks, const Options& wishes,
                     const Tuning& sizes, Index precision)
    : grid(std::move(target)),
      truncation(checked_truncation(grid, degree, all_ranks, wishes)),
      ranks(all_ranks),
      options(wishes),
      tuning(sizes),
      real_bytes(precision),
      estimate(CostModel(grid, truncation, tuning, real_bytes).candidates(options).front()),
      ring_orders(grid, truncation, options.ring_limit) {
  if (estimate.compact) tuning = tuning.compacted();
  options.route = estimate.route;
  options.block = estimate.width;
  if (options.threads == 0) options.threads = omp_get_max_threads();
  if (options.exchange == Exchange::automatic) options.exchange = Exchange::all_to_all;

  Decomposition shares = options.field_sets > 0
                             ? Decomposition(workload(), ranks, options.field_sets)
                             : Decomposition::choose(workload(), ranks, options.expected_fields);
  options.field_sets = shares.field_sets;
  distribution.rings = std::move(shares.rings);
  // One set sends nothing, and rows of one length are a little faster.
  if (distribution.rings.size() > 1) distribution.highest = ring_orders.of_any();
  deal_orders(std::move(shares.orders));
}

std::string PlanChoices::title() const {
  return 'T' + std::to_string(truncation) + " on " + grid.name();
}

void PlanChoices::deal_orders(std::vector<std::vector<Index>> lists) {
  orders_ = std::move(lists);
  distribution.orders.clear();
  std::vector<Index>& listed = distribution.listed;
  listed.clear();
  holders_.resize(truncation + 1);
  for (int set = 0; set < order_sets(); ++set) {
    distribution.orders.push_back({ssize(listed), ssize(listed) + ssize(orders_[set])});
    for (const Index order : orders_[set]) holders_[listed.emplace_back(order)] = set;
    std::sort(listed.end() - ssize(orders_[set]), listed.end());
  }
}

std::span<const Index> PlanChoices::orders_of(int rank) const {
  return order_set(rank) < order_sets() ? orders_[order_set(rank)] : std::span<const Index>();
}

Range PlanChoices::rings_of(int rank) const {
  return order_set(rank) < ssize(distribution.rings) ? distribution.rings[order_set(rank)]
                                                     : Range{grid.rings(), grid.rings()};
}

Range PlanChoices::own_part(int rank, const std::vector<double>& costs) const {
  return split_by_cost(costs, options.field_sets)[rank % options.field_sets];
}

std::span<const Index> PlanChoices::own_orders(int rank) const {
  std::vector<double> sizes;
  for (const Index order : orders_of(rank)) sizes.push_back(truncation + 1 - order);
  const Range part = own_part(rank, sizes);
  return orders_of(rank).subspan(part.begin, part.size());
}

Range PlanChoices::own_rings(int rank) const {
  const std::vector<Index> lengths = ring_lengths(grid, rings_of(rank));
  const Range part = own_part(rank, {lengths.begin(), lengths.end()});
  return {rings_of(rank).begin + part.begin, rings_of(rank).begin + part.end};
}

std::vector<Index> PlanChoices::bases_of(int rank) const {
  std::set<Index> bases;
  for (const Index order : orders_of(rank)) {
    bases.insert({order, basis_of(Family::winds, order, truncation)});
  }
  return {bases.begin(), bases.end()};
}

Members PlanChoices::users_of(Range bases) const {
  std::set<int> sets;
  for (const Index order :
       indices(overlap({bases.begin - 1, bases.end + 1}, {0, truncation + 1}))) {
    if (bases.contains(order) || bases.contains(basis_of(Family::winds, order, truncation))) {
      sets.insert(holders_[order]);
    }
  }
  Members users;
  for (const int set : sets) {
    for (int i = 0; i < options.field_sets; ++i) users.push_back(set * options.field_sets + i);
  }
  return users;
}

double PlanChoices::bytes_on(int rank) const {
  const Skeleton tree = skeleton();
  std::set<std::pair<Index, Index>> operators;  // by block and parity
  for (const Index basis : bases_of(rank)) {
    Index block = tree.block_of(basis);
    while (operators.insert({block, basis % 2}).second && options.route != Route::direct) {
      block = Skeleton::parent(block);
    }
  }
  double bytes = ring_fft_bytes(ring_lengths(grid, rings_of(rank)), real_bytes);
  for (const auto& [block, parity] : operators) bytes += estimate.blocks[block].own.bytes;
  return bytes + (operators.empty() ? 0 : estimate.last_bytes);
}

FieldSplit PlanChoices::split(const SeriesCounts& cargo) const {
  const int sets = options.field_sets;
  // FFTW's exchange cannot run beside other work, and one rank has none to hide.
  if (options.exchange == Exchange::fftw) return {cargo, sets, 1, 1};
  if (options.batch_fields > 0) return {cargo, sets, options.batch_fields, kMaxFields};
  if (ranks == 1) return {cargo, sets, 1, 1};

  const double message =
      2.0 * real_bytes * (truncation + 1) * grid.rings() / order_sets() / order_sets();
  return {cargo, sets,
          std::max({kBatchSeries, ceil_div(kBatchCells * order_sets(), truncation + 1),
                    static_cast<Index>(kMessageBytes / message)}),
          kMostBatches};
}

Workload PlanChoices::workload() const {
  return {grid, estimate.order_times,
          estimate.time - std::reduce(estimate.order_times.begin(), estimate.order_times.end()),
          ring_orders.of_any()};
}

}  // namespace sagitta
