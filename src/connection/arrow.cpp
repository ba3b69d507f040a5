#include "connection/arrow.hpp"

#include <algorithm>
#include <string>

#include "eigen/pencil.hpp"
#include "panel/sweeps.hpp"

namespace sagitta {
namespace {

/// nu (nu + 1) with nu = n + (alpha + beta) / 2: the Jacobi operator's eigenvalue.
DoubleDouble eigenvalue(const JacobiBasis& basis, Index n) {
  const DoubleDouble nu = exact_sum(basis.alpha, basis.beta) * 0.5 + n;
  return nu * (nu + 1);
}

/// Raising alpha adds sigma / (1 - x) to the Jacobi operator.
Pencil pencil_of(const Arrow& arrow) {
  const DoubleDouble sigma = (DoubleDouble(arrow.basis.alpha) + arrow.steps) * (2 * arrow.steps);
  std::vector<DoubleDouble> d(arrow.basis.size);
  for (Index n = 0; n < arrow.basis.size; ++n) d[n] = eigenvalue(arrow.basis, n);
  return {{root_of_one_minus_x(arrow.basis), std::move(d), sigma}, arrow.basis.size - arrow.steps};
}

/// The wanted eigenvalues are known exactly. An error in them, relative to their gaps, is one in
/// the eigenvectors too.
void check_eigenvalues(const Arrow& arrow, const std::vector<DoubleDouble>& values,
                       double tolerance) {
  for (Index n = arrow.steps; n < arrow.basis.size; ++n) {
    const DoubleDouble exact = eigenvalue(arrow.basis, n);
    const double gap = (eigenvalue(arrow.basis, n + 1) - exact).hi;
    if (abs(values[n - arrow.steps] - exact).hi <= tolerance * gap) continue;
    throw Error("internal error: eigenvalue " + std::to_string(n) + " is wrong in an arrow of " +
                std::to_string(arrow.basis.size) + " rows");
  }
}

/// The unweighted polynomials at x = -1, scaled to at most 1. The projection takes them to those of
/// the raised basis, whose signs alternate likewise.
std::vector<double> values_at_minus_one(const JacobiBasis& basis) {
  const auto [alpha, beta, size] = basis;
  std::vector<double> values(size);  // logarithms at first
  for (Index i = 0; i + 1 < size; ++i) {
    const auto n = static_cast<double>(i);
    const double t = 2 * n + alpha + beta;
    const double ratio = i == 0 ? 1 : (t - n + 1) / (t + 1);
    const double square = (t + 3) * (n + beta + 1) * ratio / ((n + 1) * (n + alpha + 1));
    values[i + 1] = values[i] + std::log(square) / 2;
  }
  const double largest = std::ranges::max(values);
  for (Index i = 0; i < size; ++i) {
    values[i] = (i % 2 == 0 ? 1 : -1) * std::exp(std::max(values[i] - largest, -100.0));
  }
  return values;
}

/// The series 1, -1, 1, ... lowered by sweeps, in O(size steps).
std::vector<double> swept_probe(const Arrow& arrow) {
  const PanelStorage<double> storage(arrow.basis.size, 1);
  const Panel<double> panel = storage.view(1);
  panel.clear({0, arrow.basis.size});
  for (Index n = 0; arrow.steps + n < arrow.basis.size; ++n) {
    panel[arrow.steps + n][0] = n % 2 == 0 ? 1 : -1;
  }
  const std::vector<double> steps(panel.columns, static_cast<double>(arrow.steps));
  const Buffer<double> scratch(sweep_scratch(arrow.steps, panel.columns));
  sweep_down({arrow.basis, steps, panel, scratch.data()});
  std::vector<double> probe(arrow.basis.size);
  for (Index n = 0; n < arrow.basis.size; ++n) probe[n] = panel[n][0];
  return probe;
}

void fix_signs(const Arrow& arrow, double tolerance, Circuit& projection) {
  std::vector<double> image = projection.evaluate(values_at_minus_one(arrow.basis));
  // For large beta, the first of those values drown in rounding errors.
  if (std::ranges::any_of(image, [&](double x) { return std::abs(x) < std::sqrt(tolerance); })) {
    image = projection.evaluate(swept_probe(arrow));
  }
  for (Index n = 0; n < ssize(image); ++n) {
    if ((image[n] > 0) != (n % 2 == 0)) projection.negate(projection.outputs()[n]);
  }
}

}  // namespace

std::vector<Circuit> build_arrows(std::span<const Arrow> arrows, const Tuning& tuning,
                                  const Team& team) {
  std::vector<Pencil> pencils;
  std::vector<const Divisible*> problems;
  team.each([&] {
    for (const Arrow& arrow : arrows) pencils.push_back(pencil_of(arrow));
    for (const Pencil& pencil : pencils) problems.push_back(&pencil);
  });
  std::vector<Eigensystem> systems = divide_and_conquer(problems, tuning, team);
  std::vector<Circuit> projections;
  team.each([&] {
    projections.resize(arrows.size());
    parallel_for(ssize(arrows), team.threads(), [&](Index i, int) {
      check_eigenvalues(arrows[i], systems[i].spectrum.values, tuning.tolerance);
      projections[i] = std::move(systems[i].projection);
      fix_signs(arrows[i], tuning.tolerance, projections[i]);
    });
  });
  return projections;
}

}  // namespace sagitta
