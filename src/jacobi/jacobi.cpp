#include "sagitta/jacobi.hpp"

#include "connection/arrow.hpp"
#include "connection/costs.hpp"
#include "jacobi/arguments.hpp"
#include "jacobi/conversions.hpp"

namespace sagitta {
namespace {

Index steps_between(const std::string& name, double from, double to) {
  const double steps = std::round((from - to) / 2);
  const double rounding = 1e-15 * std::max({std::abs(from), std::abs(to), 1.0});
  if (steps >= 0 && std::abs(from - to - 2 * steps) <= rounding) return std::llround(steps);
  throw Error("a connection lowers " + name + " by a whole number of steps of 2, and " +
              in_full(from) + " to " + in_full(to) + " is " + in_full((from - to) / 2) + " steps");
}

Pipeline lowering(const Arrow& arrow, ConnectionMethod method) {
  if (arrow.steps == 0) return Pipeline(arrow.basis.size);
  if (method == ConnectionMethod::automatic) {
    const Prices prices({}, sizeof(double));
    const double rows = arrow.basis.size;
    const bool few = prices.sweep_time(rows - arrow.steps / 2.0, arrow.steps, 64) <
                     Prices::kSmallProducts * prices.arrow(rows, false).flops;
    method = few ? ConnectionMethod::sweeps : ConnectionMethod::arrows;
  }
  if (method == ConnectionMethod::sweeps) return Pipeline::sweeps(arrow.basis, arrow.steps);
  return Pipeline(build_arrow(arrow, {}, default_team())).transposed();
}

/// x -> -x.
Pipeline mirror(Index size) {
  std::vector<double> signs(size);
  for (Index n = 0; n < size; ++n) signs[n] = n % 2 == 0 ? 1 : -1;
  return Pipeline::diagonal(std::move(signs));
}

}  // namespace

LinearMap weighted_connection(Jacobi from, Jacobi to, Index size, ConnectionMethod method) {
  checked_basis(from, size);
  const JacobiBasis low = checked_basis(to, size);
  const Index j = steps_between("alpha", from.alpha, to.alpha);
  const Index k = steps_between("beta", from.beta, to.beta);
  const Pipeline first = lowering({{low.alpha, low.beta + 2 * k, size + j}, j}, method);
  if (k == 0) return first;
  return first.then(mirror(size + j))
      .then(lowering({{low.beta, low.alpha, size + j + k}, k}, method))
      .then(mirror(size + j + k));
}

LinearMap jacobi_conversion(Jacobi from, Jacobi to, Index size) {
  return conversion(Polynomials::of(checked_basis(from, size)),
                    Polynomials::of(checked_basis(to, size)), {});
}

LinearMap jacobi_to_chebyshev(Jacobi from, Index size) {
  const JacobiBasis basis = checked_basis(from, size);
  return conversion(Polynomials::of(basis), Polynomials::waves(0, 0, size), {});
}

LinearMap chebyshev_to_jacobi(Jacobi to, Index size) {
  const JacobiBasis basis = checked_basis(to, size);
  return conversion(Polynomials::waves(0, 0, size), Polynomials::of(basis), {});
}

GaussJacobi gauss_jacobi(Jacobi weight, Index size) {
  auto [rule, circuit] = build_gauss_transform(checked_basis(weight, size), {}, default_team());
  std::ranges::reverse(circuit.outputs());
  std::ranges::reverse(rule.points);
  std::ranges::reverse(rule.log_weights);
  const Roots roots(rule.log_weights, 1);
  const Pipeline orthogonal(circuit);
  GaussJacobi gauss{{},
                    {},
                    orthogonal.then(Pipeline::diagonal(roots.inverse)),
                    Pipeline::diagonal(roots.plain).then(orthogonal.transposed())};
  for (Index i = 0; i < size; ++i) {
    if (rule.log_weights[i].hi > 700)
      throw Error("the weight's exponents are too far apart: the weights would overflow");
    gauss.nodes.push_back((1 - rule.points[i]).hi);
    gauss.weights.push_back(rule.log_weights[i].hi < -700 ? 0 : exp(rule.log_weights[i]).hi);
  }
  return gauss;
}

}  // namespace sagitta
