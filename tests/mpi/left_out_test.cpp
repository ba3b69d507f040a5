// What a build says when it is asked for a library that it is without.

#include <cstdlib>

#include "mpi/world.hpp"
#include "sagitta/sagitta.hpp"

namespace sagitta {
namespace {

[[maybe_unused]] auto plan_on(MPI_Comm comm, const Options& options = {}) {
  return [=] { const SpherePlan plan(Grid::parse("F4"), 7, comm, options); };
}

#ifndef SAGITTA_FFTW
TEST(LeftOut, FftwIsRefusedAsTheFft) {
  for (const bool lazy : {false, true})
    EXPECT_THAT(plan_on(MPI_COMM_SELF, {.fft = Fft::fftw, .lazy = lazy}),
                fails_with("built with FFTW"));
}
#endif

#ifndef SAGITTA_FFTW_MPI
TEST(LeftOut, FftwIsRefusedAsTheExchange) {
  EXPECT_THAT(plan_on(MPI_COMM_SELF, {.exchange = Exchange::fftw}),
              fails_with("FFTW's MPI library"));
}
#endif

#ifdef SAGITTA_WITHOUT_MPI
TEST(LeftOut, TheWorldIsALoneRank) {
  const SpherePlan plan(Grid::parse("F4"), 7, MPI_COMM_WORLD);
  EXPECT_EQ(plan.spectral_size(), 36);
  EXPECT_THAT(plan_on(MPI_COMM_NULL), fails_with("MPI_COMM_NULL"));
  EXPECT_THAT(plan_on(12345), fails_with("built without MPI"));
}

TEST(LeftOut, TheWorldIsRefusedToOneOfSeveralRanks) {
  for (const char* variable : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    setenv(variable, "2", 1);
    EXPECT_THAT(plan_on(MPI_COMM_WORLD), fails_with("one of several ranks"));
    EXPECT_NO_THROW(plan_on(MPI_COMM_SELF)());
    unsetenv(variable);
  }
}
#endif

}  // namespace
}  // namespace sagitta
