#include "sphere/diagnostics.hpp"

#include "mpi/world.hpp"
#include "sphere/cases.hpp"

// The Python tests compare each diagnostic with its analytic field.

namespace sagitta::reference {
namespace {

TEST(Diagnostics, HaveTheSameBitsOnAnyRanksAndWhenWantedTwice) {
  using enum Diagnostic;
  const Grid grid = Grid::parse("latlon:13x24");
  const auto whole = random_fields<Complex>(5, 78, 1);
  const auto derived = [&](const SpherePlan& plan, const std::vector<Diagnostic>& wanted) {
    auto spectral = plan.make_spectral(5);
    plan.scatter(whole, spectral);
    auto values = plan.make_values(2 * ssize(wanted));
    std::vector<ValuesView<double>> results;
    for (Index i = 0; i < ssize(wanted); ++i) results.push_back(values.slice(2 * i, 2));
    derive<double>(plan, as_set(spectral.slice(0, 5), 1, 2), wanted, results, kEarthRotation);
    Fields<double> first_two(4, grid.points());
    plan.gather(values.slice(0, 4), first_two);
    return flat(first_two);
  };
  const auto shared =
      derived({grid, 11, MPI_COMM_WORLD, {.threads = 2}, scattered_layout(grid, 11)},
              {rws, absvo, absvo, udiv, rws});
  if (make_world().rank() != 0) return;
  EXPECT_EQ(shared, derived({grid, 11, MPI_COMM_SELF}, {rws, absvo}));
}

TEST(Diagnostics, RefuseAMissingInputUnlessTheResultHasNoFields) {
  const SpherePlan plan(Grid::parse("F2"), 3, MPI_COMM_WORLD);
  const auto vorticity = plan.make_spectral(1);
  auto values = plan.make_values(1);
  const auto fill = [&](ValuesView<double> result) {
    derive<double>(plan, {.vorticity = vorticity}, diagnostics_named("RWS"), {&result, 1}, 1);
  };
  expect_shared_error("rws needs the divergence", [&] { fill(values); });
  EXPECT_NO_THROW(fill({}));
}

}  // namespace
}  // namespace sagitta::reference
