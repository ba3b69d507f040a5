#include "connection/costs.hpp"

#include <algorithm>
#include <cmath>

#include "support/memory.hpp"

namespace sagitta {
namespace {

// Flops for each row and column, counted in built operators in double precision.
constexpr double kArrowLevel = 225;
constexpr double kTridiagonalLevel = 235;
constexpr double kInterpolationSource = 150;
constexpr double kInterpolationTarget = 150;
constexpr double kFloatRanks = 0.58;          // the same in single precision, as a share
constexpr double kListBytes = 0.85;           // for each entry: its rows' places, and a margin
constexpr double kGeneratorBytesAFlop = 1.1;  // of the FMM's flops in double precision

// Times, fitted on an AVX2 core.
constexpr double kRotation = 7;        // for each column
constexpr double kPassSetUp = 500;     // for each row of a panel
constexpr double kStreamedByte = 1.6;  // of an operator, for each panel
constexpr double kExpandedFlop = 28;   // of a compact operator, for each panel

// Of the build, fitted on the same core.
constexpr double kMergedRowSeconds = 11e-6;  // for each level above the smallest
constexpr double kConvertedRowSeconds = 6e-6;
constexpr double kFastPointSeconds = 11e-6;
constexpr double kTablePointSeconds = 1.2e-6;
constexpr double kTableEntrySeconds = 6e-9;

/// Unless the fastest plan is small, the smallest within a factor of it wins. If that one is still
/// large, so is its set-up, and the factor widens.
constexpr double kSmallBytes = 32e6;
constexpr double kNearEnough = 1.02;
constexpr double kLargeBytes = 400e6;
constexpr double kNearEnoughIfLarge = 1.08;
/// Set-up should take no longer than the usual call would, both ways, by the plain recurrence. In
/// that time a plan can build so many bytes, for each field and the orders cubed. It may always
/// have the first size.
constexpr double kQuickBytes = 450e6;
constexpr double kBytesOfACall = 0.0065;

/// Powers of two, and one and a half times them.
std::vector<Index> round_widths(Index orders) {
  std::vector<Index> widths;
  for (Index width = 16; width < orders; width *= 2) {
    widths.push_back(width);
    if (3 * width / 2 < orders) widths.push_back(3 * width / 2);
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

void check_route(Index orders, const Options& options) {
  if (options.memory_budget < 0) throw Error("the memory budget is negative");
  if (options.block < 0) throw Error("the block width is negative");
  if (options.route == Route::givens && options.block != 0 && options.block < orders) {
    throw Error("the givens route has one block of all orders, so it takes no block width");
  }
  if (options.anchor_form != AnchorForm::automatic && options.route != Route::direct &&
      options.route != Route::automatic) {
    throw Error("only the direct route has anchor forms");
  }
}

}  // namespace

OperatorCost Prices::stored(double flops) const {
  return {flops, flops / 2 * (real_bytes_ + kListBytes)};
}

OperatorCost Prices::cauchy(double flops, bool compact) const {
  OperatorCost cost = stored(real_bytes_ < 8 ? kFloatRanks * flops : flops);
  if (compact) cost.bytes = kGeneratorBytesAFlop * flops;
  return cost;
}

OperatorCost Prices::eigenvectors(double rows, double level_flops, bool compact) const {
  const auto dense_rows = static_cast<double>((compact ? tuning_.compacted() : tuning_).dense_rows);
  if (rows <= dense_rows) return stored(2 * rows * rows);
  return eigenvectors(rows / 2, level_flops, compact) * 2 +
         cauchy(rows * std::min(level_flops, 2 * rows), compact);
}

OperatorCost Prices::arrow(double rows, bool compact) const {
  return eigenvectors(rows, kArrowLevel, compact);
}

OperatorCost Prices::gauss_transform(double rows, bool compact) const {
  return eigenvectors(rows, kTridiagonalLevel, compact);
}

OperatorCost Prices::fast_evaluation(double rows, double points, bool compact) const {
  return gauss_transform(rows, compact) +
         cauchy(kInterpolationSource * rows + kInterpolationTarget * points, compact);
}

Estimate::Block Prices::anchor(OperatorCost table, OperatorCost fast, AnchorForm form,
                               bool compact) {
  if (form == AnchorForm::automatic) {
    const bool by_table =
        compact ? table.bytes < fast.bytes : table.flops < kSmallProducts * fast.flops;
    form = by_table ? AnchorForm::table : AnchorForm::fast;
  }
  return {form == AnchorForm::table ? table : fast, form};
}

double Prices::sweep_time(double rows, double steps, double columns) const {
  const double fused = real_bytes_;
  return rows * (kRotation * steps + (steps / fused + 0.5) * kPassSetUp / columns);
}

double Prices::path_time(const Estimate& plan, double columns) {
  const bool is_table = plan.blocks.back().form == AnchorForm::table;
  const OperatorCost path = plan.path(ssize(plan.blocks) - 1);
  const double for_panel =
      kStreamedByte * path.bytes + (plan.compact && !is_table ? kExpandedFlop * path.flops : 0);
  return (is_table ? 1 : kSmallProducts) * path.flops + for_panel / columns;
}

double seconds_for_eigenvectors(Index rows) {
  return kMergedRowSeconds * rows * std::max(std::log2(rows + 1.0) - 6.5, 1.5);
}

double seconds_for_conversion(Index rows) { return kConvertedRowSeconds * (rows + 1); }

double seconds_for_anchor(AnchorForm form, Index rows, Index points) {
  if (form == AnchorForm::table) return points * (kTablePointSeconds + kTableEntrySeconds * rows);
  return seconds_for_eigenvectors(rows) + kFastPointSeconds * points;
}

std::vector<Estimate> compare_routes(Index orders, const Options& options,
                                     const Estimator& estimate, Index usual_fields) {
  check_route(orders, options);
  const auto budget = static_cast<double>(options.memory_budget);
  std::vector<Estimate> all;
  const auto add = [&](Route route, const std::vector<Index>& widths) {
    for (const Index width : options.block > 0 ? std::vector{options.block} : widths) {
      all.push_back(estimate(route, width, false));
      if (budget > 0 && all.back().bytes > budget) {
        all.push_back(estimate(route, width, true));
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
  auto smallest = all[0].bytes > kSmallBytes ? smallest_within(kNearEnough) : all.begin();
  if (smallest->bytes > kLargeBytes) smallest = smallest_within(kNearEnoughIfLarge);
  const double quick = std::max(kQuickBytes, kBytesOfACall * usual_fields * std::pow(orders, 3));
  const auto is_quick = [&](const Estimate& plan) { return plan.bytes <= quick; };
  if (!is_quick(*smallest) && std::ranges::any_of(all, is_quick))
    smallest = std::ranges::find_if(all, is_quick);
  std::rotate(all.begin(), smallest, smallest + 1);
  return all;
}

}  // namespace sagitta
