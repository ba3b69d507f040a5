#include <thread>

#include "mpi/world.hpp"
#include "sagitta/domain.hpp"
#include "sphere/reference.hpp"
#include "support/threads.hpp"

#ifdef SAGITTA_FFTW
#include "fft/fftw.hpp"
#endif

namespace sagitta::reference {
namespace {

class HostThreads : public testing::Test {
 protected:
  void SetUp() override {
    int level = 0;
    MPI_Query_thread(&level);
    if (level < MPI_THREAD_MULTIPLE) GTEST_SKIP() << "this MPI has no MPI_THREAD_MULTIPLE";
  }

  template <class Work>
  static void on_threads(int count, const Work& work) {
    std::vector<std::jthread> threads;
    threads.reserve(count);
    for (int i = 0; i < count; ++i) threads.emplace_back(work, i);
  }

  static constexpr Index kT = 23;
  const Grid grid = Grid::parse("O24");
  const SpherePlan plan{grid, kT, MPI_COMM_SELF, {.threads = 2}};
  const std::array<Vector, 3> expected{synthesized(plan, random_spectrum(kT, 0)),
                                       synthesized(plan, random_spectrum(kT, 1)),
                                       synthesized(plan, random_spectrum(kT, 2))};
};

TEST_F(HostThreads, ShareAPlanOnOneRank) {
  on_threads(3, [&](int i) {
    for (int turn = 0; turn < 20; ++turn)
      EXPECT_TRUE(synthesized(plan, random_spectrum(kT, i)) == expected[i]);
  });
}

TEST_F(HostThreads, MakeAndUseTheirOwnPlansWhileTheHostUsesFftw) {
  const std::array comms{Communicator(MPI_COMM_SELF, 8), Communicator(MPI_COMM_SELF, 8)};
  on_threads(3, [&](int i) {
#ifdef SAGITTA_FFTW
    std::vector<double> data(400);
    for (int length = 100; i == 2 && length < 400; ++length) {
      EXPECT_TRUE(
          FftwPlan(fftw_plan_r2r_1d(length, data.data(), data.data(), FFTW_R2HC, FFTW_ESTIMATE)));
    }
#endif
    for (int turn = 0; i < 2 && turn < 5; ++turn) {
      const SpherePlan own(grid, kT, comms[i].get(), {.threads = 2});
      EXPECT_TRUE(synthesized(own, random_spectrum(kT, i)) == expected[i]);
    }
  });
}

TEST_F(HostThreads, OptionsTellTheThreadsOfACallFromAParallelRegion) {
  const DomainPlan disk(Domain(Domain::Shape::disk), 4, MPI_COMM_SELF, {.threads = 2});
  const auto expect_threads = [&](int threads) {
    parallel_for(2, 2, [&](Index i, int) {
      EXPECT_EQ(plan.options().threads, threads);
      EXPECT_EQ(disk.options().threads, threads);
      EXPECT_TRUE(synthesized(plan, random_spectrum(kT, i)) == expected[i]);
    });
  };
#ifdef _OPENMP
  const int levels = omp_get_max_active_levels();
  omp_set_max_active_levels(2);
  expect_threads(2);
  omp_set_max_active_levels(1);
#endif
  expect_threads(1);
  EXPECT_EQ(plan.options().threads, 2);
#ifdef _OPENMP
  omp_set_max_active_levels(levels);
#endif
}

TEST(MovedPlan, SaysThatItIsEmpty) {
  std::array plans{SpherePlan(Grid::parse("F1"), 1, MPI_COMM_SELF)};
  const SpherePlan taken = std::move(plans[0]);
  EXPECT_THAT([&] { plans[0].spectral_size(); }, fails_with("moved from"));
  EXPECT_EQ(taken.spectral_size(), 3);
}

}  // namespace
}  // namespace sagitta::reference
