// A host in which another library has FFTW's public names, as MKL has if it is linked first. Such
// wrappers keep no wisdom, and crash on a plan of FFTW's own.

#include <fftw3.h>

#include <cstdlib>
#include <iostream>

#include "sagitta/sphere.hpp"

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {
void fftw_export_wisdom(fftw_write_char_func, void*) {}
void fftw_execute_r2r(fftw_plan, double*, double*) { std::abort(); }
void fftw_destroy_plan(fftw_plan) { std::abort(); }
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

namespace {

/// Empty if it works.
std::string refusal_of(sagitta::Exchange exchange) {
  try {
    const sagitta::SpherePlan plan(sagitta::Grid::parse("F4"), 7, MPI_COMM_WORLD,
                                   {.exchange = exchange});
    auto values = plan.make_values(1);
    plan.synthesize(plan.make_spectral(1), values);
    return "";
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return error.what();
  }
}

}  // namespace

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  const bool passes = refusal_of(sagitta::Exchange::all_to_all).empty() &&
                      refusal_of(sagitta::Exchange::fftw).find("MKL") != std::string::npos;
  MPI_Finalize();
  return passes ? 0 : 1;
}
