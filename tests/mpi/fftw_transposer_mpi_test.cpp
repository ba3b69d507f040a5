#include <fftw3-mpi.h>

#include "fft/fftw.hpp"
#include "mpi/watch.hpp"
#include "mpi/world.hpp"
#include "sphere/cases.hpp"

namespace sagitta::reference {
namespace {

SpherePlan plan_with_fftw(int field_sets = 1) {
  return {Grid::parse("F8"),
          15,
          MPI_COMM_WORLD,
          {.threads = 1, .exchange = Exchange::fftw, .field_sets = field_sets, .fft = Fft::fftw}};
}

void expect_bits_of_our_exchange(const SpherePlan& plan, Index fields) {
  Options options = plan.options();
  options.exchange = Exchange::all_to_all;
  const SpherePlan ours(plan.grid(), plan.truncation(), MPI_COMM_WORLD, options);
  const auto spectral = random_fields<Complex>(fields, plan.spectral_size(), 1);
  auto values = plan.make_values(fields);
  auto expected = plan.make_values(fields);
  plan.synthesize(spectral, values);
  ours.synthesize(spectral, expected);
  EXPECT_EQ(flat(values), flat(expected)) << fields << " fields";
}

TEST(FftwExchange, AnErrorOfMpiIsThrownOnEveryRank) {
  const int ranks = make_world().size();
  if (ranks == 1) GTEST_SKIP() << "needs an exchange";
  const SpherePlan plan = plan_with_fftw(ranks >= 4 ? 2 : 1);
  const auto spectral = plan.make_spectral(4);
  auto values = plan.make_values(4);
  watch::doomed_transpose = make_world().rank() == 1;
  expect_shared_error("MPI failed", [&] { plan.synthesize(spectral, values); });
  expect_bits_of_our_exchange(plan, 4);
}

TEST(FftwExchange, HoldsNoMoreCommunicatorsAfterMoreFieldCounts) {
  const Index at_start = watch::communicators;
  {
    const SpherePlan plan = plan_with_fftw();
    for (const Index fields : {20, 1, 2, 3, 4, 5}) expect_bits_of_our_exchange(plan, fields);
    const Index held = watch::communicators;
    for (const Index fields : {6, 7, 8, 6, 9, 10, 1, 8, 20})
      expect_bits_of_our_exchange(plan, fields);
    EXPECT_EQ(watch::communicators, held);
  }
  EXPECT_EQ(watch::communicators, at_start);
}

TEST(FftwExchange, StartsAgainAfterTheHostHasCleanedUp) {
  expect_bits_of_our_exchange(plan_with_fftw(), 2);
  for (const auto clean_up : {fftw_cleanup, fftw_mpi_cleanup}) {
    if (is_last_rank()) clean_up();
    expect_bits_of_our_exchange(plan_with_fftw(), 2);
  }
}

TEST(FftwExchange, SparesAPlanThatTheHostHasMadeAfterItsCleanUp) {
  plan_with_fftw();
  fftw_cleanup();
  {
    std::array<double, 2> data{3, 1};
    const FftwPlan hosts(fftw_plan_r2r_1d(2, data.data(), data.data(), FFTW_R2HC, FFTW_ESTIMATE));
    expect_shared_error("fftw_mpi_cleanup", [] { plan_with_fftw(); });
    fftw_execute(hosts.get());
    EXPECT_THAT(data, testing::ElementsAre(4, 2));
  }
  fftw_mpi_cleanup();
  expect_bits_of_our_exchange(plan_with_fftw(), 2);
}

}  // namespace
}  // namespace sagitta::reference
