#include "mpi/world.hpp"
#include "sphere/scattered.hpp"

namespace sagitta::reference {
namespace {

/// Against one rank, on one thread, with one field at a time. The input's fields vary fastest.
template <class Real>
void expect_same_rotation(Index t, const EulerAngles& angles, Options options,
                          const Layout& layout = {}) {
  SCOPED_TRACE(testing::Message() << 'T' << t << ", theta " << angles.theta);
  const Grid grid = Grid::parse("F2");
  options.lazy = true;
  const BasicSpherePlan<Real> alone(grid, t, MPI_COMM_SELF, {.threads = 1, .lazy = true});
  const BasicSpherePlan<Real> plan(grid, t, MPI_COMM_WORLD, options, layout);
  const int set = options.spread_fields ? make_world().rank() % options.field_sets : 0;
  const Index fields = 11 - 10 * set;
  auto whole = random_fields<std::complex<Real>>(fields, alone.spectral_size(), set);
  auto own = orders_from(whole, t, plan.orders());
  for (Index f = 0; f < fields; ++f) alone.rotate(angles, whole.slice(f, 1), whole.slice(f, 1));

  std::vector<Real> parts(2 * fields * own.size());
  const auto in =
      SpectralView<Real>::from_parts(parts.data(), fields, own.size(), 1, 2 * fields, fields);
  for (Index i = 0; i < fields * own.size(); ++i) {
    in.set(i % fields, i / fields, own(i % fields, i / fields));
  }
  plan.rotate(angles, in, own);
  EXPECT_TRUE(flat(own) == flat(orders_from(whole, t, plan.orders())));
}

TEST(RotationOnRanks, HasTheSameBits) {
  const int sets = std::min(make_world().size(), 2);
  for (const EulerAngles angles : {EulerAngles{20, 75.5, -3}, EulerAngles{20, 0, -3}}) {
    const Layout orders{.orders = scattered_layout(Grid::parse("F2"), 45).orders};
    expect_same_rotation<double>(0, angles, {.threads = 1});
    expect_same_rotation<double>(2, angles, {.threads = 2});
    expect_same_rotation<double>(45, angles, {.threads = 3}, orders);
    expect_same_rotation<float>(30, angles, {.threads = 1, .message_limit = 200});
    expect_same_rotation<double>(20, angles, {.threads = 1, .field_sets = sets});
    expect_same_rotation<double>(20, angles,
                                 {.threads = 1, .field_sets = sets, .spread_fields = true});
  }
}

TEST(RotationOnRanks, RefusesBadArgumentsTogether) {
  const SpherePlan plan(Grid::parse("F2"), 8, MPI_COMM_WORLD, {.lazy = true, .max_order = 7});
  auto x = random_fields<Complex>(2, plan.spectral_size(), 0);
  const std::vector<Complex> before = flat(x);
  const double bad = is_last_rank() ? NAN : 0;
  expect_shared_error("must be finite, not nan", [&] { plan.rotate({bad, 0, 0}, x, x); });
  expect_shared_error("must be finite, not inf", [&] { plan.rotate({0, INFINITY, 0}, x, x); });
  expect_shared_error("needs all orders up to 8", [&] { plan.rotate({0, 1, 0}, x, x); });
  expect_shared_error("output array", [&] { plan.rotate({}, x, x.slice(0, 1)); });
  if (make_world().size() > 1) {
    expect_shared_error("disagree", [&] { plan.rotate({is_last_rank() ? 1.0 : 2.0, 0, 0}, x, x); });
  }
  EXPECT_EQ(flat(x), before);
}

}  // namespace
}  // namespace sagitta::reference
