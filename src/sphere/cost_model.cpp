#include "sphere/cost_model.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "panel/sweeps.hpp"
#include "sphere/ring_orders.hpp"

namespace sagitta {
namespace {

// Flops for each row and column, counted in built operators.
constexpr double kArrowLevel = 225;
constexpr double kTridiagonalLevel = 260;
constexpr double kInterpolationSource = 170;
constexpr double kInterpolationTarget = 150;
constexpr double kLegendreFourier = 260;
constexpr double kWindow = 80;

// Times, in flops of a matrix product at full speed, fitted on an AVX-512 core.
constexpr double kRotation = 4.8;    // for each column
constexpr double kPassSetUp = 900;   // for each row of a batch
constexpr double kSampleFft = 330;   // for each row and column
constexpr double kStreamedByte = 3;  // of an operator, for each batch
constexpr double kMove = 100;        // for each row or ring of a column, into or out of a panel
constexpr double kBatchColumns = 128;

/// Powers of two, and one and a half times them.
std::vector<Index> round_widths(Index orders) {
  std::vector<Index> widths;
  for (Index width = 16; width < orders; width *= 2) {
    widths.push_back(width);
    if (width > 16 && 3 * width / 2 < orders) widths.push_back(3 * width / 2);
  }
  widths.push_back(orders);
  return widths;
}

/// Those that fill a tree, down to blocks far narrower than any arrow can pay for.
std::vector<Index> dyadic_widths(Index orders) {
  std::vector<Index> widths = {orders};
  for (Index blocks = 2; orders / blocks >= 128; blocks *= 2) {
    widths.push_back(round_up(ceil_div(orders, blocks), 16));
  }
  return widths;
}

}  // namespace

CostModel::CostModel(const Grid& grid, Index truncation, const Tuning& tuning, Index real_bytes)
    : truncation_(truncation),
      tuning_(tuning),
      real_bytes_(static_cast<double>(real_bytes)),
      interpolates_analysis_(grid.latitude_kind() != Grid::Latitudes::gaussian),
      reach_(orders_in_reach(grid, truncation)),
      sines_(grid.latitudes()) {
  reach_.resize(ceil_div(grid.rings(), 2));
  sines_.resize(reach_.size());
  for (double& value : sines_) value = std::cos(value * std::numbers::pi / 180);
}

OperatorCost CostModel::of_flops(double flops) const { return {flops, flops / 2 * real_bytes_}; }

double CostModel::eigenvector_flops(double rows, double flops_per_level) const {
  double leaf = rows;
  double levels = 0;
  for (; leaf > static_cast<double>(tuning_.dense_rows); leaf /= 2) ++levels;
  return rows * (2 * leaf + levels * flops_per_level);
}

OperatorCost CostModel::meridian() const {
  return of_flops(kLegendreFourier * (truncation_ + 1) + 2 * kWindow * ssize(reach_));
}

OperatorCost CostModel::arrow(const Skeleton& skeleton, Index block) const {
  const Index degrees = truncation_ + 1 - Skeleton::parent(block) * skeleton.width();
  return block == 0 ? OperatorCost{} : of_flops(2 * eigenvector_flops(degrees / 2.0, kArrowLevel));
}

Estimate::Block CostModel::anchor(Index order, AnchorForm form) const {
  const Index first =
      std::min(std::ranges::lower_bound(reach_, order) - reach_.begin(), ssize(reach_) - 1);
  const auto degrees = static_cast<double>(truncation_ + 1 - order);
  // A ring needs the degrees above order / sin t, and the margin that the highest degree has.
  double entries = 0;
  const Index stride = ceil_div(ssize(reach_), 64);
  for (Index ring = ssize(reach_) - 1; ring >= first; ring -= stride) {
    const double beyond = static_cast<double>(reach_[ring] - order) / std::max(sines_[ring], 1e-9);
    const double margin = reach_[ring] == truncation_ ? degrees : 0;
    entries += std::min(stride, ring + 1 - first) * std::clamp(beyond + margin + 48, 1.0, degrees);
  }
  const double table = 2 * entries;
  const double fast = 2 * eigenvector_flops(degrees / 2, kTridiagonalLevel) +
                      kInterpolationSource * degrees +
                      2 * kInterpolationTarget * (ssize(reach_) - first);
  // The fast form's small products run slower, and it takes longer to build.
  if (form == AnchorForm::automatic)
    form = table < 1.2 * fast ? AnchorForm::table : AnchorForm::fast;
  return {of_flops(form == AnchorForm::table ? table : fast), form, first};
}

Estimate CostModel::estimate(Route route, Index width, AnchorForm form) const {
  const Skeleton skeleton = sphere_skeleton(truncation_, width);
  const bool direct = route == Route::direct;
  const double meridians = !direct ? 1 : (interpolates_analysis_ ? 1 : 0);
  Estimate total{route, skeleton.width(), {}, {}};
  total.bytes = total.meridian_bytes = meridians * 4 * meridian().bytes;
  for (Index block = 0; block < skeleton.blocks(); ++block) {
    const Range orders = skeleton.orders_in(block);
    const Estimate::Block& cost = total.blocks.emplace_back(
        direct ? anchor(orders.begin, form) : Estimate::Block{arrow(skeleton, block)});
    total.bytes += std::min<Index>(direct ? orders.size() : 2, 2) * cost.own.bytes;

    OperatorCost path = cost.own;
    for (Index j = Skeleton::parent(block); !direct && j > 0; j = Skeleton::parent(j)) {
      path.flops += total.blocks[j].own.flops;
      path.bytes += total.blocks[j].own.bytes;
    }
    const auto columns = std::min<double>(round_up(orders.size(), 8), kBatchColumns);
    const double padding = static_cast<double>(round_up(orders.size(), 8)) / orders.size();
    const double slower = cost.form == AnchorForm::table ? 1 : 1.2;
    const double column_time =
        padding * (slower * path.flops + kStreamedByte * path.bytes / columns) +
        meridians * (1.2 * meridian().flops + kSampleFft * (truncation_ + 1)) +
        kMove * (truncation_ + 1 - orders.begin + 2 * (ssize(reach_) - cost.first_ring));
    for (Index order = orders.begin; order < orders.end; ++order) {
      const double steps = static_cast<double>(order - orders.begin) / 2;
      const double rows = static_cast<double>(truncation_ + 1 - orders.begin) - steps;
      const double passes = steps / kFusedSweeps + 1;
      const double sweep_time = rows * passes * (kRotation * kFusedSweeps + kPassSetUp / columns);
      total.time += total.order_times.emplace_back(2 * (sweep_time + column_time));
      total.sweep_flops += 2 * 4 * steps * rows;
      total.operator_flops += 2 * path.flops;
      total.meridian_flops += 2 * meridians * meridian().flops;
    }
  }
  return total;
}

std::vector<Estimate> CostModel::candidates(const Options& options) const {
  const Index orders = truncation_ + 1;
  std::vector<Estimate> all;
  const auto add = [&](Route route, const std::vector<Index>& widths) {
    if (options.route != route && options.route != Route::automatic) return;
    for (const Index width : options.block > 0 ? std::vector{options.block} : widths) {
      all.push_back(estimate(route, width, options.anchor_form));
    }
  };
  if (options.route == Route::givens) return {estimate(Route::givens, orders, options.anchor_form)};
  if (options.anchor_form == AnchorForm::automatic) add(Route::dyadic, dyadic_widths(orders));
  add(Route::direct, round_widths(orders));
  std::ranges::stable_sort(all, {}, &Estimate::time);
  return all;
}

}  // namespace sagitta
