#include <gtest/gtest.h>
#include <mpi.h>

#include <cfenv>
#include <cstdlib>

#include "kernels/simd.hpp"

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_MULTIPLE, &provided);
  testing::InitGoogleTest(&argc, argv);
  if (const char* simd = std::getenv("SAGITTA_SIMD")) sagitta::force_simd(simd);
#ifdef __GLIBC__
  // As weather models run. Threads inherit it when they start.
  if (std::getenv("SAGITTA_TRAPS") != nullptr)
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
#endif
  const int status = RUN_ALL_TESTS();
  MPI_Finalize();
  return status;
}
