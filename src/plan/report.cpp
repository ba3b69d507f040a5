#include "plan/report.hpp"

#include <iomanip>
#include <sstream>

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

using Cells = std::vector<std::string>;

template <class Line>
void table(std::ostream& out, const std::string& title, const Cells& header, Index count,
           const Line& line) {
  const auto print = [&](const Cells& cells) {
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

Index residues(const Outline& plan) { return plan.chains.back().residue + 1; }

std::string for_chains(const Outline& plan) {
  return plan.chains.size() > 1 ? ", each for " + std::to_string(plan.chains.size()) + " chains"
                                : "";
}

void describe_arrows(std::ostream& out, const Outline& plan) {
  const Skeleton tree = plan.skeleton;
  if (tree.levels() == 0) out << "\nThere is one block, so there are no arrows.\n";
  for (int level = tree.levels() - 1; level >= 0; --level) {
    const std::vector<Index> blocks = tree.arrows_on(level);
    table(out, "Arrows on tree level " + std::to_string(level) + for_chains(plan),
          {"anchors", "rows", "orders", "rank group", "memory", "flops"}, ssize(blocks),
          [&](Index i) -> Cells {
            const Index to = Skeleton::parent(blocks[i]) * tree.width();
            const Range orders = tree.orders_through(blocks[i]);
            const OperatorCost cost = plan.chosen().blocks[blocks[i]].own;
            return {std::to_string(orders.begin) + "->" + std::to_string(to),
                    std::to_string(plan.chains.front().lowest.raised(tree.rung_of(to)).size),
                    text(orders),
                    text(plan.users_of(orders)),
                    format_bytes(residues(plan) * cost.bytes),
                    flops(plan.parts * cost.flops * orders.size())};
          });
  }
}

void describe_anchors(std::ostream& out, const Outline& plan) {
  table(out, "Anchors" + for_chains(plan),
        {"orders", "form", "first ring", "rank group", "memory", "flops"},
        ssize(plan.chosen().blocks), [&](Index block) -> Cells {
          const Range orders = plan.skeleton.orders_in(block);
          const Estimate::Block& anchor = plan.chosen().blocks[block];
          return {text(orders),
                  anchor.form == AnchorForm::table ? "table" : "fast",
                  std::to_string(anchor.first_ring),
                  text(plan.users_of(orders)),
                  format_bytes(residues(plan) * anchor.own.bytes),
                  flops(plan.parts * anchor.own.flops * orders.size())};
        });
}

void describe_choice(std::ostream& out, const std::vector<Estimate>& candidates) {
  if (candidates.size() < 2) return;
  table(out, "Candidates, the chosen one first", {"route", "block", "operators", "time", "memory"},
        ssize(candidates), [&](Index i) -> Cells {
          const Estimate& one = candidates[i];
          return {text(one.route), std::to_string(one.width), one.compact ? "generators" : "stored",
                  digits(one.time / candidates.front().time), format_bytes(one.bytes)};
        });
}

void describe_ranks(std::ostream& out, const Outline& plan) {
  const std::vector<Range>& orders = plan.distribution.orders;
  const std::vector<Range>& rings = plan.distribution.rings;
  const double total =
      std::reduce(plan.chosen().order_times.begin(), plan.chosen().order_times.end());
  table(out, "Ranks", {"ranks", "rings", "work / mean", "memory", "orders"}, ssize(orders),
        [&](Index set) -> Cells {
          std::vector<Index> own = indices(orders[set]);
          if (!plan.distribution.listed.empty()) own = pick(plan.distribution.listed, own);
          const std::vector<double> times = pick(plan.chosen().order_times, own);
          const Range ranks{set * plan.field_sets, (set + 1) * plan.field_sets};
          return {text(ranks), text(rings[set]),
                  digits(std::reduce(times.begin(), times.end()) * ssize(orders) / total),
                  format_bytes(plan.bytes_on(ranks.begin)), text(own)};
        });
}

}  // namespace

std::string describe(const Outline& plan) {
  const Estimate& total = plan.chosen();
  const bool direct = total.route == Route::direct;
  const int ranks = plan.ranks;
  std::ostringstream out;
  out << plan.title << ", " << ranks << (ranks == 1 ? " rank\n" : " ranks\n") << "Route "
      << text(total.route) << ", block " << total.width << ", " << total.blocks.size()
      << (total.blocks.size() == 1 ? " block\n" : " blocks\n")
      << "Predicted memory of the tables: " << format_bytes(total.bytes)
      << (total.compact ? ", as generators" : "") << '\n'
      << "Predicted flops for one field, without FFTs: sweeps " << flops(total.sweep_flops)
      << (direct ? ", anchors " : ", arrows ") << flops(total.operator_flops) << ", "
      << plan.last_stage << ' ' << flops(total.last_flops) << '\n'
      << plan.loads;
  describe_choice(out, plan.candidates);
  (direct ? describe_anchors : describe_arrows)(out, plan);
  describe_ranks(out, plan);
  return out.str();
}

}  // namespace sagitta
