#include "mpi/world.hpp"
#include "plane/cases.hpp"

namespace sagitta::reference {
namespace {

void expect_same_part(const Array& whole, const Array& own, IndexRun part) {
  for (Index field = 0; field < whole.fields; ++field) {
    for (Index i = part.first; i < part.first + part.count; ++i)
      ASSERT_EQ(own.at(field, i), whole.at(field, i)) << i;
  }
  std::array<Index, 1> count{part.count};
  make_world().reduce(count, MPI_SUM);
  EXPECT_EQ(count[0], whole.size);
}

void expect_same_bits(const Domain& domain, Index degree, Options options, Index fields) {
  SCOPED_TRACE(title(domain, degree));
  const DomainPlan shared(domain, degree, MPI_COMM_WORLD, options);
  options.threads = 1;
  options.exchange = Exchange::automatic;
  const DomainPlan alone(domain, degree, MPI_COMM_SELF, options);
  const auto results = [&](const DomainPlan& plan) {
    Array spectral = random_spectral(plan, fields);
    Array values = values_for(plan, fields).randomize(1);
    std::array made{values_for(plan, fields), spectral_for(plan, fields), series_for(plan, fields)};
    plan.synthesize(spectral.in(plan.spectral_part()), made[0].real(plan.values_part()));
    plan.analyze(values.real(plan.values_part()), made[1].out(plan.spectral_part()));
    if (made[2].size > 0)
      plan.to_series(spectral.in(plan.spectral_part()), made[2].out(plan.series_part()));
    return made;
  };
  const auto own = results(shared);
  const auto whole = results(alone);
  expect_same_part(whole[0], own[0], shared.values_part());
  expect_same_part(whole[1], own[1], shared.spectral_part());
  expect_same_part(whole[2], own[2], shared.series_part());
}

TEST(SlowDomainRanks, EveryDegreeUpTo40HasTheSameBits) {
  for (const Domain& domain : every_domain()) {
    for (Index degree = 0; degree <= 40; ++degree)
      expect_same_bits(domain, degree, {.threads = 1}, 1);
  }
}

TEST(DomainRanks, GroupsThreadsAndExchangesChangeNoBit) {
  for (const Domain& domain : every_domain()) {
    expect_same_bits(domain, 2, {.route = Route::dyadic, .block = 1, .threads = 1}, 1);
    expect_same_bits(domain, 37,
                     {.route = Route::dyadic, .block = 5, .threads = 2, .exchange = Exchange::fftw},
                     3);
    expect_same_bits(domain, 29,
                     {.route = Route::direct,
                      .block = 16,
                      .anchor_form = AnchorForm::fast,
                      .threads = 1,
                      .message_limit = 1000},
                     21);
  }
}

TEST(SlowDomainRanks, StructuredArrowsHaveTheSameBits) {
  expect_same_bits(every_domain()[1], 400, {.route = Route::dyadic, .block = 100, .threads = 1}, 1);
}

TEST(DomainRanks, BadArgumentsAreNamedOnAllRanks) {
  const Domain triangle(Shape::triangle);
  expect_shared_error("exponent b must be above -1", [] { Domain(Shape::triangle, {0, -1}); });
  expect_shared_error("has 1 exponent, not 2", [] { Domain(Shape::disk, {0, 0}); });
  expect_shared_error("-0.5 or 0.5", [] { Domain(Shape::deltoid, {0}); });
  expect_shared_error("degenerate", [] {
    Domain(Shape::triangle, {}, {{0, 0}, {0.1, 0.3}, {0.3, 0.9}});
  });
  expect_shared_error("has 7 coefficients: degree 2 has 6", [&] { triangle.truncation_of(7); });
  expect_shared_error("has no grid gauss:3x9", [] {
    DomainPlan(Domain(Shape::wedge), 4, MPI_COMM_WORLD, {}, DomainGrid{3, 9});
  });
  expect_shared_error("too large for this size",
                      [] { DomainPlan(Domain(Shape::triangle, {1e5}), 40, MPI_COMM_WORLD); });
  for (const Options& options : {Options{.max_order = 2}, Options{.spin = 2}}) {
    expect_shared_error("sphere only", [&] { DomainPlan(triangle, 4, MPI_COMM_WORLD, options); });
  }
  if (make_world().size() > 1) {
    expect_shared_error("the domain and its weight", [] {
      DomainPlan(Domain(Shape::disk, {is_last_rank() ? 1.0 : 0}), 4, MPI_COMM_WORLD);
    });
  }

  const DomainPlan plan(triangle, 9, MPI_COMM_WORLD, {}, DomainGrid{9, 10});
  Fields<double> spectral(1, plan.spectral_part().count);
  Fields<double> values(1, plan.values_part().count);
  Fields<double> wrong(1, values.size() + (is_last_rank() ? 1 : 0));
  Fields<std::complex<double>> complex(1, spectral.size());
  expect_shared_error("the values array has the shape", [&] { plan.synthesize(spectral, wrong); });
  expect_shared_error("must be real", [&] { plan.synthesize(complex, values); });
  expect_shared_error("analysis on it reaches T8", [&] { plan.analyze(values, spectral); });
  expect_shared_error("no Chebyshev series", [&] {
    DomainPlan(Domain(Shape::wedge), 4, MPI_COMM_WORLD).to_series(spectral, values);
  });
}

}  // namespace
}  // namespace sagitta::reference
