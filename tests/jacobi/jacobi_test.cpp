#include "sagitta/jacobi.hpp"

#include "cli/measure/domain_reference.hpp"
#include "mpi/world.hpp"
#include "numeric/reference.hpp"

namespace sagitta::reference {
namespace {

using cli::reference::JacobiPolynomials;

const std::vector<Jacobi> kWeights{{0, 0},       {-0.5, -0.5}, {0.25, -0.25}, {-0.999, -0.9999},
                                   {-0.3, -0.7}, {30.5, 2},    {1, 45}};

std::vector<double> random_series(Index size) {
  const Vector series = Random(size).vector(size);
  return {series.begin(), series.end()};
}

/// A series at some nodes of a rule for its weight, times the roots of their weights and of
/// (1-x)^more.alpha (1+x)^more.beta.
Vector on_nodes(const std::vector<double>& series, Jacobi weight, Index nodes, Jacobi more = {},
                Jacobi own = {-1, -1}) {
  const JacobiPolynomials rule(weight.alpha, weight.beta, nodes);
  const JacobiPolynomials basis(own.alpha > -1 ? own.alpha : Long{weight.alpha} + more.alpha,
                                own.alpha > -1 ? own.beta : Long{weight.beta} + more.beta,
                                ssize(series));
  Vector values;
  for (Index i = 0; i < nodes; i += i + 2 < nodes ? std::min(1 + nodes / 25, nodes - 1 - i) : 1) {
    const auto [place, log_weight] = rule.node(i);
    const Vector p = basis.at(
        place,
        (log_weight + more.alpha * log(place.one_minus_x) + more.beta * log(place.one_plus_x)) / 2);
    values.push_back(std::inner_product(p.begin(), p.end(), series.begin(), Long{0}));
  }
  return values;
}

TEST(WeightedConnection, KeepsTheFunctionAndProjectsBack) {
  for (const Jacobi to : kWeights) {
    for (const auto& [j, k, size] : {std::array{0, 0, 5}, {1, 0, 1}, {0, 3, 20}, {11, 30, 340}}) {
      for (const ConnectionMethod method : {ConnectionMethod::sweeps, ConnectionMethod::arrows}) {
        SCOPED_TRACE(testing::Message() << to.alpha << ", " << to.beta << ", " << j << ", " << k);
        const LinearMap map =
            weighted_connection({to.alpha + 2 * j, to.beta + 2 * k}, to, size, method);
        const std::vector<double> series = random_series(size);
        const std::vector<double> lowered = map.apply(series);
        ASSERT_EQ(ssize(lowered), size + j + k);
        EXPECT_LE(relative_error(on_nodes(lowered, to, map.rows()),
                                 on_nodes(series, to, map.rows(), {2.0 * j, 2.0 * k})),
                  4e-15);
        EXPECT_LE(relative_error(map.transposed().apply(lowered), series), 5e-15);
        EXPECT_EQ(map.bytes() > 16 * map.rows(), method == ConnectionMethod::arrows && j + k > 0);
      }
    }
  }
}

TEST(JacobiConversion, KeepsThePolynomial) {
  for (const auto& [from, to] : {std::pair<Jacobi, Jacobi>{{0, 0}, {0.3, -0.6}},
                                 {{-0.5, -0.5}, {0.5, 1.5}},
                                 {{2.25, 0.5}, {-0.9, 3}},
                                 {{-0.999, 0}, {-0.3, -0.7}},
                                 {{40, 3}, {39.5, 3.25}},
                                 {{1, 2}, {1, 2}}}) {
    for (const Index size : {1, 2, 400}) {
      SCOPED_TRACE(testing::Message() << from.alpha << " to " << to.alpha << ", " << size);
      const std::vector<double> series = random_series(size);
      const std::vector<double> converted = jacobi_conversion(from, to, size).apply(series);
      EXPECT_LE(relative_error(on_nodes(converted, to, size), on_nodes(series, to, size, {}, from)),
                1.5e-15);
    }
  }
}

TEST(JacobiConversion, ReachesChebyshevSeriesAndBack) {
  for (const Jacobi weight : {Jacobi{0, 0}, {0.5, -0.8}, {-0.5, -0.5}}) {
    const Index size = 300;
    const std::vector<double> series = random_series(size);
    const std::vector<double> chebyshev = jacobi_to_chebyshev(weight, size).apply(series);
    Vector got;
    Vector expected;
    for (const Long t : {Long(0.003), Long(0.4), Long(1.7), Long(3.14)}) {
      const Vector p = JacobiPolynomials(weight.alpha, weight.beta, size)
                           .at({2 * pow(sin(t / 2), 2), 2 * pow(cos(t / 2), 2)});
      expected.push_back(std::inner_product(p.begin(), p.end(), series.begin(), Long{0}));
      got.push_back(0);
      for (Index n = 0; n < size; ++n) got.back() += chebyshev[n] * cos(n * t);
    }
    EXPECT_LE(relative_error(got, expected), 1.2e-15);
    EXPECT_LE(relative_error(chebyshev_to_jacobi(weight, size).apply(chebyshev), series), 2e-14);
  }
}

TEST(GaussJacobi, HasTheNodesWeightsAndValuesOfTheDefinition) {
  for (const Jacobi weight : kWeights) {
    for (const Index size : {1, 2, 7, 350}) {
      SCOPED_TRACE(testing::Message() << weight.alpha << ", " << weight.beta << ", " << size);
      const GaussJacobi gauss = gauss_jacobi(weight, size);
      const JacobiPolynomials basis(weight.alpha, weight.beta, size);
      const std::vector<double> series = random_series(size);
      const std::vector<double> values = gauss.synthesis.apply(series);
      for (Index i = 0; i < size; i += 1 + size / 8) {
        for (const Index node : {i, size - 1 - i}) {
          const auto [place, log_weight] = basis.node(node);
          const Vector p = basis.at(place);
          EXPECT_LE(abs(gauss.nodes[node] - (1 - place.one_minus_x)), 1.2e-16);
          EXPECT_LE(abs(gauss.weights[node] / exp(log_weight) - 1), 5e-16);
          const Long value = std::inner_product(p.begin(), p.end(), series.begin(), Long{0});
          EXPECT_LE(abs(values[node] - value) * exp(log_weight / 2), 3e-15);
        }
      }
      EXPECT_LE(relative_error(gauss.analysis.apply(values), series), 3e-15);
    }
  }
}

TEST(LinearMap, GivesEachFieldTheBitsThatItHasAlone) {
  const LinearMap map = weighted_connection({6, 2.5}, {0, 0.5}, 30);
  Fields<double> in(30, 75);
  std::ranges::copy(random_series(30 * 75), in.data());
  Fields<double> out(75, map.rows());
  map.apply({in.data(), 75, 30, 1, 75}, out, 2);
  std::vector<double> last(30);
  for (Index n = 0; n < 30; ++n) last[n] = in(n, 74);
  EXPECT_EQ(map.apply(last), std::vector(&out(74, 0), &out(74, 0) + map.rows()));
}

TEST(Jacobi, NamesBadArguments) {
  EXPECT_THAT([] { gauss_jacobi({0, -1}, 4); }, fails_with("exponent beta must be above -1"));
  EXPECT_THAT([] { jacobi_to_chebyshev({NAN, 0}, 4); }, fails_with("exponent alpha"));
  EXPECT_THAT([] { gauss_jacobi({}, 0); }, fails_with("the size must be from 1"));
  EXPECT_THAT(
      [] {
        weighted_connection({3, 0}, {}, 4);
      },
      fails_with("whole number of steps of 2, and 3 to 0 is 1.5"));
  EXPECT_THAT([] { weighted_connection({}, {0, 2}, 4); }, fails_with("lowers beta"));
  EXPECT_THAT([] { jacobi_to_chebyshev({400, 0}, 2000); }, fails_with("overflows"));
  EXPECT_THAT([] { gauss_jacobi({}, 4).synthesis.apply(std::vector<double>(5)); },
              fails_with("has the shape (1, 5)"));
}

}  // namespace
}  // namespace sagitta::reference
