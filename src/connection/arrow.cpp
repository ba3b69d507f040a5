#include "connection/arrow.hpp"

#include <algorithm>
#include <string>

#include "kernels/sweeps.hpp"

namespace sagitta {
namespace {

/// nu (nu + 1) with nu = n + (alpha + beta) / 2: the Jacobi operator's eigenvalue.
DoubleDouble eigenvalue(const JacobiBasis& basis, Index n) {
  const DoubleDouble nu = (basis.alpha + basis.beta) * 0.5 + n;
  return nu * (nu + 1);
}

/// The eigenvalues grow as squares, so the gap next to one is about its root.
double gap_next_to(double value) { return std::sqrt(std::abs(value) + 1); }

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
  const std::vector<DoubleDouble> logs = logs_at_one(basis.mirrored());
  const double largest = std::ranges::max(logs).hi;
  std::vector<double> values(basis.size);
  for (Index i = 0; i < basis.size; ++i) {
    values[i] = (i % 2 == 0 ? 1 : -1) * std::exp(std::max(logs[i].hi - largest, -100.0));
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

// Raising alpha adds sigma / (1 - x) to the Jacobi operator D, so A = B' D B + sigma.
Pencil::Entries pencil_of(const Arrow& arrow) {
  const JacobiBasis& basis = arrow.basis;
  const DoubleDouble sigma = (basis.alpha + arrow.steps) * (2 * arrow.steps);
  Pencil::Entries pencil{{}, root_of_one_minus_x(basis)};
  const auto& [diagonal, below] = pencil.b;
  for (Index n = 0; n + 1 < basis.size; ++n) {
    const DoubleDouble lower = below[n] * eigenvalue(basis, n + 1);
    pencil.a.diagonal.push_back(diagonal[n] * diagonal[n] * eigenvalue(basis, n) +
                                lower * below[n] + sigma);
    pencil.a.beside.push_back(lower * diagonal[n + 1]);
  }
  return pencil;
}

Circuit build_arrow(const Arrow& arrow, const Tuning& tuning, const Team& team) {
  const Pencil pencil(pencil_of(arrow), arrow.basis.size - arrow.steps, gap_next_to);
  Eigensystem system = divide_and_conquer(pencil, tuning, team);
  check_eigenvalues(arrow, system.spectrum.values, tuning.tolerance);
  fix_signs(arrow, tuning.tolerance, system.projection);
  return std::move(system.projection);
}

}  // namespace sagitta
