#include "sphere/cases.hpp"

namespace sagitta::reference {
namespace {

Long dot(const Fields<double>& a, const Fields<double>& b, Index /*truncation*/) {
  Long sum = 0;
  for (Index k = 0; k < a.fields() * a.size(); ++k) sum += Long{a.data()[k]} * b.data()[k];
  return sum;
}

/// Order 0 comes first, and counts once.
Long dot(const Fields<Complex>& a, const Fields<Complex>& b, Index truncation) {
  Long sum = 0;
  for (Index field = 0; field < a.fields(); ++field) {
    for (Index k = 0; k < a.size(); ++k) {
      const LongComplex x = a(field, k);
      const LongComplex y = b(field, k);
      sum += k <= truncation ? x.real() * y.real() : 2 * (x * conj(y)).real();
    }
  }
  return sum;
}

/// Expects <down(x), y> = <x, up(y)>.
template <class T, class Down, class Up>
void expect_adjoints(Index t, Fields<Complex> x, Fields<T> y, const Down& down, const Up& up) {
  Fields<T> down_x(y.fields(), y.size());
  // An adjoint overwrites.
  Fields<Complex> up_y = random_fields<Complex>(x.fields(), x.size(), 3);
  down(x, down_x);
  up(y, up_y);
  const Long size = sqrt(dot(down_x, down_x, t) * dot(y, y, t) / (y.fields() * y.size()));
  EXPECT_LE(abs(dot(down_x, y, t) - dot(x, up_y, t)), (t < 100 ? 4.5e-15 : 1e-14) * size);
  for (Index k = 0; k < up_y.fields() * (t + 1); ++k)
    EXPECT_EQ(up_y(k / (t + 1), k % (t + 1)).imag(), 0);
}

void expect_all_adjoints(const Grid& grid, Index t, Options options) {
  SCOPED_TRACE(testing::Message() << 'T' << t << " on " << grid.name() << ", route "
                                  << static_cast<int>(options.route) << ", block "
                                  << options.block);
  options.radius = 1 + t;
  const SpherePlan plan(grid, t, MPI_COMM_SELF, options);
  const auto x = random_fields<Complex>(4, plan.spectral_size(), 1);
  const auto spectral = [](auto& fields) { return as_set<double>(fields, 2, 1); };
  const auto all = [](auto& fields) { return as_set<double>(fields, 2, 1); };
  expect_adjoints(
      t, x, random_fields<double>(10, grid.points(), 2),
      [&](auto& from, auto& to) { plan.synthesize(spectral(from), all(to)); },
      [&](auto& from, auto& to) { plan.synthesize_adjoint(all(from), spectral(to)); });
  expect_adjoints(
      t, x, random_fields<double>(4, grid.points(), 2),
      [&](auto& from, auto& to) { plan.synthesize({.scalars = from}, {.scalars_north = to}); },
      [&](auto& from, auto& to) {
        plan.synthesize_adjoint({.scalars_north = from}, {.scalars = to});
      });
  const auto fourier = random_fields<Complex>(4, plan.fourier_size(), 2);
  expect_adjoints(
      t, x, fourier, [&](auto& from, auto& to) { plan.to_fourier(from, to); },
      [&](auto& from, auto& to) { plan.to_fourier_adjoint(from, to); });
  expect_adjoints(
      t, x, fourier, [&](auto& from, auto& to) { plan.from_fourier_adjoint(from, to); },
      [&](auto& from, auto& to) { plan.from_fourier(from, to); });
  if (t > grid.max_truncation()) return;
  const auto plain = [](auto& fields) { return as_set<double>(fields, 2, 1, Map::analysis); };
  expect_adjoints(
      t, x, random_fields<double>(4, grid.points(), 2),
      [&](auto& from, auto& to) { plan.analyze_adjoint(spectral(from), plain(to)); },
      [&](auto& from, auto& to) { plan.analyze(plain(from), spectral(to)); });
}

TEST(Adjoints, PassDotProductTestsOnEveryGridAndRoute) {
  Index seed = 0;
  for (const char* kind : kGridKinds) {
    for (const Index t : {0, 1, 2, 21}) {
      for (Index route = 0; route < kRoutes; ++route) {
        expect_all_adjoints(grid_for(kind, t), t, some_options(++seed, route));
      }
    }
  }
}

TEST(SlowAdjoints, PassThemThroughTheFmm) {
  expect_all_adjoints(Grid::parse("O200"), 699, route_options(0, 256));
  expect_all_adjoints(Grid::parse("latlon:721x1440"), 699, route_options(3, 256));
}

}  // namespace
}  // namespace sagitta::reference
