#include "plane/tier_costs.hpp"

#include <set>

#include "plan/report.hpp"

namespace sagitta::domains {
namespace {

/// The time of a point of the disk's FFT.
constexpr double kRingPoint = 400;
/// The share of a table's corner that is negligible, for each order of the anchor as a share of
/// all.
constexpr double kTableCorner = 0.75;

Estimate estimate(const Problem& problem, const Tiers& tiers, Route route, Index width,
                  bool compact) {
  const Prices prices(problem.tuning, sizeof(double));
  const Skeleton skeleton(tiers.orders, width, tiers.period());
  const Chain& chain = tiers.chains.front();
  const auto [rings, points] = problem.grid;
  const bool direct = route == Route::direct;
  const OperatorCost along = direct ? OperatorCost{} : prices.gauss_transform(rings, compact);
  const OperatorCost across =
      tiers.across ? prices.gauss_transform(points, compact) : OperatorCost{};

  Estimate plan{route, skeleton.width(), compact, {}, {}};
  plan.last_flops = tiers.parts() * tiers.orders * along.flops + rings * across.flops;
  plan.bytes = plan.last_bytes = tiers.period() * along.bytes + across.bytes;
  plan.time =
      rings * (tiers.across ? Prices::kSmallProducts * across.flops + 2 * Prices::kMove * points
                            : kRingPoint * points);
  for (Index block = 0; block < skeleton.blocks(); ++block) {
    const Range orders = skeleton.orders_in(block);
    const double rows = skeleton.anchor(block, chain).size;
    if (direct) {
      const double kept = 1 - kTableCorner * orders.begin / tiers.orders;
      plan.blocks.push_back(Prices::anchor(prices.stored(2 * rows * rings * kept),
                                           prices.fast_evaluation(rows, rings * kept, compact),
                                           problem.options.anchor_form, compact));
    } else {
      const double parent = skeleton.anchor(Skeleton::parent(block), chain).size;
      plan.blocks.push_back({block == 0 ? OperatorCost{} : prices.arrow(parent, compact)});
    }
    plan.bytes += tiers.period() * plan.blocks.back().own.bytes;
    plan.operator_flops += tiers.parts() * orders.size() * plan.path(block).flops;
    const double columns = std::min<Index>(round_up(orders.size(), 8), 128);
    const double padding = static_cast<double>(round_up(orders.size(), 8)) / orders.size();
    const double beyond = padding * Prices::path_time(plan, columns) +
                          Prices::kSmallProducts * along.flops + Prices::kMove * (rows + rings);
    for (const Index order : indices(orders)) {
      const double steps = tiers.rung(order) - tiers.rung(orders.begin);
      const double sweeps = prices.sweep_time(rows - steps / 2, steps, columns);
      plan.time += plan.order_times.emplace_back(tiers.parts() * (sweeps + beyond));
      plan.sweep_flops += tiers.parts() * 4 * steps * (rows - steps / 2);
    }
  }
  return plan;
}

}  // namespace

std::vector<Estimate> compare_routes(const Problem& problem, const Tiers& tiers,
                                     const Options& options) {
  // Without a connection to make, there is one route.
  const Options open =
      tiers.raises ? options
                   : Options{.route = Route::givens, .memory_budget = options.memory_budget};
  return sagitta::compare_routes(tiers.orders, open, [&](Route route, Index width, bool compact) {
    return estimate(problem, tiers, route, width, compact);
  });
}

Distribution distribute(const Estimate& estimate, Index rings, int ranks) {
  return {split_by_cost(estimate.order_times, ranks),
          split_by_cost(std::vector(rings, 1.0), ranks)};
}

Members users_of(const Distribution& distribution, Range orders) {
  Members ranks;
  auto holder = std::ranges::upper_bound(distribution.orders, orders.begin, {}, &Range::end);
  for (; holder != distribution.orders.end() && holder->begin < orders.end; ++holder) {
    ranks.push_back(static_cast<int>(holder - distribution.orders.begin()));
  }
  return ranks;
}

double bytes_for(const Estimate& estimate, const Tiers& tiers, Range orders) {
  std::set<Index> blocks;
  for (const Index order : indices(orders)) {
    Index block = order / estimate.width;
    while (blocks.insert(block).second && estimate.route != Route::direct)
      block = Skeleton::parent(block);
  }
  double bytes = estimate.last_bytes;
  for (const Index block : blocks) bytes += tiers.period() * estimate.blocks[block].own.bytes;
  return bytes;
}

std::string describe_tiers(const Problem& problem, int ranks) {
  const Tiers tiers(problem);
  const std::vector<Estimate> candidates = compare_routes(problem, tiers, problem.options);
  const Estimate& chosen = candidates.front();
  const Distribution shares = distribute(chosen, problem.grid.rings, ranks);
  return describe(
      {.title = problem.title(),
       .last_stage = "Gauss-Jacobi",
       .candidates = candidates,
       .skeleton = {tiers.orders, chosen.width, tiers.period()},
       .chains = tiers.chains,
       .parts = tiers.parts(),
       .ranks = ranks,
       .distribution = shares,
       .users_of = [&](Range orders) { return users_of(shares, orders); },
       .bytes_on = [&](int rank) { return bytes_for(chosen, tiers, shares.orders[rank]); }});
}

}  // namespace sagitta::domains
