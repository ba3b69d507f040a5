#include "mpi/watch.hpp"
#include "mpi/world.hpp"
#include "sphere/cases.hpp"

namespace sagitta::reference {
namespace {

constexpr Index kScalars = 2;
constexpr Index kWinds = 3;
constexpr Index kSeries = kScalars + 2 * kWinds;
constexpr Index kArrays = 3 * kScalars + 4 * kWinds;

/// Arrays as a Fortran model has them: spec(fields, 2 size) and gp(nproma, fields, blocks).
template <class Real>
struct HostArrays {
  static constexpr Index kNproma = 7;

  explicit HostArrays(const BasicSpherePlan<Real>& plan)
      : spec(2 * kSeries * plan.spectral_size()),
        gp(kArrays * round_up(plan.values_size(), kNproma)),
        spectral(SpectralView<Real>::from_parts(spec.data(), kSeries, plan.spectral_size(), 1,
                                                2 * kSeries, kSeries)),
        values(ValuesView<Real>(gp.data(), kArrays, plan.values_size(), kNproma, 1)
                   .in_blocks(kNproma, kNproma * kArrays)) {}

  std::vector<Real> spec;
  std::vector<Real> gp;
  SpectralView<Real> spectral;
  ValuesView<Real> values;
};

/// Compares a rank's parts with whole fields by the layout's own lists, and then by gathering.
template <class Real>
void expect_parts_of(const BasicSpherePlan<Real>& plan, const HostArrays<Real>& host,
                     const Fields<std::complex<Real>>& spectral, const Fields<Real>& values) {
  Index k = 0;
  for (const Index m : plan.orders()) {
    for (Index n = m; n <= plan.truncation(); ++n, ++k) {
      EXPECT_EQ(host.spectral.get(3, k), spectral(3, index_of(n, m, plan.truncation())));
    }
  }
  k = 0;
  for (const auto [first, count] : plan.points()) {
    for (Index j = 0; j < count; ++j, ++k) {
      EXPECT_EQ(host.gp[(k / 7 * kArrays + 3) * 7 + k % 7], values(3, first + j));
    }
  }
  const int root = make_world().size() - 1;
  Fields<std::complex<Real>> whole_spectral(is_last_rank() ? kSeries : 0, spectral.size());
  Fields<Real> whole_values(is_last_rank() ? kArrays : 0, values.size());
  plan.gather(host.spectral, whole_spectral, root);
  plan.gather(host.values, whole_values, root);
  EXPECT_TRUE(!is_last_rank() || flat(whole_spectral) == flat(spectral));
  EXPECT_TRUE(!is_last_rank() || flat(whole_values) == flat(values));
}

template <class Real>
void expect_bits_of_one_rank(const Grid& grid, Index t, Options options, const Layout& layout) {
  const int sets = std::exchange(options.field_sets, 1);
  const BasicSpherePlan<Real> alone(grid, t, MPI_COMM_SELF, options);
  options.field_sets = sets;
  options.threads = 2;
  options.message_limit = 4000;
  options.batch_fields = 1 + t % 2;
  if (grid.is_full() && options.route == Route::dyadic) options.exchange = Exchange::fftw;
  const BasicSpherePlan<Real> plan(grid, t, MPI_COMM_WORLD, options, layout);
  auto spectral = random_fields<std::complex<Real>>(kSeries, alone.spectral_size(), 1);
  auto values = random_fields<Real>(kArrays, grid.points(), 2);
  const HostArrays host(plan);
  plan.scatter(spectral, host.spectral);
  plan.scatter(values, host.values);
  const auto on_both = [&](Map map, const auto& call) {
    call(alone, as_set<Real>(spectral, kScalars, kWinds),
         as_set<Real>(values, kScalars, kWinds, map));
    call(plan, as_set(host.spectral, kScalars, kWinds), as_set(host.values, kScalars, kWinds, map));
    expect_parts_of(plan, host, spectral, values);
  };
  on_both(Map::analysis, [](auto& one, auto x, auto f) { one.analyze(f, x); });
  on_both(Map::synthesis, [](auto& one, auto x, auto f) { one.synthesize(x, f); });
  on_both(Map::analysis, [](auto& one, auto x, auto f) { one.analyze_adjoint(x, f); });
  on_both(Map::synthesis, [](auto& one, auto x, auto f) { one.synthesize_adjoint(f, x); });
  EXPECT_EQ(flat(plan.power_spectra(host.spectral)), flat(alone.power_spectra(spectral)));
}

TEST(Layout, NoneChangesTheBitsOfAnyTransform) {
  const Communicator world = make_world();
  Index route = 0;
  for (const auto& [name, t] : {std::pair{"F1", 0}, {"O12", 11}, {"latlon:20x39", 18}}) {
    const Grid grid = Grid::parse(name);
    const Layout zigzag{zigzag_orders(t, world.rank(), world.size())};
    for (const Layout& layout : {Layout(), zigzag, scattered_layout(grid, t)}) {
      SCOPED_TRACE(testing::Message() << name << ", case " << route);
      constexpr std::array kNodeRanks{1, 2, 8};
      const watch::NodesOf nodes(kNodeRanks[(route + route / 3) % 3]);
      expect_bits_of_one_rank<double>(grid, t, route_options(route % kRoutes, 3), layout);
      expect_bits_of_one_rank<float>(grid, t, route_options(++route % kRoutes, 1), layout);
      Options in_sets = route_options(route % kRoutes, 3);
      in_sets.field_sets = std::min<int>(2 + route % 2, world.size());
      expect_bits_of_one_rank<double>(grid, t, in_sets, layout);
    }
  }
}

TEST(Layout, NorDoLongPiecesOfRings) {
  const Communicator world = make_world();
  const Grid grid = Grid::parse("gauss:6x1001");
  Layout sectors{.points = std::vector<IndexRun>()};
  for (Index ring = 0; ring < grid.rings(); ++ring) {
    const Range own =
        part_of({grid.ring_offset(ring), grid.ring_offset(ring + 1)}, world.rank(), world.size());
    sectors.points->push_back({own.begin, own.size()});
  }
  expect_bits_of_one_rank<double>(grid, 5, route_options(2, 3), sectors);
  expect_bits_of_one_rank<float>(grid, 4, route_options(2, 3), sectors);
}

TEST(SingleExchange, GivesTheSameBitsOnAnyRanks) {
  for (const int node : {1, 2}) {
    const watch::NodesOf nodes(node);
    const Grid grid = Grid::parse("O12");
    const Options options{.exchange = Exchange::single,
                          .field_sets = std::min(node, make_world().size())};
    expect_bits_of_one_rank<double>(grid, 11, options, scattered_layout(grid, 11));
  }
}

TEST(SingleExchange, RoundsOnceToSinglePrecision) {
  const auto results = [](Exchange exchange) {
    const SpherePlan plan(Grid::parse("O48"), 47, MPI_COMM_WORLD, {.exchange = exchange});
    auto spectral = random_fields<Complex>(3, plan.spectral_size(), 1);
    auto values = plan.make_values(3);
    plan.synthesize(spectral, values);
    plan.analyze(random_fields<double>(3, plan.values_size(), 2), spectral);
    return std::pair(flat(values), flat(spectral));
  };
  const auto exact = results(Exchange::all_to_all);
  const auto rounded = results(Exchange::single);
  const auto of_one_rounding = testing::AllOf(testing::Gt(1.5e-8), testing::Lt(4e-8));
  EXPECT_THAT(relative_error(rounded.first, exact.first), of_one_rounding);
  EXPECT_THAT(relative_error(rounded.second, exact.second), of_one_rounding);
}

TEST(SingleExchange, IsTheUsualOneInSinglePrecision) {
  const BasicSpherePlan<float> plan(Grid::parse("F4"), 7, MPI_COMM_WORLD,
                                    {.exchange = Exchange::single});
  EXPECT_EQ(plan.options().exchange, Exchange::all_to_all);
}

TEST(Layout, TheZigZagTurnsAtEachEnd) {
  EXPECT_THAT(zigzag_orders(12, 0, 3), testing::ElementsAre(0, 5, 6, 11, 12));
  EXPECT_THAT(zigzag_orders(12, 2, 3), testing::ElementsAre(2, 3, 8, 9));
  EXPECT_THROW(zigzag_orders(12, 3, 3), Error);
}

TEST(Layout, QueriesTellWhatWasAskedFor) {
  const Grid grid = Grid::parse("F2");
  using Runs = std::vector<IndexRun>;
  for (const Runs& runs : {Runs{{0, 32}}, Runs{{17, 15}, {0, 17}}}) {
    const SpherePlan plan(
        grid, 2, MPI_COMM_WORLD, {},
        is_last_rank() ? Layout{{{2, 0, 1}}, runs} : Layout{std::vector<Index>(), Runs()});
    EXPECT_THAT(std::vector(plan.points().begin(), plan.points().end()),
                is_last_rank() ? runs : Runs());
    EXPECT_EQ(plan.rings().size(), is_last_rank() ? 4U : 0U);
    EXPECT_EQ(plan.spectral_size(), is_last_rank() ? 6 : 0);
    EXPECT_TRUE(!is_last_rank() || plan.orders().front() == 2);
  }
}

TEST(Layout, OneThatIsNoPartitionThrowsEverywhere) {
  const auto with = [](const Layout& last) {
    Layout others;
    if (last.orders) others.orders.emplace();
    if (last.points) others.points.emplace();
    return [=] {
      const SpherePlan plan(Grid::parse("F2"), 2, MPI_COMM_WORLD, {},
                            is_last_rank() ? last : others);
    };
  };
  using Runs = std::vector<IndexRun>;
  expect_shared_error("no rank holds order 1", with({{{0, 2}}}));
  expect_shared_error("order 2 is held twice", with({{{0, 2, 1, 2}}}));
  expect_shared_error("asks for order 3", with({{{0, 1, 2, 3}}}));
  expect_shared_error("no rank holds point 31", with({.points = Runs{{0, 31}}}));
  expect_shared_error("point 5 is held twice", with({.points = Runs{{0, 32}, {5, 1}}}));
  expect_shared_error("the grid has 32", with({.points = Runs{{0, 33}}}));
  if (make_world().size() == 1) return;
  expect_shared_error("which lists", [] {
    const SpherePlan plan(Grid::parse("F2"), 2, MPI_COMM_WORLD, {},
                          is_last_rank() ? Layout{{{0, 1, 2}}} : Layout());
  });
}

TEST(Layout, PlansOnSeveralCommunicatorsLiveSideBySide) {
  const Communicator world = make_world();
  const std::optional<Communicator> half = world.split(world.rank() % 2);
  const SpherePlan on_all(Grid::parse("F4"), 7, world.get());
  const SpherePlan on_half(Grid::parse("O9"), 4 + world.rank() % 2, half->get());
  for (const SpherePlan* plan : {&on_half, &on_all, &on_half}) {
    auto spectral = plan->make_spectral(1);
    auto values = plan->make_values(1);
    std::fill_n(values.data(), values.size(), 3);
    plan->analyze(values, spectral);
    EXPECT_NEAR(plan->norms(spectral)[0], 3, 4.5e-16);
  }
  if (world.size() == 1) return;
  auto from = on_all.make_spectral(1);
  auto to = on_half.make_spectral(1);
  expect_shared_error("different ranks", [&] { on_all.change_truncation(from, on_half, to); });
}

TEST(Layout, RefusedCallsLeaveTheArraysAsTheyWere) {
  const SpherePlan plan(Grid::parse("F4"), 7, MPI_COMM_WORLD);
  auto spectral = random_fields<Complex>(2, plan.spectral_size(), 1);
  auto values = random_fields<double>(2, plan.values_size(), 2);
  const auto before = std::pair(flat(spectral), flat(values));
  const Index odd = is_last_rank() ? 1 : 0;
  expect_shared_error("shape", [&] {
    plan.synthesize({.vorticity = spectral}, {.u = values, .v = values.slice(0, 2 - odd)});
  });
  expect_shared_error("shape", [&] { plan.laplacian(spectral, spectral.slice(0, 2 - odd)); });
  expect_shared_error("whole array", [&] { plan.scatter(ValuesView<double>(), values); });
  expect_shared_error("the root is", [&] { plan.gather(values, values, -1); });
  if (make_world().size() > 1) {
    expect_shared_error("disagree", [&] { plan.solve_helmholtz(1e12 * odd, spectral, spectral); });
    expect_shared_error("disagree", [&] {
      plan.synthesize({.scalars = spectral}, odd ? ValuesSet<double>{.scalars = values}
                                                 : ValuesSet<double>{.scalars_east = values});
    });
    expect_shared_error("disagree", [&] {
      odd ? plan.laplacian(spectral, spectral) : plan.analyze(values, spectral);
    });
  }
  EXPECT_EQ(std::pair(flat(spectral), flat(values)), before);
}

}  // namespace
}  // namespace sagitta::reference
