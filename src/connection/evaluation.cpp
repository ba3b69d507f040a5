#include "connection/evaluation.hpp"

#include <algorithm>

#include "connection/node_function.hpp"
#include "fmm/fmm.hpp"
#include "support/archive.hpp"

namespace sagitta {
namespace {

Circuit table_band(const Evaluation& evaluation, const Tridiagonal& recurrence, Range band,
                   const Tuning& tuning) {
  std::vector<double> table(evaluation.basis.size * band.size());
  run_recurrence(recurrence, std::span(evaluation.points).subspan(band.begin, band.size()),
                 std::span(evaluation.first).subspan(band.begin, band.size()), table);
  Circuit circuit(evaluation.basis.size);
  circuit.outputs() = circuit.product(
      band.size(), circuit.outputs(), [&](Index i, Index n) { return table[n * band.size() + i]; },
      tuning.tolerance / 100);
  return circuit;
}

/// x as an offset from the nearest node. The two may coincide: then x moves by next to nothing.
std::pair<Index, Point> locate(DoubleDouble x, const std::vector<DoubleDouble>& nodes) {
  Index j = std::ranges::lower_bound(nodes, x) - nodes.begin();
  if (j == ssize(nodes) || (j > 0 && x - nodes[j - 1] < nodes[j] - x)) --j;
  return {j, {nodes[j], x == nodes[j] ? 1e-32 * x.hi : x - nodes[j]}};
}

/// u at a point from the recurrence's end there. Near a node, p(size) and x - node vanish together,
/// but the formula for c = p(size-1) does not.
DoubleDouble scale_from_tail(const Tail& tail, const Tridiagonal& recurrence,
                             const Spectrum& spectrum, Index node, const Point& point) {
  if (std::abs(tail.after.hi) >= 1e-5 * std::abs(tail.before.hi))
    return recurrence.beside.back() * tail.after;
  std::vector<DoubleDouble> squares = spectrum.bottom;
  for (DoubleDouble& square : squares) square *= square;
  CauchySums others;
  cauchy_sums({&point, 1}, spectrum.values, squares, 1, {&others, 1});
  return tail.before / (others.first + squares[node] / point.offset);
}

// With z = Q' c and b the last row of Q, the series is u(x) sum_j b[j] z[j] / (x - node j), where
// u = beside[size-1] p(size).
Circuit interpolation(const Evaluation& evaluation, const Tridiagonal& recurrence,
                      const Spectrum& spectrum, const Tuning& tuning, const Team& team) {
  const std::vector<DoubleDouble>& nodes = spectrum.values;
  const std::vector<DoubleDouble>& b = spectrum.bottom;
  const std::span<const DoubleDouble> all = evaluation.points;
  const NodeFunction function(evaluation.basis, recurrence, nodes, team);
  const auto after = [&](Index node) {
    return std::ranges::upper_bound(all, nodes[node]) - all.begin();
  };
  const Range inner = function.nodes().empty()
                          ? Range{ssize(all), ssize(all)}
                          : Range{after(function.nodes().begin), after(function.nodes().end - 1)};
  const auto tails_of = [&](Range some) {
    return share_bands(team, some, [&](Range band) {
      return run_recurrence(recurrence, all.subspan(band.begin, band.size()),
                            std::span(evaluation.first).subspan(band.begin, band.size()), {});
    });
  };
  std::vector<Point> points;
  std::vector<DoubleDouble> u;
  const auto add_by_tails = [&](Index first, std::span<const Tail> tails) {
    for (const Tail& tail : tails) {
      const auto [node, point] = locate(all[first++], nodes);
      u.push_back(scale_from_tail(tail, recurrence, spectrum, node, points.emplace_back(point)));
    }
  };

  const std::vector<Tail> tails = tails_of({0, inner.begin});
  // Before the first node the functions grow with n, so the last one tells if all are negligible.
  Index unreached = 0;
  while (unreached + 1 < ssize(tails) && all[unreached] < nodes.front() &&
         std::abs(tails[unreached].before.hi) < tuning.tolerance / 1e4) {
    ++unreached;
  }
  add_by_tails(unreached, std::span(tails).subspan(unreached));
  std::vector<NodeFunction::Place> places;
  for (const Index i : indices(inner)) {
    const auto [node, point] = locate(all[i], nodes);
    places.push_back({node, points.emplace_back(point).offset, evaluation.first[i]});
  }
  const auto values_in = [&](Range band) {
    return function.at(std::span(places).subspan(band.begin, band.size()));
  };
  for (const DoubleDouble value : share_bands(team, {0, ssize(places)}, values_in))
    u.push_back(recurrence.beside.back() * value);
  add_by_tails(inner.end, tails_of({inner.end, ssize(all)}));

  const Fmm fmm(Targets(Targets::Kind::fixed, nodes, points), tuning.leaf_size, tuning.tolerance, b,
                team);
  Circuit circuit(ssize(nodes));
  circuit.outputs() = fmm.emit(circuit, circuit.outputs(), points, u);
  circuit.outputs().insert(circuit.outputs().begin(), unreached, Circuit::kZero);
  return circuit;
}

}  // namespace

TridiagonalProblem jacobi_matrix(const JacobiBasis& basis) {
  const double degree = (basis.alpha + basis.beta + basis.size).hi;
  return {one_minus_x(basis), 1 / (degree * degree + 1)};
}

Circuit build_table(const Evaluation& evaluation, const Tuning& tuning, const Team& team) {
  const Tridiagonal recurrence = one_minus_x(evaluation.basis);
  const Index points = ssize(evaluation.points);
  std::vector<Circuit> bands = share(team, ceil_div(points, kTableBand), [&](Index i) {
    return table_band(evaluation, recurrence,
                      {i * kTableBand, std::min((i + 1) * kTableBand, points)}, tuning);
  });
  Circuit table(evaluation.basis.size);
  const Circuit::Rows inputs = std::exchange(table.outputs(), {});
  for (Circuit& band : bands)
    std::ranges::copy(table.append(std::move(band), inputs), std::back_inserter(table.outputs()));
  return table;
}

Circuit build_fast_evaluation(const Evaluation& evaluation, const Tuning& tuning,
                              const Team& team) {
  const TridiagonalProblem problem = jacobi_matrix(evaluation.basis);
  Eigensystem system = divide_and_conquer(problem, tuning, team);
  Circuit& whole = system.projection;
  whole.outputs() = whole.append(
      interpolation(evaluation, problem.matrix(), system.spectrum, tuning, team), whole.outputs());
  return std::move(whole);
}

}  // namespace sagitta
