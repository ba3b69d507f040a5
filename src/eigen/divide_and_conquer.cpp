#include "eigen/divide_and_conquer.hpp"

#include <algorithm>

#include "operator/program.hpp"
#include "support/archive.hpp"

namespace sagitta {
namespace {

/// A node of a problem's tree: a dense leaf, or the merge of two earlier nodes.
struct Node {
  Index problem;
  Range rows;
  Index height = 0;
  Index left = 0;
  Index right = 0;
  Eigensystem result = {};  ///< its projection acts after those of its halves
};

/// Lists each node after its halves, and returns the index of this one.
Index add_nodes(const Divisible& problem, Node node, Index dense_rows, std::vector<Node>& nodes) {
  if (node.rows.size() > dense_rows) {
    const auto [left, right] = problem.halves(node.rows);
    node.left = add_nodes(problem, {node.problem, left}, dense_rows, nodes);
    node.right = add_nodes(problem, {node.problem, right}, dense_rows, nodes);
    node.height = 1 + std::max(nodes[node.left].height, nodes[node.right].height);
  }
  nodes.push_back(std::move(node));
  return ssize(nodes) - 1;
}

Spectrum solve_whole(const Divisible& problem, Range rows, const Divisible::Wiring& wiring) {
  if (rows.size() <= 1) return problem.trivial(rows);
  const auto solve_half = [&](Range half) {
    return solve_whole(problem, half,
                       {wiring.circuit, wiring.rows.subspan(half.begin - rows.begin, half.size()),
                        half.size(), wiring.tuning});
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

Eigensystem solve_node(const Divisible& problem, const Node& node, const std::vector<Node>& nodes,
                       const Tuning& tuning) {
  const Index size = node.rows.size();
  const Index wanted = size == problem.size() ? problem.wanted() : size;
  Eigensystem result{{}, Circuit(size)};
  Circuit& circuit = result.projection;
  if (node.height > 0) {
    result.spectrum = problem.merge(node.rows, nodes[node.left].result.spectrum,
                                    nodes[node.right].result.spectrum,
                                    {circuit, circuit.outputs(), wanted, tuning});
  } else {
    Tuning direct = tuning;
    direct.leaf_size = tuning.dense_rows;
    result.spectrum = solve_whole(problem, node.rows, {circuit, circuit.outputs(), wanted, direct});
    circuit = multiplied_out(circuit, tuning.tolerance / 1000);
  }
  return result;
}

/// Chains a problem's nodes, depth first, so that a subtree runs while its rows are in cache.
Eigensystem assemble(const Divisible& problem, Index index, std::vector<Node>& nodes) {
  Eigensystem whole{{}, Circuit(problem.size())};
  Circuit::Rows& rows = whole.projection.outputs();
  for (Node& node : nodes) {
    if (node.problem != index) continue;
    const auto own = std::span(rows).subspan(node.rows.begin, node.rows.size());
    std::ranges::copy(whole.projection.append(std::move(node.result.projection), own), own.begin());
    whole.spectrum = std::move(node.result.spectrum);
  }
  rows.resize(problem.wanted());
  return whole;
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

std::vector<Eigensystem> divide_and_conquer(std::span<const Divisible* const> problems,
                                            const Tuning& tuning, const Team& team) {
  std::vector<Node> nodes;
  std::vector<std::vector<Index>> by_height;
  team.each([&] {
    for (Index p = 0; p < ssize(problems); ++p) {
      add_nodes(*problems[p], {p, {0, problems[p]->size()}}, tuning.dense_rows, nodes);
    }
    for (Index i = 0; i < ssize(nodes); ++i) {
      by_height.resize(std::max(ssize(by_height), nodes[i].height + 1));
      by_height[nodes[i].height].push_back(i);
    }
  });
  for (const std::vector<Index>& level : by_height) {
    std::vector<Eigensystem> results = share(team, ssize(level), [&](Index i) {
      const Node& node = nodes[level[i]];
      return solve_node(*problems[node.problem], node, nodes, tuning);
    });
    for (Index i = 0; i < ssize(level); ++i) nodes[level[i]].result = std::move(results[i]);
  }
  std::vector<Eigensystem> systems;
  team.each([&] {
    for (Index p = 0; p < ssize(problems); ++p) systems.push_back(assemble(*problems[p], p, nodes));
  });
  return systems;
}

}  // namespace sagitta
