#include "sagitta/jacobi_operators.hpp"

#include "cli/measure/domain_reference.hpp"
#include "mpi/world.hpp"
#include "numeric/reference.hpp"

namespace sagitta::reference {
namespace {

using cli::reference::JacobiPolynomials;
using Matrix = std::vector<Vector>;

constexpr Index kOperatorSize = 14;

/// The integrals of P(i; left) P(k; right) under a third weight, by its Gauss rule.
Matrix integrals(Jacobi left, Jacobi right, Jacobi weight, Index size = kOperatorSize + 2) {
  const JacobiPolynomials rule(weight.alpha, weight.beta, size + 1);
  Matrix matrix(size, Vector(size));
  for (Index node = 0; node <= size; ++node) {
    const auto [place, log_weight] = rule.node(node);
    const Long w = exp(log_weight);
    const Vector p = JacobiPolynomials(left.alpha, left.beta, size).at(place);
    const Vector q = JacobiPolynomials(right.alpha, right.beta, size).at(place);
    for (Index i = 0; i < size * size; ++i)
      matrix[i / size][i % size] += w * p[i / size] * q[i % size];
  }
  return matrix;
}

Jacobi plus(Jacobi weight, double alpha, double beta) {
  return {weight.alpha + alpha, weight.beta + beta};
}

double entry(const Banded& matrix, Index i, Index k) {
  return std::abs(k - i) <= 2 ? matrix.diagonals[std::abs(k - i)][std::min(i, k)] : 0;
}

template <class Exact>
void expect_upper(const Banded& matrix, const Exact& exact, double tolerance = 3e-16) {
  ASSERT_EQ(ssize(matrix.diagonals[0]), kOperatorSize);
  for (Index i = 0; i < kOperatorSize; ++i) {
    for (Index k = i; k < kOperatorSize; ++k)
      ASSERT_NEAR(entry(matrix, i, k), static_cast<double>(exact(i, k)), tolerance)
          << i << ", " << k;
  }
}

std::vector<double> column(const LinearMap& map, Index k) {
  std::vector<double> unit(map.columns());
  unit[k] = 1;
  return map.apply(unit);
}

void expect_columns(const LinearMap& map, const Matrix& exact, double tolerance) {
  for (Index k = 0; k < kOperatorSize; ++k) {
    const std::vector<double> got = column(map, k);
    Vector expected(kOperatorSize);
    for (Index i = 0; i < kOperatorSize; ++i) expected[i] = exact[i][k];
    EXPECT_LE(relative_error(Vector(got.begin(), got.end()), expected), tolerance) << k;
  }
}

TEST(Operators, MatchQuadrature) {
  for (const Jacobi w :
       {Jacobi{0, 0}, {-0.5, -0.5}, {0.25, -0.25}, {-0.875, 3}, {5, 5}, {0.125, 20.5}}) {
    SCOPED_TRACE(testing::Message() << w.alpha << ", " << w.beta);
    const bool sphere = w.alpha == w.beta && w.alpha >= 0;
    const auto operators = sphere ? JacobiOperators::of_sphere(std::llround(w.alpha), kOperatorSize)
                                  : JacobiOperators(w, kOperatorSize);
    const Jacobi up = plus(w, 1, 1);
    const Matrix m = integrals(w, w, up);
    const Matrix r = integrals(up, w, up);
    const Matrix raised_m = integrals(up, up, plus(w, 2, 2));
    expect_upper(operators.multiplication(), [&](Index i, Index k) { return m[i][k]; });
    expect_upper(operators.cholesky(), [&](Index i, Index k) { return r[i][k]; });
    expect_upper(operators.r_rt(), [&](Index i, Index k) { return raised_m[i][k]; });
    expect_upper(
        operators.r_d_rt(),
        [&](Index i, Index k) {
          Long sum = 0;
          for (Index n = 0; n < kOperatorSize + 2; ++n) {
            sum += r[i][n] * r[k][n] *
                   (sphere ? (n + w.alpha) * (n + w.alpha + 1) : n * (n + w.alpha + w.beta + 1));
          }
          return sum;
        },
        2e-14);
    expect_columns(operators.inverse_cholesky(), integrals(w, up, w), 8e-16);
    if (w.alpha > 0 && w.beta > 0) {
      expect_columns(operators.inverse_multiplication(), integrals(w, w, plus(w, -1, -1)), 8e-16);
    } else {
      EXPECT_THAT([&] { operators.inverse_multiplication(); }, fails_with("above 0"));
    }
  }
}

TEST(Operators, TheInverseHasThePapersEntriesAtOrder8000) {
  const Long m = 8000;
  const std::vector<double> got =
      column(JacobiOperators::of_sphere(8000, 8000).inverse_multiplication(), 7000);
  EXPECT_TRUE(std::ranges::all_of(got, [](double x) { return std::isfinite(x); }));
  Long ratio = 1;
  for (Index l = 7000; l > 6000; l -= 2) {
    const Long exact = sqrt((2 * l + 2 * m + 1) * (14000 + 2 * m + 1)) * ratio / (2 * m);
    ASSERT_LE(abs(got[l] / exact - 1), 1.5e-15) << l;
    ASSERT_EQ(got[l - 1], 0) << l;
    ratio *= sqrt(l * (l - 1) / ((l + 2 * m) * (l + 2 * m - 1)));
  }
}

TEST(Operators, ThePencilHasTheConnectionCoefficientsAsEigenvectors) {
  for (const Jacobi w : {Jacobi{-0.5, -0.5}, {0.25, -0.25}, {-0.875, 3}}) {
    for (const auto& [j, k] : {std::pair(1, 1), {3, 2}}) {
      const Jacobi raised = plus(w, 2 * j, 2 * k);
      const auto pencil = JacobiOperators(w, kOperatorSize).pencil(raised);
      const auto& a = pencil.a;
      const auto& b = pencil.b;
      // With u = R' v, v expands the function over 1 - x^2 in the basis that is raised by 1.
      const Matrix v = integrals(plus(w, 1, 1), raised, plus(w, j, k));
      for (Index n = 0; n < kOperatorSize + 2 - j - k; ++n) {
        Vector vector(kOperatorSize);
        for (Index i = 0; i < kOperatorSize; ++i) vector[i] = v[i][n];
        const Long value = n * (n + raised.alpha + raised.beta + 1);
        const auto shifted = [&](Index i, Index l) { return entry(a, i, l) + entry(b, i, l); };
        const auto scaled = [&](Index i, Index l) { return (value + 1) * entry(b, i, l); };
        EXPECT_LE(relative_error(times(kOperatorSize, shifted, vector),
                                 times(kOperatorSize, scaled, vector)),
                  2e-15)
            << n;
      }
    }
  }
}

TEST(Operators, TheSpheresPencilGivesTheDegreesOfTheHigherOrder) {
  const auto [a, b] = JacobiOperators::of_sphere(3, 700).pencil({43, 43});
  const std::vector<double> values = eigenpairs(a, b).values;
  // The entries are rounded to doubles, and the pencil's condition is the square of its size.
  for (Index l = 43; l < 43 + 662; ++l) ASSERT_NEAR(values[l - 43] / (l * (l + 1)), 1, 5e-16) << l;
}

}  // namespace
}  // namespace sagitta::reference
