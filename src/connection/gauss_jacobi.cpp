#include "connection/gauss_jacobi.hpp"

#include "connection/node_function.hpp"
#include "support/archive.hpp"

namespace sagitta {
namespace {

/// Nodes whose sums are made together.
constexpr Index kWeightBand = 48;

// Christoffel's sum 1 / w = sum_n P(n)^2 has no cancellation, so the smallest weights keep their
// digits, which the eigenvectors' first entries would not.
std::vector<DoubleDouble> log_weights_by_sums(std::span<const DoubleDouble> points,
                                              const JacobiBasis& basis,
                                              const Tridiagonal& recurrence) {
  const DoubleDouble mass = log_mass(basis);
  std::vector<DoubleDouble> logs;
  std::vector<Tiny> first;
  for (const DoubleDouble point : points) {
    logs.push_back(log_weight_function(basis.alpha, basis.beta, point));
    first.push_back(Tiny::from_log((logs.back() - mass) / 2));
  }
  std::vector<double> table(basis.size * points.size());
  run_recurrence(recurrence, points, first, table);
  std::vector<DoubleDouble> sums(points.size());
  for (Index n = 0; n < basis.size; ++n) {
    for (Index i = 0; i < ssize(points); ++i) {
      const double value = table[n * ssize(points) + i];
      const DoubleDouble sum = exact_sum(sums[i].hi, value * value);
      sums[i] = {sum.hi, sums[i].lo + sum.lo};
    }
  }
  for (Index i = 0; i < ssize(points); ++i) logs[i] -= log(renormalized(sums[i].hi, sums[i].lo));
  return logs;
}

std::vector<DoubleDouble> log_weights_at(std::span<const DoubleDouble> nodes,
                                         const JacobiBasis& basis, const Tridiagonal& recurrence,
                                         const Team& team) {
  const NodeFunction function(basis, recurrence, nodes, team);
  std::vector<DoubleDouble> logs;
  const auto sum_up_to = [&](Index end) {
    while (ssize(logs) < end) {
      const auto band = nodes.subspan(logs.size(), std::min(kWeightBand, end - ssize(logs)));
      std::ranges::copy(log_weights_by_sums(band, basis, recurrence), std::back_inserter(logs));
    }
  };
  sum_up_to(function.nodes().begin);
  const auto by_series = [&](Index node) { return function.log_gauss_weight(node); };
  std::ranges::copy(share_items(team, function.nodes(), by_series), std::back_inserter(logs));
  sum_up_to(ssize(nodes));
  return logs;
}

}  // namespace

Evaluation GaussRule::of(const JacobiBasis& functions) const {
  const DoubleDouble mass = log_mass(functions);
  Evaluation evaluation{functions, points, {}};
  for (Index i = 0; i < basis.size; ++i) {
    const DoubleDouble excess =
        log_weight_function(functions.alpha - basis.alpha, functions.beta - basis.beta, points[i]);
    evaluation.first.push_back(Tiny::from_log((log_weights[i] + excess - mass) / 2));
  }
  return evaluation;
}

Circuit GaussTransform::of(const JacobiBasis& functions, const Tuning& tuning,
                           const Team& team) const {
  const JacobiBasis& own = rule.basis;
  const bool is_own =
      functions.size == 0 ||
      (functions.alpha == own.alpha && functions.beta == own.beta && functions.size <= own.size);
  if (!is_own) {
    const auto build = functions.size <= tuning.dense_rows ? build_table : build_fast_evaluation;
    return build(rule.of(functions), tuning, team);
  }
  Circuit padded(functions.size);
  padded.outputs().resize(own.size, Circuit::kZero);
  if (functions.size > 0) padded.outputs() = padded.append(circuit, padded.outputs());
  return padded;
}

GaussTransform build_gauss_transform(const JacobiBasis& basis, const Tuning& tuning,
                                     const Team& team) {
  const TridiagonalProblem problem = jacobi_matrix(basis);
  Eigensystem system = divide_and_conquer(problem, tuning, team);
  GaussTransform gauss{{basis, std::move(system.spectrum.values), {}},
                       std::move(system.projection)};
  gauss.rule.log_weights = log_weights_at(gauss.rule.points, basis, problem.matrix(), team);
  // The last polynomial is positive at x = 1, and changes sign between any two nodes.
  for (Index j = 0; j < basis.size; ++j) {
    if ((system.spectrum.bottom[j] > 0) == (j % 2 == 0)) continue;
    gauss.circuit.negate(gauss.circuit.outputs()[j]);
  }
  return gauss;
}

}  // namespace sagitta
