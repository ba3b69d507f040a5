#include "sphere/cost_model.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "sphere/ring_fft.hpp"
#include "sphere/ring_orders.hpp"
#include "support/memory.hpp"

namespace sagitta {
namespace {

// Flops for each row and column, counted in built operators in double precision.
constexpr double kArrowLevel = 225;
constexpr double kTridiagonalLevel = 235;
constexpr double kInterpolationSource = 150;
constexpr double kInterpolationTarget = 150;
constexpr double kLegendreFourier = 260;
constexpr double kWindow = 80;
constexpr double kFloatRanks = 0.58;          // the same in single precision, as a share
constexpr double kListBytes = 0.85;           // for each entry: its rows' places, and a margin
constexpr double kGeneratorBytesAFlop = 1.1;  // of the FMM's flops in double precision

// Times, in flops of a matrix product at full speed, fitted on an AVX-512 core.
constexpr double kSmallProducts = 1.2;  // for each flop of a structured operator
constexpr double kRotation = 4.3;       // for each column
constexpr double kPassSetUp = 600;      // for each row of a batch
constexpr double kSampleFft = 330;      // for each row and column
constexpr double kStreamedByte = 3;     // of an operator, for each batch
constexpr double kExpandedFlop = 28;    // of a compact operator, for each batch
constexpr double kMove = 100;           // for each row or ring of a column, into or out of a panel

constexpr double kRingPoint = 210;  // for the FFT, and twice that on a reduced grid

/// Of the plans within a small factor of the fastest, the smallest wins. If that one is still
/// large, so is its set-up, and the factor widens.
constexpr double kNearEnough = 1.02;
constexpr double kLargeBytes = 2e9;
constexpr double kNearEnoughIfLarge = 1.08;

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
      ring_bytes_(ring_fft_bytes(ring_lengths(grid, {0, grid.rings()}), real_bytes)),
      ring_time_(kRingPoint * grid.points() * (grid.is_full() ? 1 : 2)),
      equiangular_(grid.latitude_kind() != Grid::Latitudes::gaussian),
      reach_(orders_in_reach(grid, truncation)),
      sines_(grid.latitudes()) {
  reach_.resize(ceil_div(grid.rings(), 2));
  sines_.resize(reach_.size());
  for (double& value : sines_) value = std::cos(value * std::numbers::pi / 180);
}

OperatorCost CostModel::stored(double flops) const {
  return {flops, flops / 2 * (real_bytes_ + kListBytes)};
}

OperatorCost CostModel::cauchy(double flops, bool compact) const {
  OperatorCost cost = stored(real_bytes_ < 8 ? kFloatRanks * flops : flops);
  if (compact) cost.bytes = kGeneratorBytesAFlop * flops;
  return cost;
}

OperatorCost CostModel::eigenvectors(double rows, double level_flops, bool compact) const {
  const auto dense_rows = static_cast<double>((compact ? tuning_.compacted() : tuning_).dense_rows);
  if (rows <= dense_rows) return stored(2 * rows * rows);
  return eigenvectors(rows / 2, level_flops, compact) * 2 +
         cauchy(rows * std::min(level_flops, 2 * rows), compact);
}

OperatorCost CostModel::meridian() const {
  const auto degrees = static_cast<double>(truncation_ + 1);
  return cauchy(std::min(kLegendreFourier, degrees) * degrees, false) +
         stored(2 * kWindow * ssize(reach_));
}

OperatorCost CostModel::arrow(const Skeleton& skeleton, Index block, bool compact) const {
  const Index degrees = truncation_ + 1 - Skeleton::parent(block) * skeleton.width();
  return block == 0 ? OperatorCost{} : eigenvectors(degrees / 2.0, kArrowLevel, compact) * 2;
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
  const OperatorCost table = stored(2 * entries);
  const double interpolation =
      kInterpolationSource * degrees + 2 * kInterpolationTarget * (ssize(reach_) - first);
  const OperatorCost fast =
      eigenvectors(degrees / 2, kTridiagonalLevel, compact) * 2 + cauchy(interpolation, compact);
  if (form == AnchorForm::automatic) {
    const bool by_table =
        compact ? table.bytes < fast.bytes : table.flops < kSmallProducts * fast.flops;
    form = by_table ? AnchorForm::table : AnchorForm::fast;
  }
  return {form == AnchorForm::table ? table : fast, form, first};
}

double CostModel::column_time(const Estimate& plan, Range orders, double columns) const {
  const Estimate::Block& block = plan.blocks.back();
  const bool is_table = block.form == AnchorForm::table;
  const OperatorCost path = plan.path(ssize(plan.blocks) - 1);
  const double for_batch =
      kStreamedByte * path.bytes + (plan.compact && !is_table ? kExpandedFlop * path.flops : 0);
  const auto line = static_cast<Index>(64 / real_bytes_);
  const double padding = static_cast<double>(round_up(orders.size(), line)) / orders.size();
  const bool on_meridian = plan.route != Route::direct || equiangular_;
  return padding * ((is_table ? 1 : kSmallProducts) * path.flops + for_batch / columns) +
         on_meridian * (kSmallProducts * meridian().flops + kSampleFft * (truncation_ + 1)) +
         kMove * (truncation_ + 1 - orders.begin + 2 * (ssize(reach_) - block.first_ring));
}

Estimate CostModel::estimate(Route route, Index width, AnchorForm form, bool compact) const {
  const Skeleton skeleton = sphere_skeleton(truncation_, width);
  const bool direct = route == Route::direct;
  const double fused = real_bytes_;
  Estimate plan{route, skeleton.width(), compact, {}, {}};
  plan.meridian_bytes = !direct || equiangular_ ? 4 * meridian().bytes : 0;
  plan.meridian_flops = direct ? 0 : 2 * (truncation_ + 1) * meridian().flops;
  plan.bytes = plan.meridian_bytes + ring_bytes_;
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
      const double sweeps = rows * (steps / fused + 1) * (kRotation * fused + kPassSetUp / columns);
      plan.time += plan.order_times.emplace_back(2 * (sweeps + beyond_anchor));
      plan.sweep_flops += 2 * 4 * steps * rows;
    }
  }
  return plan;
}

