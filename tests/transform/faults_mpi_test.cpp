#include <malloc.h>

#include <fstream>
#include <numeric>

#include "mpi/watch.hpp"
#include "mpi/world.hpp"
#include "sagitta/domain.hpp"
#include "sagitta/sagitta.h"
#include "sphere/cases.hpp"

namespace sagitta::reference {
namespace {

/// Arrays that are large enough for any rank of these tests' plans.
struct Room {
  void time_step(const SpherePlan& plan) {
    const SpectralView<double> x(spectral.data(), 3, plan.spectral_size());
    const ValuesView<double> f(values.data(), 7, plan.values_size());
    plan.synthesize(as_set(x, 1, 1), as_set(f, 1, 1));
    plan.analyze(f.slice(0, 3), x);
    plan.solve_helmholtz(1, x, x);
  }

  void to_fourier(const SpherePlan& plan) {
    plan.to_fourier({spectral.data(), 1, plan.spectral_size()},
                    {&spectral(1, 0), 1, plan.fourier_size()});
  }

  Fields<Complex> spectral{3, 2000};
  Fields<double> values{7, 4000};
};

Options varied_options(Index route) {
  Options options = route_options(route, 6);
  options.threads = 2;
  options.field_sets = route % 2 == 0 ? 1 : std::min(2, make_world().size());
  options.batch_fields = 1;
  return options;
}

TEST(Allocation, TransformsAfterTheFirstMakeNone) {
  Room room;
  for (const char* name : {"O20", "latlon:21x40"}) {
    for (Index route = 0; route < kRoutes; ++route) {
      const Grid grid = Grid::parse(name);
      Options options = varied_options(route);
      if (grid.is_full() && route % 2 == 0) options.exchange = Exchange::fftw;
      const Index at_start = watch::allocations;
      const SpherePlan plan(grid, 19, MPI_COMM_WORLD, options,
                            route <= 1 ? scattered_layout(grid, 19) : Layout());
      Index before = 0;
      for (int step = 0; step < 2; ++step) {
        before = watch::allocations;
        room.time_step(plan);
        room.to_fourier(plan);
      }
      EXPECT_GT(before, at_start);
      EXPECT_EQ(watch::allocations - before, 0) << name << ", route " << route;
    }
  }
}

/// Fails one allocation of the last rank's at a time, at places that are spread over all of `work`.
template <class Work>
void expect_agreement_on_failures(Index trials, const Work& work) {
  const Communicator world = make_world();
  const bool is_victim = is_last_rank();
  work();
  std::array<Index, 1> count{-watch::allocations};
  work();
  count[0] = is_victim ? count[0] + watch::allocations : 0;
  world.reduce(count, MPI_MAX);

  const Index communicators = watch::communicators;
  std::array<Index, 1> failures{};
  for (Index trial = 0; trial < std::min(trials, count[0]); ++trial) {
    if (is_victim)
      watch::doomed_allocation = watch::allocations + count[0] * trial / std::min(trials, count[0]);
    try {
      work();
    } catch (const Error& error) {
      ++failures[0];
      EXPECT_THAT(error.what(), testing::HasSubstr("out of memory"));
    }
    watch::doomed_allocation = -1;
    ASSERT_NO_THROW(world.require_same(failures, "the failures"));
  }
  EXPECT_GT(failures[0], std::min(trials, count[0]) * 9 / 10);
  EXPECT_EQ(watch::communicators, communicators);
}

void fail_allocations(Index trials) {
  Room room;
  const Grid grid = Grid::parse("O12");
  for (const Index route : {0, 3}) {
    const Options options = varied_options(route);
    const Layout layout = route == 0 ? scattered_layout(grid, 11) : Layout();
    expect_agreement_on_failures(trials, [&] {
      const SpherePlan plan(grid, 11, MPI_COMM_WORLD, options, layout);
      room.time_step(plan);
      if (route != 0) room.to_fourier(plan);
      plan.scatter(ValuesView<const double>(&room.values(1, 0), 1, grid.points()),
                   {room.values.data(), 1, plan.values_size()});
    });
  }
  const Domain triangle(Domain::Shape::triangle);
  expect_agreement_on_failures(trials, [&] {
    const DomainPlan plan(triangle, 9, MPI_COMM_WORLD,
                          {.route = Route::dyadic, .block = 4, .threads = 2});
    const ValuesView<double> x(room.values.data(), 1, plan.spectral_part().count);
    plan.synthesize(x, {&room.values(1, 0), 1, plan.values_part().count});
    plan.to_series(x, ValuesView<double>(&room.values(1, 0), 1, plan.series_part().count));
  });
  for (const Domain& domain : {Domain(Domain::Shape::wedge), Domain(Domain::Shape::deltoid)}) {
    const Options options{.threads = 2, .field_sets = make_world().size() > 2 ? 2 : 1};
    expect_agreement_on_failures(trials, [&] {
      const DomainPlan plan(domain, 9, MPI_COMM_WORLD, options);
      const ValuesView<double> x(room.values.data(), 2, plan.spectral_part().count);
      plan.synthesize(x, {&room.values(1, 0), 2, plan.values_part().count});
    });
  }
}

TEST(Allocation, OneThatFailsIsReportedOnEveryRank) { fail_allocations(12); }

TEST(SlowAllocation, OneThatFailsAnywhereIsReportedOnEveryRank) {
  if (make_world().size() != 3) GTEST_SKIP() << "once is enough";
  const char* trials = std::getenv("SAGITTA_TRIALS");
  fail_allocations(trials != nullptr ? std::atol(trials) : 300);
}

TEST(Allocation, EveryRankGetsAHandleInCOrNoneDoes) {
  const sagitta_grid grid{"F1", 0, 0, nullptr, nullptr, nullptr};
  const auto create_and_free = [&] {
    sagitta_plan plan;
    const int status =
        sagitta_plan_create(&plan, SAGITTA_DOUBLE, &grid, 1, MPI_COMM_WORLD, nullptr);
    EXPECT_EQ(plan.id == 0, status != SAGITTA_SUCCESS);
    sagitta_plan_free(&plan);
    return status;
  };
  create_and_free();
  const Index communicators = watch::communicators;
  Index count = -watch::allocations;
  ASSERT_EQ(create_and_free(), SAGITTA_SUCCESS);
  count += watch::allocations;
  // The last allocations are the handle's own.
  for (Index from_end = 1; from_end <= 6; ++from_end) {
    if (is_last_rank()) watch::doomed_allocation = watch::allocations + count - from_end;
    EXPECT_EQ(create_and_free(), SAGITTA_REFUSED);
    EXPECT_STREQ(sagitta_error_message(), "out of memory");
  }
  watch::doomed_allocation = -1;
  EXPECT_EQ(watch::communicators, communicators);
}

TEST(Threads, AnExceptionAmongThemIsReportedOnEveryRank) {
  if (make_world().size() == 1) GTEST_SKIP() << "needs an exchange";
  const watch::NodesOf nodes(1);
  const SpherePlan plan(Grid::parse("F20"), 39, MPI_COMM_WORLD, {.threads = 1, .batch_fields = 1});
  auto spectral = random_fields<Complex>(3, plan.spectral_size(), 1);
  auto values = plan.make_values(3);
  plan.synthesize(spectral, values);
  const auto expected = flat(values);
  watch::doomed_progress = make_world().rank() == 0;
  expect_shared_error("MPI failed", [&] { plan.synthesize(spectral, values); });
  plan.synthesize(spectral, values);
  EXPECT_EQ(flat(values), expected);
}

Index mapped_segments() {
  std::ifstream maps("/proc/self/maps");
  Index count = 0;
  for (std::string line; std::getline(maps, line);)
    count += line.find("/dev/shm/sagitta-") != std::string::npos;
  return count;
}

TEST(Tables, TheRanksOfANodeHoldOneCopy) {
  const Communicator world = make_world();
  if (world.node().size() != world.size()) GTEST_SKIP() << "needs one node";
  const Index segments = mapped_segments();
  const Grid grid = Grid::parse("F64");
  const TunedPlan<double> plan(grid, 127, MPI_COMM_WORLD,
                               {.block = 64, .field_sets = world.size()});
  std::array held{plan.engine()->bytes()};
  world.reduce(held, MPI_SUM);
  EXPECT_LT(held[0], (1 + 0.05 * world.size()) * plan.used_bytes());
  EXPECT_EQ(mapped_segments() > segments, world.size() > 1);
}

TEST(SlowLeaks, NoneAfterAThousandPlansAndTenThousandTransforms) {
  if (make_world().size() != 2) GTEST_SKIP() << "once is enough";
  Room room;
  const Grid grid = Grid::parse("O20");
  const auto use_plans = [&](Index count) {
    for (Index i = 0; i < count; ++i) {
      const SpherePlan plan(grid, 19, MPI_COMM_WORLD, varied_options(i % kRoutes));
      for (int step = 0; step < 5; ++step) room.time_step(plan);
    }
  };
  const auto holdings = [] {
    return std::array<Index, 3>{mapped_segments(), watch::objects, watch::communicators};
  };
  const auto heap = [] { return static_cast<Index>(mallinfo2().uordblks + mallinfo2().hblkhd); };

  use_plans(100);
  const auto before = holdings();
  const Index bytes_before = watch::bytes_of_objects;
  std::array<Index, 10> growths{};
  for (Index& growth : growths) {
    const Index bytes = heap();
    use_plans(100);
    growth = heap() - bytes;
  }
  const auto after = holdings();
  EXPECT_EQ(after, before);
  // No container grows by a byte for each plan.
  EXPECT_LT(watch::bytes_of_objects - bytes_before, 1000);
  // The whole heap also shows aligned buffers, of at least 64 bytes each, and MPI's objects. One
  // round is excused: MPI's pools grow in steps, when more messages than ever arrive early.
  EXPECT_LT(std::reduce(growths.begin(), growths.end()) - std::ranges::max(growths), 64 * 900)
      << testing::PrintToString(growths);
}

}  // namespace
}  // namespace sagitta::reference
