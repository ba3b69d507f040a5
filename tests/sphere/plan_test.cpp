#include "mpi/world.hpp"
#include "sphere/reference.hpp"

namespace sagitta::reference {
namespace {

class Plan : public testing::TestWithParam<Index> {
 protected:
  static constexpr Index kT = 19;
  const SpherePlan plan{Grid::parse("O20"), kT, MPI_COMM_SELF, route_options(GetParam(), 6)};
};

INSTANTIATE_TEST_SUITE_P(Routes, Plan, testing::Range<Index>(0, kRoutes));

TEST_P(Plan, TheImaginaryPartOfOrderZeroIsIgnoredAndComesOutZero) {
  Series x = random_spectrum(kT);
  const Vector f = synthesized(plan, x);
  for (Index n = 0; n <= kT; ++n) x[n] = {x[n].real(), n % 2 == 0 ? 1e30 : NAN};
  EXPECT_TRUE(synthesized(plan, x) == f);
  x = analyzed(plan, Random(1).vector(plan.values_size()));
  for (Index n = 0; n <= kT; ++n) EXPECT_EQ(x[n].imag(), 0);
}

TEST_P(Plan, ZerosGiveZerosEvenAfterACallWithNaN) {
  const Vector values(plan.values_size());
  const Series spectral(plan.spectral_size());
  analyzed(plan, Vector(values.size(), NAN));
  EXPECT_TRUE(synthesized(plan, spectral) == values);
  synthesized(plan, Series(spectral.size(), {NAN, NAN}));
  EXPECT_TRUE(analyzed(plan, values) == spectral);
}

/// Two fields in a larger array: unaligned, with gaps, interleaved, or backwards.
template <class View, class T>
View laid_out(std::vector<T>& memory, int layout, Index size) {
  memory.assign(6 * size + 8, T{-7});
  if (layout == 0) return {&memory[1], 2, size, size + 1, 1};
  if (layout == 1) return {&memory[3], 2, size, 1, 3};
  return {&memory[4 * size], 2, size, -2 * size, -1};
}

TEST_P(Plan, StridedAndUnalignedViewsGiveTheSameBits) {
  for (int layout = 0; layout < 3; ++layout) {
    SCOPED_TRACE(layout);
    std::vector<Complex> spectral_memory;
    std::vector<double> values_memory;
    const auto spectral =
        laid_out<SpectralView<double>>(spectral_memory, layout, plan.spectral_size());
    const auto values = laid_out<ValuesView<double>>(values_memory, layout, plan.values_size());
    const std::array x{random_spectrum(kT, 0), random_spectrum(kT, 1)};
    for (Index i = 0; i < 2 * spectral.size(); ++i)
      spectral.set(i % 2, i / 2, Complex(x[i % 2][i / 2]));
    plan.synthesize(spectral, values);
    plan.analyze(values, spectral);
    for (Index field = 0; field < 2; ++field) {
      const Vector f = synthesized(plan, x[field]);
      const Series back = analyzed(plan, f);
      for (Index i = 0; i < values.size(); ++i) ASSERT_EQ(values(field, i), f[i]);
      for (Index i = 0; i < spectral.size(); ++i)
        ASSERT_EQ(spectral.get(field, i), Complex(back[i]));
    }
    EXPECT_EQ(std::ranges::count(values_memory, -7), ssize(values_memory) - 2 * values.size());
    EXPECT_EQ(std::ranges::count(spectral_memory, Complex(-7)),
              ssize(spectral_memory) - 2 * spectral.size());
  }
}

TEST_P(Plan, TakesZeroFields) {
  auto spectral = plan.make_spectral(0);
  auto values = plan.make_values(0);
  auto fourier = plan.make_fourier(0);
  EXPECT_NO_THROW(plan.synthesize(spectral, values));
  EXPECT_NO_THROW(plan.analyze(values, spectral));
  EXPECT_NO_THROW(plan.to_fourier(spectral, fourier));
  EXPECT_NO_THROW(plan.from_fourier(fourier, spectral));
}

TEST(PlanArguments, WrongShapesAreNamed) {
  const SpherePlan plan(Grid::parse("F2"), 3, MPI_COMM_SELF);
  auto spectral = plan.make_spectral(2);
  auto values = plan.make_values(1);
  Fields<Complex> wrong(1, 11);
  EXPECT_THAT([&] { plan.synthesize(spectral, values); },
              fails_with("values array has the shape (1, 32)"));
  EXPECT_THAT([&] { plan.analyze(values, wrong); }, fails_with("needs (1, 10)"));
  EXPECT_THAT([&] { plan.to_fourier(spectral, wrong); }, fails_with("needs (2, 16)"));
  EXPECT_THAT([&] { plan.from_fourier(wrong, spectral); }, fails_with("Fourier array"));
  EXPECT_THAT([&] { plan.synthesize(spectral, {nullptr, 2, 32}); }, fails_with("null pointer"));
}

TEST(PlanArguments, ThoseThatMakeNoPlanAreNamed) {
  const auto plan = [](Index truncation, int ranks, Options options) {
    return [=] { describe_plan(Grid::parse("O8"), truncation, ranks, options); };
  };
  EXPECT_THAT(plan(-1, 1, {}), fails_with("truncation"));
  EXPECT_THAT(plan(7, 0, {}), fails_with("ranks"));
  EXPECT_THAT(plan(7, 1, {.block = -1}), fails_with("block"));
  EXPECT_THAT(plan(7, 1, {.threads = -1}), fails_with("threads"));
  EXPECT_THAT(plan(7, 1, {.route = Route::givens, .block = 2}), fails_with("givens"));
  EXPECT_THAT(plan(7, 1, {.route = Route::dyadic, .anchor_form = AnchorForm::fast}),
              fails_with("anchor"));
  EXPECT_THAT(plan(7, 1, {.exchange = Exchange::fftw}), fails_with("full grid"));
}

void expect_partition(const std::vector<Range>& parts, Index size) {
  Index next = 0;
  for (const Range part : parts) {
    ASSERT_EQ(part.begin, next);
    ASSERT_GE(part.size(), 0);
    next = part.end;
  }
  EXPECT_EQ(next, size);
}

TEST(PlanChoices, PlansForTenThousandRanks) {
  const Grid grid = Grid::parse("O8000");
  for (const Index route : {0, 2, 3}) {
    const Options options = route_options(route, 64);
    const PlanChoices plan = choices_for(grid, 7999, 10000, options);
    ASSERT_EQ(plan.distribution.orders.size(), 10000U);
    expect_partition(plan.distribution.orders, 8000);
    expect_partition(plan.distribution.rings, 16000);
    for (int rank = 0; rank < 10000; ++rank) {
      const double for_rings = plan.geometry->fft_bytes(plan.distribution.rings[rank], 8);
      ASSERT_EQ(plan.bytes_on(rank) == for_rings, plan.distribution.orders[rank].empty());
      ASSERT_LT(plan.bytes_on(rank), plan.estimate.bytes / 10);
    }
    const std::string report = describe_plan(grid, 7999, 10000, options);
    EXPECT_THAT(report, testing::HasSubstr("10000 ranks"));
    EXPECT_THAT(report, testing::HasSubstr(route == 0 ? "4096->0" : "Anchors"));
    EXPECT_LT(std::ranges::count(report, '\n'), 300);
  }
}

}  // namespace
}  // namespace sagitta::reference