std::vector<Estimate> CostModel::candidates(const Options& options) const {
  const Index orders = truncation_ + 1;
  const auto budget = static_cast<double>(options.memory_budget);
  std::vector<Estimate> all;
  const auto add = [&](Route route, const std::vector<Index>& widths) {
    for (const Index width : options.block > 0 ? std::vector{options.block} : widths) {
      all.push_back(estimate(route, width, options.anchor_form, false));
      if (budget > 0 && all.back().bytes > budget) {
        all.push_back(estimate(route, width, options.anchor_form, true));
      }
    }
  };
  const bool open = options.route == Route::automatic;
  if (options.route == Route::givens) add(Route::givens, {orders});
  if (options.route == Route::dyadic || (open && options.anchor_form == AnchorForm::automatic)) {
    add(Route::dyadic, dyadic_widths(orders));
  }
  if (options.route == Route::direct || open) add(Route::direct, round_widths(orders));

  const double least = std::ranges::min_element(all, {}, &Estimate::bytes)->bytes;
  std::erase_if(all, [&](const Estimate& plan) { return budget > 0 && plan.bytes > budget; });
  if (all.empty()) {
    throw Error("the memory budget of " + format_bytes(budget) +
                " is too small: the smallest plan with these options takes " + format_bytes(least));
  }
  std::ranges::stable_sort(all, {}, &Estimate::time);
  // Memory and set-up time count too, and the model is not exact anyway.
  const auto smallest_within = [&](double factor) {
    const auto slower = std::ranges::upper_bound(all, factor * all[0].time, {}, &Estimate::time);
    return std::ranges::min_element(all.begin(), slower, {}, &Estimate::bytes);
  };
  auto smallest = smallest_within(kNearEnough);
  if (smallest->bytes > kLargeBytes) smallest = smallest_within(kNearEnoughIfLarge);
  std::rotate(all.begin(), smallest, smallest + 1);
  return all;
}

}  // namespace sagitta
