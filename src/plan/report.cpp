#include "plan/report.hpp"

#include <iomanip>
#include <sstream>

#include "plan/cost_model.hpp"
#include "plan/loads.hpp"
#include "support/memory.hpp"

namespace sagitta {
namespace {

/// A longer table shows only its ends.
constexpr Index kMostLines = 40;

std::string text(Range range) {
  if (range.empty()) return "none";
  return std::to_string(range.begin) +
         (range.size() > 1 ? '-' + std::to_string(range.end - 1) : "");
}

/// Ascending numbers, as runs.
template <class Number>
std::string text(const std::vector<Number>& numbers) {
  std::string runs;
  for (Index first = 0, last = 0; first < ssize(numbers); first = ++last) {
    while (last + 1 < ssize(numbers) && numbers[last + 1] == numbers[last] + 1) ++last;
    runs += (first > 0 ? "," : "") + text(Range{numbers[first], numbers[last] + 1});
  }
  return runs.empty() ? "none" : runs;
}

std::string text(Route route) {
  if (route == Route::givens) return "givens";
  return route == Route::dyadic ? "dyadic" : "direct";
}

std::string digits(double value) {
  std::ostringstream out;
  out << std::setprecision(3) << value;
  return out.str();
}

std::string flops(double count) { return digits(count / 1e9) + " GFlop"; }

using Line = std::vector<std::string>;

template <class LineAt>
void print_table(std::ostream& out, const std::string& title, const Line& header, Index count,
                 const LineAt& line) {
  const auto print = [&](const Line& cells) {
    for (const std::string& cell : cells) out << ' ' << std::setw(13) << cell;
    out << '\n';
  };
  out << '\n' << title << '\n';
  print(header);
  for (Index i = 0; i < count; ++i) {
    if (count > kMostLines && i == kMostLines / 2) {
      print({"... " + std::to_string(count - kMostLines) + " more"});
      i = count - kMostLines / 2;
    }
    print(line(i));
  }
}

std::string for_chains(const PlanChoices& plan) {
  return plan.bases().chains().size() > 1
             ? ", each for " + std::to_string(plan.bases().chains().size()) + " chains"
             : "";
}

void describe_arrows(std::ostream& out, const PlanChoices& plan) {
  const Skeleton tree = plan.skeleton();
  if (tree.levels() == 0) out << "\nThere is one block, so there are no arrows.\n";
  for (int level = tree.levels() - 1; level >= 0; --level) {
    const std::vector<Index> blocks = tree.arrows_on(level);
    print_table(out, "Arrows on tree level " + std::to_string(level) + for_chains(plan),
                {"anchors", "rows", "orders", "rank group", "memory", "flops"}, ssize(blocks),
                [&](Index i) -> Line {
                  const Index to = Skeleton::parent(blocks[i]) * tree.width();
                  const Range orders = tree.orders_through(blocks[i]);
                  const OperatorCost cost = plan.estimate.blocks[blocks[i]].own;
                  return {std::to_string(orders.begin) + "->" + std::to_string(to),
                          std::to_string(
                              plan.bases().chains().front().lowest.raised(tree.rung_of(to)).size),
                          text(orders),
                          text(plan.users_of(orders)),
                          format_bytes(plan.bases().period() * cost.bytes),
                          flops(plan.bases().parts() * cost.flops * orders.size())};
                });
  }
}

void describe_anchors(std::ostream& out, const PlanChoices& plan) {
  print_table(out, "Anchors" + for_chains(plan),
              {"orders", "form", "first ring", "rank group", "memory", "flops"},
              ssize(plan.estimate.blocks), [&](Index block) -> Line {
                const Range orders = plan.skeleton().orders_in(block);
                const Estimate::Block& anchor = plan.estimate.blocks[block];
                return {text(orders),
                        anchor.form == AnchorForm::table ? "table" : "fast",
                        std::to_string(anchor.first_ring),
                        text(plan.users_of(orders)),
                        format_bytes(plan.bases().period() * anchor.own.bytes),
                        flops(plan.bases().parts() * anchor.own.flops * orders.size())};
              });
}

void describe_loads(std::ostream& out, const PlanChoices& plan) {
  const Index fields = std::max<Index>(plan.options.expected_fields, 1);
  const Loads loads(plan, {{fields}});
  const int sets = plan.options.field_sets;
  std::ostringstream percent;
  percent << std::fixed << std::setprecision(1) << std::max(100 * loads.imbalance, 0.0);
  out << "Order sets x field sets: " << plan.order_sets() << " x " << sets
      << "; idle ranks: " << plan.ranks % sets << "\nPredicted for a synthesis of " << fields
      << " series, at most on a rank:\n  work above the mean: " << percent.str()
      << "%\n  tables: " << format_bytes(loads.table_bytes)
      << "\n  from orders to rings: " << format_bytes(loads.sent_bytes) << " in " << loads.messages
      << " messages and " << loads.batches << " batches\n";
  if (sets > 1) {
    out << "  into and out of its field set: " << format_bytes(loads.staged_bytes) << " in "
        << loads.staged_messages << " messages\n";
  }
}

void describe_choice(std::ostream& out, const std::vector<Estimate>& candidates) {
  if (candidates.size() < 2) return;
  print_table(
      out, "Candidates, the chosen one first", {"route", "block", "operators", "time", "memory"},
      ssize(candidates), [&](Index i) -> Line {
        const Estimate& one = candidates[i];
        return {text(one.route), std::to_string(one.width), one.compact ? "generators" : "stored",
                digits(one.time / candidates.front().time), format_bytes(one.bytes)};
      });
}

void describe_ranks(std::ostream& out, const PlanChoices& plan) {
  const std::vector<Range>& orders = plan.distribution.orders;
  const std::vector<Range>& rings = plan.distribution.rings;
  const double total =
      std::reduce(plan.estimate.order_times.begin(), plan.estimate.order_times.end());
  print_table(
      out, "Ranks", {"ranks", "rings", "work / mean", "memory", "orders"}, ssize(orders),
      [&](Index set) -> Line {
        const std::vector<Index> own = pick(plan.distribution.listed, indices(orders[set]));
        const std::vector<double> times = pick(plan.estimate.order_times, own);
        const Range ranks{set * plan.options.field_sets, (set + 1) * plan.options.field_sets};
        return {text(ranks), text(rings[set]),
                digits(std::reduce(times.begin(), times.end()) * ssize(orders) / total),
                format_bytes(plan.bytes_on(ranks.begin)), text(own)};
      });
}

}  // namespace

std::string report_plan(const std::string& heading, const std::shared_ptr<const Geometry>& geometry,
                        int ranks, const Options& options, const Tuning& tuning, Index real_bytes) {
  const PlanChoices plan(geometry, ranks, options, tuning, real_bytes);
  const Estimate& total = plan.estimate;
  const bool direct = total.route == Route::direct;
  std::ostringstream out;
  out << heading << ", " << ranks << (ranks == 1 ? " rank\n" : " ranks\n") << "Route "
      << text(total.route) << ", block " << total.width << ", " << total.blocks.size()
      << (total.blocks.size() == 1 ? " block\n" : " blocks\n")
      << "Predicted memory of the tables: " << format_bytes(total.bytes)
      << (total.compact ? ", as generators" : "") << '\n'
      << "Predicted flops for one field, without FFTs: sweeps " << flops(total.sweep_flops)
      << (direct ? ", anchors " : ", arrows ") << flops(total.operator_flops) << ", "
      << geometry->chain_map_name << ' ' << flops(total.last_flops) << '\n';
  describe_loads(out, plan);
  describe_choice(out, route_candidates(*geometry, options, tuning, real_bytes));
  (direct ? describe_anchors : describe_arrows)(out, plan);
  describe_ranks(out, plan);
  return out.str();
}

}  // namespace sagitta
