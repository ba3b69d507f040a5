#include "plane/cut_circuit.hpp"

#include <queue>
#include <tuple>
#include <unordered_map>
#include <utility>

namespace sagitta::plane {
namespace {

using Piece = CutCircuit::Piece;

/// Beside its entries, a step takes as long as this many.
constexpr Index kStepCost = 40;
/// Inputs or outputs in a piece of the first or the last phase.
constexpr Index kEndRows = 256;
constexpr Index kNone = -1;

template <class T>
void sort_and_merge(std::vector<T>& items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

template <class Visit>
void for_each_read(const Circuit::Step& step, const Visit& visit) {
  for (const Circuit::Rows* rows : {&step.addends, &step.sources}) {
    for (const Circuit::Row row : *rows) {
      if (row != Circuit::kZero) visit(row);
    }
  }
}

/// Takes the steps breadth first. Each unites the *clusters* of its phase that it reads from. If
/// that would cost more than a piece may, it waits for the next phase.
class Clusters {
 public:
  Clusters(const Circuit& circuit, Index limit) : limit_(limit), nodes_(circuit.steps().size()) {
    std::vector<Index> makers(circuit.rows(), kNone);
    for (Index s = 0; s < ssize(nodes_); ++s) {
      const Circuit::Step& step = circuit.steps()[s];
      Node& node = nodes_[s];
      std::vector<Index> before;
      for_each_read(step, [&](Circuit::Row row) {
        if (makers[row] != kNone) before.push_back(makers[row]);
      });
      sort_and_merge(before);
      std::fill_n(makers.begin() + step.first, step.addends.size(), s);
      for (const Index earlier : before) nodes_[earlier].after.push_back(s);
      node.before.assign(before.begin(), before.end());
      node.waiting = ssize(before);
      node.parent = s;
      node.cost = ssize(step.addends) * ssize(step.sources) + kStepCost;
      if (before.empty()) ready_.push_back(s);
    }
  }

  bool is_done() const { return ready_.empty(); }

  /// Clusters that are neighbours in the circuit share a piece while it has room.
  void add_phase(Index phase, std::vector<Piece>& pieces) {
    for (const Index step : take_steps(phase)) {
      Node& root = nodes_[root_of(step)];
      if (root.piece == kNone) {
        if (pieces.back().phase != phase || pieces.back().cost + root.cost > limit_) {
          pieces.push_back({phase});
        }
        pieces.back().cost += root.cost;
        root.piece = ssize(pieces) - 1;
      }
      pieces[root.piece].steps.push_back(step);
    }
  }

 private:
  struct Node {
    std::vector<Index> before;
    std::vector<Index> after;
    Index waiting = 0;  ///< for so many steps before it
    Index phase = kNone;
    Index parent = 0;  ///< in its cluster, whose root has the cost and the piece of them all
    Index cost = 0;
    Index piece = kNone;
  };

  Index root_of(Index step) {
    while (nodes_[step].parent != step) {
      Index& parent = nodes_[step].parent;
      step = parent = nodes_[parent].parent;
    }
    return step;
  }

  /// Returns whether the step found room in the phase.
  bool join(Index step, Index phase) {
    std::vector<Index> roots;
    for (const Index earlier : nodes_[step].before) {
      if (nodes_[earlier].phase == phase) roots.push_back(root_of(earlier));
    }
    sort_and_merge(roots);
    Index cost = nodes_[step].cost;
    for (const Index root : roots) cost += nodes_[root].cost;
    if (!roots.empty() && cost > limit_) return false;
    for (const Index root : roots) nodes_[root].parent = step;
    nodes_[step].cost = cost;
    nodes_[step].phase = phase;
    return true;
  }

  /// In the circuit's order.
  std::vector<Index> take_steps(Index phase) {
    std::vector<Index> queue = std::exchange(ready_, {});
    std::vector<Index> taken;
    for (Index next = 0; next < ssize(queue); ++next) {
      const Index step = queue[next];
      if (!join(step, phase)) {
        ready_.push_back(step);
        continue;
      }
      taken.push_back(step);
      for (const Index later : nodes_[step].after) {
        if (--nodes_[later].waiting == 0) queue.push_back(later);
      }
    }
    std::ranges::sort(taken);
    return taken;
  }

  Index limit_;
  std::vector<Node> nodes_;  // one for each step
  std::vector<Index> ready_;
};

/// At least one piece, which takes its share of `rows` as its member `side`.
void add_ends(const Circuit::Rows& rows, Circuit::Rows Piece::*side, Index phase,
              std::vector<Piece>& pieces) {
  const Index count = std::max<Index>(ceil_div(ssize(rows), kEndRows), 1);
  for (Index i = 0; i < count; ++i) {
    const Range ends = part_of({0, ssize(rows)}, i, count);
    pieces.push_back({phase, kStepCost * ends.size(), ends});
    (pieces.back().*side).assign(rows.begin() + ends.begin, rows.begin() + ends.end);
  }
}

std::vector<Piece> pieces_of(const Circuit& circuit, Index limit) {
  std::vector<Piece> pieces;
  add_ends(Circuit(circuit.inputs()).outputs(), &Piece::inputs, 0, pieces);
  for (Clusters clusters(circuit, limit); !clusters.is_done();) {
    clusters.add_phase(pieces.back().phase + 1, pieces);
  }
  add_ends(circuit.outputs(), &Piece::outputs, pieces.back().phase + 1, pieces);
  return pieces;
}

}  // namespace

CutCircuit::CutCircuit(const Circuit& whole, Index piece_cost)
    : pieces(pieces_of(whole, piece_cost)) {
  std::vector<Index> makers(whole.rows());
  Index wire = 0;
  for (Index to = 0; to < ssize(pieces); ++to) {
    Piece& piece = pieces[to];
    for (const Circuit::Row row : piece.inputs) makers[row] = to;
    std::vector<std::pair<Index, Circuit::Row>> needed;
    const auto need = [&](Circuit::Row row) {
      if (row != Circuit::kZero && makers[row] != to) needed.emplace_back(makers[row], row);
    };
    for (const Index s : piece.steps) {
      const Circuit::Step& step = whole.steps()[s];
      for_each_read(step, need);
      std::fill_n(makers.begin() + step.first, step.addends.size(), to);
    }
    std::ranges::for_each(piece.outputs, need);
    sort_and_merge(needed);
    for (const auto& [from, row] : needed) {
      if (links.empty() || links.back().from != from || links.back().to != to) {
        links.push_back({{wire, wire}, from, to});
      }
      links.back().wires.end = ++wire;
      pieces[from].outputs.push_back(row);
      piece.inputs.push_back(row);
    }
  }
}

// The costliest piece first, to the rank with the least so far.
std::vector<int> CutCircuit::deal(int ranks) const {
  std::vector<Index> order = indices({0, ssize(pieces)});
  std::ranges::stable_sort(order, {},
                           [&](Index i) { return std::pair(pieces[i].phase, -pieces[i].cost); });
  using Load = std::tuple<Index, Index, int>;  // in the phase, in all, and whose
  std::priority_queue<Load, std::vector<Load>, std::greater<>> loads;
  std::vector<Index> totals(ranks);
  std::vector<int> owners(pieces.size());
  Index phase = kNone;
  for (const Index i : order) {
    if (std::exchange(phase, pieces[i].phase) != pieces[i].phase) {
      loads = {};
      for (int rank = 0; rank < ranks; ++rank) loads.emplace(0, totals[rank], rank);
    }
    const auto [in_phase, total, rank] = loads.top();
    loads.pop();
    owners[i] = rank;
    totals[rank] = total + pieces[i].cost;
    loads.emplace(in_phase + pieces[i].cost, totals[rank], rank);
  }
  return owners;
}

Circuit circuit_of(const CutCircuit::Piece& piece, const Circuit& whole) {
  Circuit circuit(ssize(piece.inputs));
  std::unordered_map<Circuit::Row, Circuit::Row> names{{Circuit::kZero, Circuit::kZero}};
  for (Index i = 0; i < circuit.inputs(); ++i) names[piece.inputs[i]] = circuit.outputs()[i];
  const auto renamed = [&](Circuit::Rows rows) {
    for (Circuit::Row& row : rows) row = names.at(row);
    return rows;
  };
  for (const Index s : piece.steps) {
    const Circuit::Step& step = whole.steps()[s];
    const std::span generators(step.generators);
    const auto entry = [&](Index i, Index k) { return step.matrix[i * ssize(step.sources) + k]; };
    const Circuit::Rows results =
        generators.empty()
            ? circuit.add_product(renamed(step.addends), renamed(step.sources), entry)
            : circuit.add_cauchy(renamed(step.addends), renamed(step.sources),
                                 generators.first(step.addends.size()),
                                 generators.last(step.sources.size()));
    Circuit::Row row = step.first;
    for (const Circuit::Row result : results) names[row++] = result;
  }
  circuit.outputs() = renamed(piece.outputs);
  return circuit;
}

}  // namespace sagitta::plane
