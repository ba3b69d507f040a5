#include "plan/cost_model.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "fft/ring_fft.hpp"
#include "sphere/ring_orders.hpp"

namespace sagitta {
namespace {

// Flops for each row and column, counted in built operators in double precision.
constexpr double kLegendreFourier = 260;
constexpr double kWindow = 80;

// Times, fitted on an AVX-512 core.
constexpr double kSampleFft = 330;  // for each row and column
constexpr double kRingPoint = 210;  // for the FFT, and twice that on a reduced grid

}  // namespace

CostModel::CostModel(const Grid& grid, Index truncation, const Tuning& tuning, Index real_bytes)
    : truncation_(truncation),
      prices_(tuning, real_bytes),
      real_bytes_(static_cast<double>(real_bytes)),
      ring_bytes_(ring_fft_bytes(ring_lengths(grid, {0, grid.rings()}), real_bytes)),
      ring_time_(kRingPoint * grid.points() * (grid.is_full() ? 1 : 2)),
      equiangular_(grid.latitude_kind() != Grid::Latitudes::gaussian),
      reach_(orders_in_reach(grid, truncation)),
      sines_(grid.latitudes()) {
  reach_.resize(ceil_div(grid.rings(), 2));
  sines_.resize(reach_.size());
  for (double& value : sines_) value = std::cos(value * std::numbers::pi / 180);
}

OperatorCost CostModel::meridian() const {
  const auto degrees = static_cast<double>(truncation_ + 1);
  return prices_.cauchy(std::min(kLegendreFourier, degrees) * degrees, false) +
         prices_.stored(2 * kWindow * ssize(reach_));
}

OperatorCost CostModel::arrow(const Skeleton& skeleton, Index block, bool compact) const {
  const Index degrees = truncation_ + 1 - Skeleton::parent(block) * skeleton.width();
  return block == 0 ? OperatorCost{} : prices_.arrow(degrees / 2.0, compact) * 2;
}

Estimate::Block CostModel::anchor(Index order, AnchorForm form, bool compact) const {
  // A vector's order 0 is in the basis of order 1, and every ring has it.
  const Index first = std::min(
      std::ranges::lower_bound(reach_, order > 1 ? order : 0) - reach_.begin(), ssize(reach_) - 1);
  const auto degrees = static_cast<double>(truncation_ + 1 - order);
  // A ring needs the degrees above order / sin t, and the margin that the highest degree has.
  double entries = 0;
  const Index stride = ceil_div(ssize(reach_), 64);
  for (Index ring = ssize(reach_) - 1; ring >= first; ring -= stride) {
    const double beyond = static_cast<double>(reach_[ring] - order) / std::max(sines_[ring], 1e-9);
    const double margin = reach_[ring] == truncation_ ? degrees : 48;
    entries += std::min(stride, ring + 1 - first) * std::clamp(beyond + margin, 1.0, degrees);
  }
  const OperatorCost fast = prices_.fast_evaluation(degrees / 2, ssize(reach_) - first, compact);
  Estimate::Block block = Prices::anchor(prices_.stored(2 * entries), fast * 2, form, compact);
  block.first_ring = first;
  return block;
}

double CostModel::column_time(const Estimate& plan, Range orders, double columns) const {
  const auto line = static_cast<Index>(64 / real_bytes_);
  const double padding = static_cast<double>(round_up(orders.size(), line)) / orders.size();
  const bool on_meridian = plan.route != Route::direct || equiangular_;
  const Index rings = 2 * (ssize(reach_) - plan.blocks.back().first_ring);
  return padding * Prices::path_time(plan, columns) +
         on_meridian *
             (Prices::kSmallProducts * meridian().flops + kSampleFft * (truncation_ + 1)) +
         Prices::kMove * (truncation_ + 1 - orders.begin + rings);
}

Estimate CostModel::estimate(Route route, Index width, AnchorForm form, bool compact) const {
  const Skeleton skeleton = sphere_skeleton(truncation_, width);
  const bool direct = route == Route::direct;
  Estimate plan{route, skeleton.width(), compact, {}, {}};
  plan.last_bytes = !direct || equiangular_ ? 4 * meridian().bytes : 0;
  plan.last_flops = direct ? 0 : 2 * (truncation_ + 1) * meridian().flops;
  plan.bytes = plan.last_bytes + ring_bytes_;
  plan.time = ring_time_;
  for (Index block = 0; block < skeleton.blocks(); ++block) {
    const Range orders = skeleton.orders_in(block);
    plan.blocks.push_back(direct ? anchor(orders.begin, form, compact)
                                 : Estimate::Block{arrow(skeleton, block, compact)});
    plan.bytes += std::min<Index>(direct ? orders.size() : 2, 2) * plan.blocks.back().own.bytes;
    plan.operator_flops += 2 * orders.size() * plan.path(block).flops;
    const double columns = std::min<double>(round_up(orders.size(), 8), 1024 / real_bytes_);
    const double beyond_anchor = column_time(plan, orders, columns);
    for (Index order = orders.begin; order < orders.end; ++order) {
      const double steps = static_cast<double>(order - orders.begin) / 2;
      const double rows = static_cast<double>(truncation_ + 1 - orders.begin) - steps;
      const double sweeps = prices_.sweep_time(rows, steps, columns);
      plan.time += plan.order_times.emplace_back(2 * (sweeps + beyond_anchor));
      plan.sweep_flops += 2 * 4 * steps * rows;
    }
  }
  return plan;
}

std::vector<Estimate> CostModel::candidates(const Options& options) const {
  return compare_routes(truncation_ + 1, options, [&](Route route, Index width, bool compact) {
    return estimate(route, width, options.anchor_form, compact);
  });
}

}  // namespace sagitta
