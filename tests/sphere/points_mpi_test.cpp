#include "mpi/world.hpp"
#include "sphere/scattered.hpp"

namespace sagitta::reference {
namespace {

/// An uneven part of one list. If there are more than two ranks, the second gets none.
Range own_points(Index count) {
  const Communicator world = make_world();
  const auto first = [&](Index rank) {
    if (rank == 1 && world.size() > 2) ++rank;
    return count * rank * rank / (world.size() * world.size());
  };
  return {first(world.rank()), first(world.rank() + 1)};
}

template <class Real>
Fields<Real> points_from(const Fields<Real>& whole, Range some) {
  Fields<Real> part(whole.fields(), some.size());
  for (Index f = 0; f < part.fields(); ++f) {
    for (Index i = 0; i < part.size(); ++i) part(f, i) = whole(f, some.begin + i);
  }
  return part;
}

/// Against one rank, on one thread, with one field at a time.
template <class Real>
void expect_same_bits_at_points(const std::vector<Location>& points, Index t, double tolerance,
                                Options options, const Layout& layout = {}) {
  SCOPED_TRACE(testing::Message() << 'T' << t << ", " << points.size() << " points");
  constexpr Index scalars = 5;
  constexpr Index winds = 3;
  const Options lone{
      .route = options.route, .block = options.block, .threads = 1, .batch_fields = 1};
  const BasicPointPlan<Real> alone(points, t, MPI_COMM_SELF, tolerance, lone);
  auto spectral = random_fields<std::complex<Real>>(scalars + 2 * winds, alone.spectral_size(), 1);
  auto values = alone.make_values(3 * scalars + 2 * winds);

  const Range own = own_points(ssize(points));
  const auto part = std::span(points).subspan(own.begin, own.size());
  const BasicPointPlan<Real> plan(part, t, MPI_COMM_WORLD, tolerance, options, layout);
  auto own_spectral = orders_from(spectral, t, plan.orders());
  auto own_values = plan.make_values(values.fields());
  const auto synthesize = [](const auto& by, auto& from, auto& to) {
    by.synthesize(as_set<Real>(from, scalars, winds), at_points_set<Real>(to, scalars, winds));
  };
  const auto adjoint = [](const auto& by, auto& from, auto& to) {
    by.synthesize_adjoint(at_points_set<Real>(from, scalars, winds),
                          as_set<Real>(to, scalars, winds));
  };
  synthesize(alone, spectral, values);
  synthesize(plan, own_spectral, own_values);
  EXPECT_TRUE(flat(own_values) == flat(points_from(values, own)));

  values = random_fields<Real>(values.fields(), values.size(), 2);
  own_values = points_from(values, own);
  adjoint(alone, values, spectral);
  adjoint(plan, own_values, own_spectral);
  EXPECT_TRUE(flat(own_spectral) == flat(orders_from(spectral, t, plan.orders())));
}

TEST(PointsOnRanks, HaveTheSameBits) {
  std::vector<Location> points = even_points(3000);
  std::ranges::copy(awkward_points(), points.begin() + 700);
  expect_same_bits_at_points<double>(points, 3, 0, {.threads = 2, .lazy = true});
  expect_same_bits_at_points<double>(points, 66, 1e-10, {.block = 16, .threads = 3});
  expect_same_bits_at_points<float>(points, 50, 0, {.threads = 1, .message_limit = 1000});
  const Layout orders{.orders = scattered_layout(Grid::parse("F1"), 35).orders};
  expect_same_bits_at_points<double>(points, 35, 1e-4, {.threads = 1, .batch_fields = 3}, orders);
  const int sets = std::min(make_world().size(), 2);
  expect_same_bits_at_points<double>(points, 35, 0, {.threads = 1, .field_sets = sets});
}

TEST(PointsOnRanks, MayAllLieInOnePlace) {
  std::vector<Location> points = even_points(2000);
  for (Location& point : points) point = {point.latitude / 30, point.longitude / 100 - 2};
  expect_same_bits_at_points<double>(points, 63, 1e-6, {.threads = 2});
  expect_same_bits_at_points<double>({{-90, 0}}, 35, 1e-6, {.threads = 1});
}

TEST(PointsOnRanks, RefuseABadPlanTogether) {
  const auto refused = [](const char* text, Location point, double tolerance = 0, Index t = 4,
                          const Layout& layout = {}) {
    const std::array points{Location{}, is_last_rank() ? point : Location{}};
    expect_shared_error(text, [&] { PointPlan(points, t, MPI_COMM_WORLD, tolerance, {}, layout); });
  };
  refused("latitude of point 1", {90.000001, 0});
  refused("from -90 to 90 degrees, not nan", {NAN, 0});
  refused("longitude of point 1", {0, NAN});
  refused("must be finite, not inf", {0, INFINITY});
  for (const double tolerance : {-1e-9, 1.0, double{NAN}}) {
    refused("the tolerance must be", {}, is_last_rank() ? tolerance : 0);
  }
  refused("the truncation must be", {}, 0, -1);
  refused("but no points", {}, 0, 4, {.points = std::vector<IndexRun>()});
  if (make_world().size() == 1) return;
  refused("disagree on the tolerance", {}, is_last_rank() ? 1e-3 : 1e-9);
  refused("disagree on the truncation", {}, 0, is_last_rank() ? 4 : 400);
  expect_shared_error("spread fields", [] {
    PointPlan({}, 4, MPI_COMM_WORLD, 0, {.field_sets = 2, .spread_fields = true});
  });
}

TEST(PointsOnRanks, RefuseABadCallTogether) {
  const PointPlan plan(even_points(3), 4, MPI_COMM_WORLD);
  auto x = random_fields<Complex>(2, plan.spectral_size(), 0);
  const std::vector<Complex> before = flat(x);
  auto values = plan.make_values(2);
  Fields<double> wrong(2, is_last_rank() ? 4 : 3);
  expect_shared_error("values array has the shape (2, 4)",
                      [&] { plan.synthesize_adjoint({.scalars = wrong}, {.scalars = x}); });
  expect_shared_error("v array has the shape (1, 3)", [&] {
    plan.synthesize({.vorticity = x}, {.u = values, .v = values.slice(0, 1)});
  });
  expect_shared_error("u array has the shape (2, 3)", [&] { plan.synthesize({}, {.u = values}); });
  expect_shared_error("lacks u or v", [&] { plan.synthesize({.divergence = x}, {}); });
  expect_shared_error("no u_east", [&] { plan.synthesize({.divergence = x}, {.u_east = values}); });
  expect_shared_error("no derivatives", [&] {
    PointPlan(even_points(3), 4, MPI_COMM_WORLD, 0, {.spin = 2})
        .synthesize({.scalars = x}, {.scalars_north = values});
  });
  if (make_world().size() > 1) {
    expect_shared_error("disagree on the call", [&] {
      is_last_rank() ? plan.synthesize({.scalars = x}, {.scalars = values})
                     : plan.synthesize_adjoint({.scalars = values}, {.scalars = x});
    });
  }
  EXPECT_EQ(flat(x), before);
  EXPECT_NO_THROW(plan.synthesize({.scalars = x}, {.scalars = values}));
}

}  // namespace
}  // namespace sagitta::reference
