#include <cstring>

#include "mpi/world.hpp"
#include "sphere/reference.hpp"

namespace sagitta::reference {
namespace {

using DoublePlan = TunedPlan<double>;

/// Every direction's results on a rank's part of some seeded fields.
template <class Real>
struct Results {
  Results(TunedPlan<Real>& plan, Range fields)
      : values(fields.size(), plan.values_size()),
        spectral(fields.size(), plan.spectral_size()),
        fourier(fields.size(), plan.fourier_size()),
        projected(fields.size(), plan.spectral_size()) {
    const Index t = plan.local_part().truncation();
    for (const Index m : plan.local_part().orders()) {
      for (Index n = 0; n <= t; ++n) {
        frequencies.push_back(m * (t + 1) + n);
        if (n >= m) coefficients.push_back(index_of(n, m, t));
      }
    }
    for (const Range run : plan.local_part().points()) points = indices(run);
    for (Index f = 0; f < fields.size(); ++f) {
      const Series x = random_spectrum(t, fields.begin + f);
      for (Index i = 0; i < spectral.size(); ++i) spectral(f, i) = Complex(x[coefficients[i]]);
    }
    plan.synthesize(spectral, values);
    plan.to_fourier(spectral, fourier);
    plan.analyze(values, spectral);
    plan.from_fourier(fourier, projected);
  }

