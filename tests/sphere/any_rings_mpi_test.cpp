#include "sphere/any_rings.hpp"

#include <set>

#include "mpi/world.hpp"

namespace sagitta::reference {
namespace {

/// Whole fields after a synthesis of scalars, pairs and derivatives, and after its adjoint.
template <class Real>
auto there_and_back(const BasicSpherePlan<Real>& plan, Index whole_size) {
  constexpr Index n = 3;
  auto spectra = random_fields<std::complex<Real>>(3 * n, whole_size, 1);
  Fields<Real> values(7 * n, plan.grid().points());
  auto x = plan.make_spectral(3 * n);
  auto f = plan.make_values(7 * n);
  plan.scatter(spectra, x);
  plan.synthesize(as_set(x.slice(0, 3 * n), n, n), as_set(f.slice(0, 7 * n), n, n));
  plan.synthesize_adjoint(as_set(f.slice(0, 7 * n), n, n), as_set(x.slice(0, 3 * n), n, n));
  plan.gather(f, values);
  plan.gather(x, spectra);
  return std::pair(flat(values), flat(spectra));
}

template <class Real>
void expect_same_bits(const Grid& grid, Options options, Index way) {
  constexpr Index t = 19;
  const Communicator world = make_world();
  const BasicSpherePlan<Real> alone(grid, t, MPI_COMM_SELF, options);
  options.threads = 2;
  options.field_sets = way == 1 ? std::min(world.size(), 2) : 1;
  options.batch_fields = 4;
  Layout layout;
  if (way == 2) layout = scattered_layout(grid, options.max_order < 0 ? t : options.max_order);
  const BasicSpherePlan<Real> shared(grid, t, MPI_COMM_WORLD, options, layout);
  const auto got = there_and_back(shared, alone.spectral_size());
  if (world.rank() == 0) {
    EXPECT_TRUE(got == there_and_back(alone, alone.spectral_size()));
  }

  const std::vector<Location> places = grid.locations();
  const std::vector<double> latitudes = grid.latitudes();
  std::set<double> of_points;
  std::set<double> of_rings;
  for (const IndexRun run : shared.points()) {
    for (Index i = 0; i < run.count; ++i) of_points.insert(places[run.first + i].latitude);
  }
  for (const Index ring : shared.rings()) of_rings.insert(latitudes[ring]);
  EXPECT_EQ(of_rings, of_points);
}

TEST(AnyRingsOnRanks, GiveTheSameBitsWithAnyLayoutSpinAndHighestOrder) {
  Index seed = 0;
  for (const Grid& grid :
       {Grid::parse("H3"), Grid::parse("H8:nested"), Grid::parse("H1:nested"), unruly_rings(14, 1),
        unruly_rings(5, 2), Grid::window(12, {60, -180}, {-24, 180})}) {
    for (Index way = 0; way < 3; ++way) {
      Random random(++seed);
      Options options = route_options(seed % kRoutes, 3 + seed % 4);
      options.spin = std::array{0, 2, 11}[random.below(3)];
      options.max_order = std::array{-1, -1, 0, 7}[random.below(4)];
      SCOPED_TRACE(grid.name() + ", case " + std::to_string(seed));
      seed % 2 == 0 ? expect_same_bits<double>(grid, options, way)
                    : expect_same_bits<float>(grid, options, way);
    }
  }
}

TEST(AnyRingsOnRanks, MustBeTheSameOnAll) {
  if (make_world().size() == 1) GTEST_SKIP() << "one rank cannot differ";
  const bool odd = is_last_rank();
  expect_shared_error("the grid", [&] {
    SpherePlan(Grid({{10, 8}, {odd ? -20.0 : -21.0, 8}}), 3, MPI_COMM_WORLD);
  });
  expect_shared_error(
      "the grid", [&] { SpherePlan(Grid::parse(odd ? "H2" : "H2:nested"), 3, MPI_COMM_WORLD); });
  expect_shared_error("the options", [&] {
    SpherePlan(Grid::parse("H2"), 3, MPI_COMM_WORLD, {.max_order = odd ? 1 : 2});
  });
  expect_shared_error("the options", [&] {
    SpherePlan(Grid::parse("H2"), 3, MPI_COMM_WORLD, {.spin = odd ? 1 : 2});
  });
}

}  // namespace
}  // namespace sagitta::reference
