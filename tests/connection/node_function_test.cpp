#include "connection/node_function.hpp"

#include "connection/gauss_jacobi.hpp"
#include "kernels/harness.hpp"

namespace sagitta::reference {
namespace {

TEST(NodeFunction, AgreesWithTheRecurrenceFarBeyondDoublePrecision) {
  for (const JacobiBasis& basis : {JacobiBasis{0.0, -0.5, 300},
                                   {-0.9, 7.25, 120},
                                   {25.0, 0.5, 90},
                                   {3000.0, 0.5, 200},
                                   {400.0, 900.0, 40}}) {
    SCOPED_TRACE(basis.alpha.hi);
    const GaussRule rule = build_gauss_transform(basis, {}, Team(1)).rule;
    const Tridiagonal recurrence = one_minus_x(basis);
    const NodeFunction function(basis, recurrence, rule.points);
    ASSERT_GE(function.nodes().size(), basis.size - 26);

    std::vector<NodeFunction::Place> places;
    std::vector<DoubleDouble> points;
    std::vector<Tiny> first;
    for (const Index j : indices(function.nodes())) {
      const DoubleDouble offset = (rule.points[j + (j % 2 == 0 ? 1 : -1)] - rule.points[j]) * 0.45;
      const DoubleDouble log_weight = log_weight_function(
          basis.alpha, basis.beta, points.emplace_back(rule.points[j] + offset));
      places.push_back(
          {j, offset, first.emplace_back(Tiny::from_log((log_weight - log_mass(basis)) / 2 + 3))});
    }
    const std::vector<DoubleDouble> values = function.at(places);
    const std::vector<Tail> tails = run_recurrence(recurrence, points, first, {});
    for (Index i = 0; i < ssize(values); ++i)
      EXPECT_LE(abs(values[i] / tails[i].after - 1).hi, 1e-18) << i;

    DoubleDouble mass;
    for (const DoubleDouble log_weight : rule.log_weights)
      mass += exp(log_weight - log_mass(basis));
    EXPECT_LE(abs(mass - 1).hi, 1e-16);
  }
}

}  // namespace
}  // namespace sagitta::reference