  Fields<Real> values;
  Fields<std::complex<Real>> spectral;
  Fields<std::complex<Real>> fourier;
  Fields<std::complex<Real>> projected;
  // The places of this rank's entries in whole fields.
  std::vector<Index> points;
  std::vector<Index> coefficients;
  std::vector<Index> frequencies;
};

template <class T>
bool same_bits(const Fields<T>& part, Index field, const Fields<T>& whole,
               const std::vector<Index>& places) {
  const std::vector<T> picked =
      pick(std::vector(whole.data(), whole.data() + whole.size()), places);
  if (picked.empty()) return part.size() == 0;
  return std::isfinite(largest_magnitude(picked)) &&
         std::memcmp(&part(field, 0), picked.data(), part.size() * sizeof(T)) == 0;
}

template <class Real>
void expect_bits_of_one_rank(TunedPlan<Real>& plan, TunedPlan<Real>& alone, Index fields) {
  const Results part(plan, {0, fields});
  for (const Index f : {Index{0}, fields - 1}) {
    const Results whole(alone, {f, f + 1});
    EXPECT_TRUE(same_bits(part.values, f, whole.values, part.points));
    EXPECT_TRUE(same_bits(part.spectral, f, whole.spectral, part.coefficients));
    EXPECT_TRUE(same_bits(part.fourier, f, whole.fourier, part.frequencies));
    EXPECT_TRUE(same_bits(part.projected, f, whole.projected, part.coefficients));
  }
}

template <class Real>
void expect_same_bits_everywhere() {
  for (const auto& [name, t] :
       {std::pair{"F1", 0}, {"latlon:4x5", 2}, {"O20", 19}, {"centred:43x90", 41}}) {
    const Grid grid = Grid::parse(name);
    for (Index route = 0; route < kRoutes; ++route) {
      SCOPED_TRACE(testing::Message() << name << ", route " << route);
      Options options = route_options(route, t / 6 + 1);
      TunedPlan<Real> alone(grid, t, MPI_COMM_SELF, options, small_tuning<Real>());
      TunedPlan<Real> plain(grid, t, MPI_COMM_WORLD, options, small_tuning<Real>());
      expect_bits_of_one_rank(plain, alone, 1);
      expect_bits_of_one_rank(plain, alone, t == 19 ? 70 : 2);
      options.threads = 2;
      options.message_limit = 4000;
      options.exchange = grid.is_full() ? Exchange::fftw : Exchange::all_to_all;
      TunedPlan<Real> other(grid, t, MPI_COMM_WORLD, options, small_tuning<Real>());
      expect_bits_of_one_rank(other, alone, 3);

      options.field_sets = std::min<int>(2 + route, make_world().size());
      options.batch_fields = 2;
      TunedPlan<Real> in_sets(grid, t, MPI_COMM_WORLD, options, small_tuning<Real>());
      expect_bits_of_one_rank(in_sets, alone, 1);
      expect_bits_of_one_rank(in_sets, alone, 13);
    }
  }
}

TEST(DoublePlan, BitsDoNotDependOnRanksThreadsBatchesOrMessages) {
  expect_same_bits_everywhere<double>();
}

TEST(DoublePlan, NorDoTheyInSinglePrecision) { expect_same_bits_everywhere<float>(); }

TEST(DoublePlan, ARankHoldsOnlyTheArrowsThatItsOrdersPass) {
  constexpr Index t = 63;
  const Grid grid = Grid::parse("F32");
  const DoublePlan plan(grid, t, MPI_COMM_WORLD, route_options(0, 8));
  const Skeleton skeleton = plan.choices().skeleton();
  Index expected = DoublePlan(grid, t, MPI_COMM_SELF, route_options(1, 0)).used_bytes();
  for (const Chain& chain : plan.choices().bases().chains()) {
    std::vector<bool> passed(skeleton.blocks());
    for (const Index order : plan.local_part().orders()) {
      for (const Index m : {order, std::abs(order - 1)}) {  // as a scalar, and as a wind
        for (Index j = m / 8; j > 0 && m % 2 == chain.residue; j &= j - 1) passed[j] = true;
      }
    }
    for (Index j = 1; j < skeleton.blocks(); ++j) {
      const std::optional<Arrow> arrow = arrow_of(skeleton, j, chain);
      if (!passed[j] || !arrow) continue;
      expected += Program<double>(build_arrow(*arrow, {}, Team(1))).footprint().bytes;
    }
  }
  EXPECT_EQ(plan.used_bytes(), expected);
}

TEST(DoublePlan, ArgumentsThatDifferBetweenRanksThrowEverywhere) {
  if (make_world().size() == 1) GTEST_SKIP() << "needs two ranks";
  const Index odd = is_last_rank() ? 1 : 0;
  const auto plan = [](const char* grid, Index t, Options options) {
    return [=] { const SpherePlan made(Grid::parse(grid), t, MPI_COMM_WORLD, options); };
  };
  expect_shared_error("truncation", plan("F4", 5 + odd, {}));
  expect_shared_error("truncation", plan("F4", 5 - 9 * odd, {}));
  expect_shared_error("grid", plan(odd ? "O4" : "F4", 3, {}));
  expect_shared_error("grid", plan(odd ? "centred:8x16" : "F4", 3, {}));
  expect_shared_error("options", plan("F4", 5, {.block = 2 + odd}));
  expect_shared_error("message limit", plan("F4", 5, {.message_limit = 4000 + odd}));

  const SpherePlan good(Grid::parse("F4"), 7, MPI_COMM_WORLD);
  auto spectral = good.make_spectral(1 + odd);
  auto values = good.make_values(1 + odd);
  expect_shared_error("number of fields", [&] { good.synthesize(spectral, values); });
  spectral = good.make_spectral(1);
  values = good.make_values(1);
  expect_shared_error("the call", [&] {
    odd ? good.analyze(values, spectral) : good.synthesize(spectral, values);
  });
}

TEST(DoublePlan, ARefusedCallThrowsEverywhereAndLeavesThePlanUsable) {
  const Grid grid = Grid::parse("F4");
  DoublePlan alone(grid, 7, MPI_COMM_SELF, route_options(0, 2));
  DoublePlan plan(grid, 7, MPI_COMM_WORLD, route_options(0, 2));
  Fields<Complex> spectral(1, plan.spectral_size());
  Fields<double> values(1, plan.values_size() + (is_last_rank() ? 1 : 0));
  expect_shared_error("shape", [&] { plan.synthesize(spectral, values); });
  expect_shared_error("shape", [&] { plan.analyze(values, spectral); });
  expect_bits_of_one_rank(plan, alone, 2);

  constexpr Index many = Index{1} << 40;  // views of the same field
  expect_shared_error("memory", [&] {
    plan.synthesize({spectral.data(), many, plan.spectral_size(), 0, 1},
                    {values.data(), many, plan.values_size(), 0, 1});
  });
  expect_bits_of_one_rank(plan, alone, 2);
}

TEST(DoublePlan, ATruncationBeyondTheGridServesSynthesisOnly) {
  const Grid grid = Grid::parse("F4");
  const SpherePlan plan(grid, 8, MPI_COMM_WORLD);
  auto spectral = plan.make_spectral(1);
  auto values = plan.make_values(1);
  expect_shared_error("highest truncation is 7", [&] { plan.analyze(values, spectral); });
  if (!plan.orders().empty() && plan.orders().front() == 0) spectral(0, 0) = 3;
  plan.synthesize(spectral, values);
  for (Index i = 0; i < values.size(); ++i) EXPECT_NEAR(values(0, i), 3, 4.5e-16);
}

TEST(DoublePlan, OrGivesTheQuadratureIfAliasingIsAllowed) {
  const Grid grid = Grid::parse("gauss:6x30");
  const auto values = random_fields<double>(1, grid.points(), 3);
  const Vector f(values.data(), values.data() + values.size());
  for (Index route = 0; route < kRoutes; ++route) {
    Options options = route_options(route, 3);
    options.allow_aliasing = true;
    const SpherePlan plan(grid, 9, MPI_COMM_SELF, options);
    EXPECT_LE(relative_error(analyzed(plan, f), direct_analysis(grid, 9, f, RingLimit::none)),
              1e-15);
  }
}

TEST(DoublePlan, APlanThatMemoryCannotHoldThrowsEverywhere) {
  const Grid grid = Grid::parse("centred:400000x800000");
  expect_shared_error(
      "memory", [&] { const SpherePlan plan(grid, 399999, MPI_COMM_WORLD, route_options(1, 0)); });
}

}  // namespace
}  // namespace sagitta::reference
