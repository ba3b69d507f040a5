// A host that never starts MPI, whose calls would abort.

#include <cmath>
#include <iostream>

#include "sagitta/sagitta.hpp"

using namespace sagitta;

namespace {

template <class Work>
bool is_refused(const Work& work) {
  try {
    work();
  } catch (const Error& error) {
    return std::string(error.what()).find("MPI") != std::string::npos;
  }
  return false;
}

bool all_works() {
  const Grid grid = Grid::parse("F8");
  bool works = is_refused([&] { const SpherePlan plan(grid, 9, MPI_COMM_WORLD); });
  for (const Route route : {Route::direct, Route::dyadic}) {
    const SpherePlan plan(grid, 9, MPI_COMM_SELF, {.route = route, .block = 2},
                          {.points = {{{100, 412}, {0, 100}}}});
    auto spectral = plan.make_spectral(1);
    auto values = plan.make_values(1);
    auto whole = plan.make_values(1);
    spectral(0, 1) = 2;
    plan.synthesize(spectral, values);
    plan.gather(values, whole);
    const double sine = std::sin(grid.latitudes()[0] * M_PI / 180);
    works = works && std::abs(whole(0, 0) - 2 * std::sqrt(3.0) * sine) < 2e-15;
    auto changed = plan.make_spectral(1);
    plan.analyze(values, spectral);
    plan.change_truncation(spectral, plan, changed);
    works = works && std::abs(plan.norms(changed)[0] - 2) < 1e-15;
  }
  const DomainPlan triangle(Domain(Domain::Shape::triangle), 4, MPI_COMM_SELF);
  return works && triangle.bytes() > 0 && is_refused([&] {
           const SpherePlan plan(grid, 9, MPI_COMM_SELF, {.exchange = Exchange::fftw});
         });
}

}  // namespace

int main() {
  try {
    return all_works() ? 0 : 1;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
