#include "connection/gauss_jacobi.hpp"

#include <array>
#include <optional>

#include "support/archive.hpp"

namespace sagitta {
namespace {

/// Nodes whose weights are found together.
constexpr Index kWeightBand = 48;

/// The logarithm of (1-x)^alpha (1+x)^beta.
DoubleDouble log_weight_function(DoubleDouble alpha, DoubleDouble beta, DoubleDouble point) {
  return alpha * log(point) + (beta == 0 ? 0 : beta * log(2 - point));
}

// Christoffel's sum 1 / w = sum_n P(n)^2 has no cancellation, so the smallest weights keep their
// digits, which the eigenvectors' first entries would not.
std::vector<DoubleDouble> log_weights_at(std::span<const DoubleDouble> points,
                                         const JacobiBasis& basis, const Tridiagonal& recurrence) {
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
  Circuit padded;
  std::vector<Evaluation> evaluation;
  team.each([&] {
    if (!is_own) return evaluation.push_back(rule.of(functions));
    padded = Circuit(functions.size);
    padded.outputs().resize(own.size, Circuit::kZero);
    if (functions.size > 0) padded.outputs() = padded.append(circuit, padded.outputs());
  });
  if (is_own) return padded;
  const auto build = functions.size <= tuning.dense_rows ? build_tables : build_fast_evaluations;
  return std::move(build(evaluation, tuning, team).front());
}

GaussTransform build_gauss_transform(const JacobiBasis& basis, const Tuning& tuning,
                                     const Team& team) {
  std::optional<TridiagonalProblem> matrix;
  team.each([&] { matrix = jacobi_matrix(basis); });
  const std::array<const Divisible*, 1> problems{&*matrix};
  Eigensystem system = std::move(divide_and_conquer(problems, tuning, team).front());
  GaussTransform gauss{{basis, std::move(system.spectrum.values), {}},
                       std::move(system.projection)};
  const auto bands = share(team, ceil_div(basis.size, kWeightBand), [&](Index i) {
    const Range band = overlap({i * kWeightBand, (i + 1) * kWeightBand}, {0, basis.size});
    return log_weights_at(std::span(gauss.rule.points).subspan(band.begin, band.size()), basis,
                          matrix->matrix());
  });
  team.each([&] {
    for (const auto& band : bands)
      std::ranges::copy(band, std::back_inserter(gauss.rule.log_weights));
    // The last polynomial is positive at x = 1, and changes sign between any two nodes.
    for (Index j = 0; j < basis.size; ++j) {
      if ((system.spectrum.bottom[j] > 0) == (j % 2 == 0)) continue;
      gauss.circuit.negate(gauss.circuit.outputs()[j]);
    }
  });
  return gauss;
}

}  // namespace sagitta
