// In fftw3_omp, fftw_make_planner_thread_safe does nothing. A classic grid has many ring lengths
// for FFTW, which a plan's threads make at once.

#include <fftw3.h>

#include <cmath>
#include <iostream>

#include "sagitta/sphere.hpp"

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  // Without a call of its own, the host would not keep that library.
  sagitta::Index wrong = fftw_init_threads() == 0 ? 1 : 0;
  try {
    for (const char* name : {"N80", "N160", "N320", "N640"}) {
      const sagitta::SpherePlan plan(sagitta::Grid::parse(name), 1, MPI_COMM_SELF,
                                     {.threads = 4, .fft = sagitta::Fft::fftw});
      auto spectral = plan.make_spectral(1);
      auto values = plan.make_values(1);
      spectral(0, 0) = 7;
      plan.synthesize(spectral, values);
      for (sagitta::Index i = 0; i < values.size(); ++i)
        wrong += std::abs(values(0, i) - 7) < 3e-15 ? 0 : 1;
    }
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    wrong = 1;
  }
  MPI_Finalize();
  return wrong == 0 ? 0 : 1;
}
