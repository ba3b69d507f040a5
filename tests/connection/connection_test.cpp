#include "connection/arrow_tree.hpp"
#include "connection/evaluation.hpp"
#include "connection/legendre_fourier.hpp"
#include "eigen/tridiagonal.hpp"
#include "kernels/harness.hpp"

namespace sagitta::reference {
namespace {

Program<double> compiled(const Arrow& arrow, const Tuning& tuning) {
  return Program<double>(build_arrow(arrow, tuning, Team(1)));
}

void expect_sweeps(const Arrow& arrow, const Tuning& tuning) {
  const auto& [basis, steps] = arrow;
  SCOPED_TRACE(testing::Message() << basis.alpha.hi << ", " << basis.beta.hi << ", " << basis.size
                                  << " rows, " << steps << " steps");
  Program<double> program;
  ASSERT_NO_THROW(program = compiled(arrow, tuning));
  const Vector x = Random(1).vector(basis.size - steps);
  const Vector y = lowered(x, basis, steps);
  EXPECT_LE(relative_error(run(program, Way::transposed, x), y), 2e-15);
  EXPECT_LE(relative_error(run(program, Way::forward, y), x), 2e-15);
}

TEST(Arrow, MatchesPlainSweeps) {
  // The last three have values at -1 so graded that their signs come from the swept probe.
  for (const auto& [alpha, beta] : {std::pair{0.0, -0.5},
                                    {1.0, 0.5},
                                    {0.0, 0.0},
                                    {-0.5, -0.5},
                                    {-0.99, -0.99},
                                    {0.3, -0.3},
                                    {1000.0, 0.5},
                                    {0.0, 12.0},
                                    {3.0, 60.0},
                                    {200.0, 300.0}}) {
    for (const Index size : {2, 3, 11, 130}) {
      for (const Index steps : {Index{1}, size / 2, size - 1}) {
        expect_sweeps({{alpha, beta, size}, steps}, small_tuning());
      }
    }
  }
}

TEST(Arrow, MatchesPlainSweepsOnEveryTarget) {
  on_every_target([] { expect_sweeps({{1, -0.5, 400}, 64}, {}); });
}

TEST(SlowArrow, MatchesPlainSweepsWhenLarge) {
  expect_sweeps({{0, -0.5, 4096}, 2048}, {});
  expect_sweeps({{2048, 0.5, 3001}, 32}, {});
  expect_sweeps({{0, 40, 1500}, 300}, {});
}

void expect_almost_linear_storage(Index smallest, Index largest) {
  const auto bytes = [](Index size) {
    return compiled({{0, -0.5, size}, size / 2}, {}).footprint().bytes;
  };
  Index before = bytes(smallest);
  for (Index size = 2 * smallest; size <= largest; size *= 2) {
    const Index now = bytes(size);
    EXPECT_LE(now, 2.5 * before) << size;
    before = now;
  }
}

TEST(SlowArrow, StorageGrowsAlmostLinearly) { expect_almost_linear_storage(4096, 8192); }

/// The Fourier coefficients of each function of the chain, by a midpoint rule that is exact.
std::vector<Vector> fourier_series(LegendreChain chain, Index rows) {
  const Index nodes = rows + 1;
  const Legendre legendre(chain.order, chain.degree(rows));
  std::vector<Vector> series(rows, Vector(rows));
  for (Index node = 0; node < nodes; ++node) {
    const Long t = kLongPi * (node + Long(0.5)) / (2 * nodes);
    const Vector p = legendre.at(t);
    for (Index i = 0; i < rows; ++i) {
      const Index k = chain.degree(i);
      const Long wave = (chain.order == 0 ? cos(k * t) : sin(k * t)) * (k == 0 ? 1 : 2) / nodes;
      for (Index j = i; j < rows; ++j) series[i][j] += wave * p[chain.degree(j) - chain.order];
    }
  }
  return series;
}

TEST(LegendreFourier, MatchesQuadratureAndBackSubstitution) {
  for (const LegendreChain chain : {LegendreChain{0, 0}, {0, 1}, {1, 1}, {1, 2}}) {
    for (const Index rows : {0, 1, 2, 23, 200}) {
      SCOPED_TRACE(testing::Message()
                   << chain.order << ", " << chain.first << ", " << rows << " rows");
      const std::vector<Vector> series = fourier_series(chain, rows);
      std::vector<Vector> inverse(rows, Vector(rows));
      for (Index j = 0; j < rows; ++j) {
        for (Index i = j; i >= 0; --i) {
          Long rest = i == j ? 1 : 0;
          for (Index k = i + 1; k <= j; ++k) rest -= series[i][k] * inverse[j][k];
          inverse[j][i] = rest / series[i][i];
        }
      }
      for (const Tuning& tuning : {small_tuning(), Tuning{}}) {
        expect_matrix(
            legendre_to_fourier(chain, rows, tuning), rows,
            [&](Index i, Index j) { return series[i][j]; }, 1.1e-15);
        for (const Index kept : {rows, rows / 3}) {
          expect_matrix(
              fourier_to_legendre(chain, rows, kept, tuning), kept,
              [&](Index i, Index j) { return inverse[j][i]; }, 1.1e-15);
        }
      }
    }
  }
}

void expect_values(const JacobiBasis& basis, const std::vector<DoubleDouble>& points) {
  SCOPED_TRACE(testing::Message() << basis.alpha.hi << ", " << basis.beta.hi << ", " << basis.size
                                  << " rows");
  Evaluation evaluation{basis, points, {}};
  std::vector<Vector> functions;
  for (const DoubleDouble point : points) {
    functions.push_back(jacobi_functions(basis, widen(point)));
    const Long log_first = log_first_function(basis, widen(point));
    const Long log_unit = Tiny::kBits * log(Long(2));
    const double debt = std::max(std::floor((-log_first / log_unit).rounded()), 0.0);
    evaluation.first.push_back({exp(log_first + debt * log_unit).rounded(), debt});
  }
  for (const auto build : {build_table, build_fast_evaluation}) {
    SCOPED_TRACE(build == build_table ? "table" : "fast");
    expect_matrix(
        build(evaluation, small_tuning(), Team(1)), ssize(points),
        [&](Index i, Index n) { return functions[i][n]; }, 1.8e-15);
  }
}

TEST(Evaluation, BothFormsMatchTheRecurrence) {
  std::vector<DoubleDouble> points(101);
  for (int i = 0; i < 101; ++i) points[i] = 1 - std::cos(kPi.hi * (i + 0.5) / 101);
  on_every_target([&] {
    for (const JacobiBasis& basis : {JacobiBasis{0, -0.5, 1},
                                     {1, 0.5, 2},
                                     {0, -0.5, 150},
                                     {-0.5, -0.5, 40},
                                     {7, 12, 60},
                                     {600, 0.5, 150}}) {
      expect_values(basis, points);
    }
  });
}

TEST(Evaluation, PointsMayLieOnOrNextToTheNodes) {
  for (const JacobiBasis& basis :
       {JacobiBasis{0, 0, 1}, {0, 0, 41}, {0, -0.5, 64}, {30, 0.5, 50}}) {
    const TridiagonalProblem problem(one_minus_x(basis), 1e-4);
    const Spectrum nodes = divide_and_conquer(problem, small_tuning(), Team(1)).spectrum;
    for (const double shift : {0.0, 1e-28, -1e-17, 1e-12, -1e-7, 1e-5}) {
      SCOPED_TRACE(shift);
      std::vector<DoubleDouble> points = nodes.values;
      for (DoubleDouble& point : points) point += shift;
      expect_values(basis, points);
    }
  }
}

TEST(Skeleton, EveryOrderReachesTheLowestBasisForAnyWidth) {
  for (const Index period : {1, 2}) {
    for (Index orders = 1; orders <= 40; ++orders) {
      for (Index width = 1; width <= orders + 1; ++width) {
        const Skeleton skeleton(orders, width, period);
        std::vector<Range> users;
        for (int level = 0; level < skeleton.levels(); ++level) {
          for (const Index block : skeleton.arrows_on(level))
            users.push_back(skeleton.orders_through(block));
        }
        ASSERT_EQ(ssize(users), skeleton.blocks() - 1);
        for (Index m = 0; m < orders; ++m) {
          const Chain chain{{0, 0, orders}, m % period};
          Index block = skeleton.block_of(m);
          ASSERT_TRUE(skeleton.orders_in(block).contains(m));
          ASSERT_TRUE(skeleton.meets({m, m + 1}, chain));
          ASSERT_FALSE(skeleton.meets({m + 1, m + period}, chain));
          Index steps = (m - skeleton.orders_in(block).begin) / period;
          ASSERT_EQ(skeleton.rung_of(m) - skeleton.anchor_rung(block, chain.residue), steps);
          Index arrows = 0;
          for (; block > 0; block = Skeleton::parent(block), ++arrows) {
            if (const auto arrow = arrow_of(skeleton, block, chain)) steps += arrow->steps;
          }
          ASSERT_EQ(steps, m / period);
          ASSERT_EQ(std::ranges::count_if(users, [&](Range r) { return r.contains(m); }), arrows);
        }
      }
    }
  }
}

}  // namespace
}  // namespace sagitta::reference
