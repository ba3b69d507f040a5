#include "eigen/divide_and_conquer.hpp"

#include <algorithm>
#include <bit>

#include "operator/program.hpp"
#include "support/archive.hpp"

namespace sagitta {
namespace {

/// A node of a problem's tree: the merge of two earlier nodes, or else a subtree that is one task.
struct Node {
  Range rows;
  Index height = 0;
  Index left = 0;
  Index right = 0;
  Eigensystem result = {};  ///< its projection acts after those of its halves
};

/// Lists each node after its halves, and returns the index of this one.
Index add_nodes(const Divisible& problem, Node node, Index task_rows, std::vector<Node>& nodes) {
  if (node.rows.size() > task_rows) {
    const auto [left, right] = problem.halves(node.rows);
    node.left = add_nodes(problem, {left}, task_rows, nodes);
    node.right = add_nodes(problem, {right}, task_rows, nodes);
    node.height = 1 + std::max(nodes[node.left].height, nodes[node.right].height);
  }
  nodes.push_back(std::move(node));
  return ssize(nodes) - 1;
}

Index wanted_of(const Divisible& problem, Range rows) {
  return rows.size() == problem.size() ? problem.wanted() : rows.size();
}

Spectrum solve_whole(const Divisible& problem, Range rows, const Divisible::Wiring& wiring) {
  if (rows.size() <= 1) return problem.trivial(rows);
  const auto solve_half = [&](Range half) {
    return solve_whole(problem, half,
                       {wiring.circuit, wiring.rows.subspan(half.begin - rows.begin, half.size()),
                        half.size(), wiring.tuning, wiring.team});
  };
  const auto [left_rows, right_rows] = problem.halves(rows);
  const Spectrum left = solve_half(left_rows);
  const Spectrum right = solve_half(right_rows);
  return problem.merge(rows, left, right, wiring);
}

/// The same square map as one matrix.
Circuit multiplied_out(const Circuit& circuit, double negligible) {
  const Index size = circuit.inputs();
  const Program<double> program(circuit);
  const PanelStorage<double> unit(program.panel_rows(), size);
  const PanelStorage<double> image(program.panel_rows(), size);
  unit.view(size).clear({0, size});
  for (Index i = 0; i < size; ++i) unit.view(size)[i][i] = 1;
  const Panel<double> matrix = image.view(size);
  program.apply(unit.view(size), matrix);
  Circuit dense(size);
  dense.outputs() = dense.product(
      size, dense.outputs(), [&](Index i, Index k) { return matrix[i][k]; }, negligible);
  return dense;
}

Eigensystem solve_dense(const Divisible& problem, Range rows, const Tuning& tuning) {
  Tuning direct = tuning;
  direct.leaf_size = tuning.dense_rows;
  Circuit circuit(rows.size());
  Spectrum spectrum = solve_whole(
      problem, rows, {circuit, circuit.outputs(), wanted_of(problem, rows), direct, Team(1)});
  return {std::move(spectrum), multiplied_out(circuit, tuning.tolerance / 1000)};
}

Eigensystem merge_halves(const Divisible& problem, const Node& node, const std::vector<Node>& nodes,
                         const Tuning& tuning, const Team& team) {
  Circuit circuit(node.rows.size());
  Spectrum spectrum =
      problem.merge(node.rows, nodes[node.left].result.spectrum, nodes[node.right].result.spectrum,
                    {circuit, circuit.outputs(), wanted_of(problem, node.rows), tuning, team});
  return {std::move(spectrum), std::move(circuit)};
}

/// Chains the nodes, depth first, so that a subtree runs while its rows are in cache.
Eigensystem assemble(const Divisible& problem, std::vector<Node> nodes) {
  const Range all = nodes.back().rows;
  Eigensystem whole{std::move(nodes.back().result.spectrum), Circuit(all.size())};
  Circuit::Rows& rows = whole.projection.outputs();
  for (Node& node : nodes) {
    const auto own = std::span(rows).subspan(node.rows.begin - all.begin, node.rows.size());
    std::ranges::copy(whole.projection.append(std::move(node.result.projection), own), own.begin());
  }
  rows.resize(wanted_of(problem, all));
  return whole;
}

Eigensystem solve_tree(const Divisible& problem, Range rows, const Tuning& tuning,
                       const Team& team) {
  const Index subtrees = std::bit_ceil(static_cast<unsigned>(team.ranks()));
  const Index task_rows =
      std::max(tuning.dense_rows, subtrees > 1 ? ceil_div(rows.size(), subtrees) : 0);
  std::vector<Node> nodes;
  add_nodes(problem, {rows}, task_rows, nodes);
  for (Index height = 0; height <= nodes.back().height; ++height) {
    std::vector<Node*> level;
    for (Node& node : nodes) {
      if (node.height == height) level.push_back(&node);
    }
    const auto dense = [&](Index i) { return solve_dense(problem, level[i]->rows, tuning); };
    const auto divided = [&](Index i, const Team& part) {
      return height == 0 ? solve_tree(problem, level[i]->rows, tuning, part)
                         : merge_halves(problem, *level[i], nodes, tuning, part);
    };
    if (level.size() == 1 && height > 0) {
      level[0]->result = divided(0, team);  // which every member has already
      continue;
    }
    std::vector<Eigensystem> results = height == 0 && task_rows == tuning.dense_rows
                                           ? share(team, ssize(level), dense)
                                           : share(team, ssize(level), divided);
    for (Index i = 0; i < ssize(level); ++i) level[i]->result = std::move(results[i]);
  }
  return assemble(problem, std::move(nodes));
}

}  // namespace

std::vector<DoubleDouble> stacked(DoubleDouble a, const std::vector<DoubleDouble>& left,
                                  DoubleDouble b, const std::vector<DoubleDouble>& right) {
  std::vector<DoubleDouble> both;
  both.reserve(left.size() + right.size() + 1);
  for (const DoubleDouble x : left) both.push_back(a * x);
  for (const DoubleDouble x : right) both.push_back(b * x);
  for (DoubleDouble& x : both) x = std::abs(x.hi) < 1e-60 ? 0 : x;
  return both;
}

Eigensystem divide_and_conquer(const Divisible& problem, const Tuning& tuning, const Team& team) {
  return solve_tree(problem, {0, problem.size()}, tuning, team);
}

}  // namespace sagitta
