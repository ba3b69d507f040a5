#include "mpi/world.hpp"
#include "sagitta/points.hpp"
#include "sagitta/sagitta.h"
#include "sphere/cases.hpp"

namespace sagitta::reference {
namespace {

const sagitta_grid kGrid{"O8", 0, 0, nullptr, nullptr, nullptr};

void expect_status(int status, int expected, const std::string& text) {
  EXPECT_EQ(status, expected);
  EXPECT_THAT(sagitta_error_message(), testing::HasSubstr(text));
}

template <class Real>
sagitta_spectral packed(Fields<std::complex<Real>>& x, Index first, Index count = 1) {
  return sagitta_packed_spectral(x.data() + first * x.size(), sizeof(Real), count, x.size());
}

template <class Real>
sagitta_values packed(Fields<Real>& f, Index first, Index count = 1) {
  return sagitta_packed_values(f.data() + first * f.size(), sizeof(Real), count, f.size());
}

template <class Real>
void expect_bits_of_cpp() {
  const Grid grid = Grid::parse("centred:9x17");
  const Layout layout = scattered_layout(grid, 7);
  const BasicSpherePlan<Real> cpp(grid, 7, MPI_COMM_WORLD,
                                  {.route = Route::dyadic, .block = 2, .radius = 2}, layout);
  std::vector<sagitta_index_run> runs;
  for (const auto [first, count] : *layout.points) runs.push_back({first, count});
  const std::vector<Index> lengths(9, 17);
  const sagitta_grid rings{nullptr, SAGITTA_CENTRED, 9, lengths.data(), nullptr, nullptr};
  sagitta_options options{};
  options.route = SAGITTA_ROUTE_DYADIC;
  options.threads = options.batch_fields = options.has_orders = options.has_points = 1;
  options.radius = options.block = 2;
  options.order_count = ssize(*layout.orders);
  options.orders = layout.orders->data();
  options.run_count = ssize(runs);
  options.runs = runs.data();
  sagitta_plan plan;
  ASSERT_EQ(sagitta_plan_create(&plan, sizeof(Real), &rings, 7, MPI_COMM_WORLD, &options), 0);
  sagitta_info info;
  ASSERT_EQ(sagitta_plan_info(plan, &info), 0);
  EXPECT_EQ(std::vector(info.orders, info.orders + info.order_count), layout.orders);
  EXPECT_EQ(std::vector(info.weights, info.weights + info.rings), grid.weights());

  auto x = random_fields<std::complex<Real>>(3, info.spectral_size, 1);
  auto f = random_fields<Real>(7, info.values_size, 2);
  auto y = x;
  auto g = f;
  const auto expect_same = [&](int status) {
    EXPECT_EQ(status, SAGITTA_SUCCESS) << sagitta_error_message();
    EXPECT_TRUE(flat(x) == flat(y) && flat(f) == flat(g));
  };
  const sagitta_spectral_set spectral{packed(y, 0), packed(y, 1), packed(y, 2)};
  const sagitta_values_set all{packed(g, 0), packed(g, 1), packed(g, 2), packed(g, 3),
                               packed(g, 4), packed(g, 5), packed(g, 6)};
  const sagitta_values_set plain{all.scalars, all.u, all.v, {}, {}, {}, {}};
  cpp.synthesize(as_set<Real>(x, 1, 1), as_set<Real>(f, 1, 1));
  expect_same(sagitta_synthesize(plan, &spectral, &all));
  cpp.synthesize_adjoint(as_set<Real>(f, 1, 1), as_set<Real>(x, 1, 1));
  expect_same(sagitta_synthesize_adjoint(plan, &all, &spectral));
  cpp.analyze_adjoint(as_set<Real>(x, 1, 1), as_set<Real>(f, 1, 1, Map::analysis));
  expect_same(sagitta_analyze_adjoint(plan, &spectral, &plain));
  cpp.analyze(as_set<Real>(f, 1, 1, Map::analysis), as_set<Real>(x, 1, 1));
  expect_same(sagitta_analyze(plan, &plain, &spectral));
  const sagitta_group group{spectral, plain, 0, nullptr};
  cpp.synthesize(as_set<Real>(x, 1, 1), as_set<Real>(f, 1, 1, Map::analysis));
  const sagitta_hook returns = [](void* status, int64_t, const sagitta_ring_coefficients*) {
    return *static_cast<int*>(status);
  };
  int status = 7;
  expect_status(sagitta_synthesize_groups(plan, &group, 1, returns, &status), SAGITTA_REFUSED,
                "the hook returned 7");
  expect_same(sagitta_synthesize_groups(plan, &group, 1, returns, &(status = 0)));
  expect_status(sagitta_analyze_groups(plan, nullptr, 1), SAGITTA_REFUSED, "groups is null");
  cpp.laplacian(x.slice(0, 1), x.slice(1, 1));
  expect_same(sagitta_laplacian(plan, spectral.scalars, spectral.vorticity));
  cpp.solve_helmholtz(3, x.slice(1, 1), x.slice(2, 1));
  expect_same(sagitta_solve_helmholtz(plan, 3, spectral.vorticity, spectral.divergence));
  expect_same(sagitta_plan_free(&plan));
}

TEST(CInterface, GivesTheBitsOfCppInBothPrecisions) {
  expect_bits_of_cpp<double>();
  expect_bits_of_cpp<float>();
}

/// One scalar and one pair, in arrays for C++ and in the same for C.
template <class Real>
struct TwinArrays {
  template <class Plan>
  explicit TwinArrays(const Plan& plan)
      : x(random_fields<std::complex<Real>>(3, plan.spectral_size(), 1)),
        f(random_fields<Real>(3, plan.values_size(), 2)) {}

  void expect_same(int status) const {
    EXPECT_EQ(status, SAGITTA_SUCCESS) << sagitta_error_message();
    EXPECT_TRUE(flat(x) == flat(y) && flat(f) == flat(g));
  }

  Fields<std::complex<Real>> x;
  Fields<Real> f;
  Fields<std::complex<Real>> y = x;
  Fields<Real> g = f;
  SpectralSet<Real> spectral = as_set<Real>(x, 1, 1);
  ValuesSet<Real> values = as_set<Real>(f, 1, 1, Map::analysis);
  sagitta_spectral_set c_spectral{packed(y, 0), packed(y, 1), packed(y, 2)};
  sagitta_values_set c_values{packed(g, 0), packed(g, 1), packed(g, 2), {}, {}, {}, {}};
};

template <class Real>
void expect_fits_and_rotation_of_cpp() {
  const BasicSpherePlan<Real> cpp(Grid::parse("H4:nested"), 8, MPI_COMM_WORLD, {.spin = 2});
  sagitta_grid grid{};
  grid.name = "H4:nested";
  sagitta_options options{};
  options.spin = 2;
  sagitta_plan plan;
  ASSERT_EQ(sagitta_plan_create(&plan, sizeof(Real), &grid, 8, MPI_COMM_WORLD, &options), 0);
  sagitta_info info;
  ASSERT_EQ(sagitta_plan_info(plan, &info), 0);
  EXPECT_EQ(info.is_nested, 1);
  EXPECT_EQ(info.run_count, ssize(cpp.points()));

  TwinArrays<Real> a(cpp);
  std::vector<Fit> expected;
  std::array<sagitta_fit, 2> fits{};
  const auto expect_fits = [&](int status) {
    a.expect_same(status);
    for (int i = 0; i < 2; ++i) {
      EXPECT_EQ(std::tuple(fits[i].residual, fits[i].iterations, fits[i].converged != 0),
                std::tie(expected[i].residual, expected[i].iterations, expected[i].converged));
    }
  };
  expected = cpp.least_squares(a.values, a.spectral);
  expect_fits(sagitta_least_squares(plan, &a.c_values, &a.c_spectral, nullptr, fits.data(), 2));
  for (const sagitta_stopping given : {sagitta_stopping{1e-3, 0}, {0, 2}}) {
    expected = cpp.least_squares_adjoint(a.spectral, a.values,
                                         {given.tolerance, given.iterations == 0 ? 100 : 2});
    expect_fits(
        sagitta_least_squares_adjoint(plan, &a.c_spectral, &a.c_values, &given, fits.data(), 2));
    EXPECT_EQ(fits[0].converged, given.iterations == 0);
  }
  expect_status(sagitta_least_squares(plan, &a.c_values, &a.c_spectral, nullptr, fits.data(),
                                      is_last_rank() ? 1 : 2),
                SAGITTA_REFUSED, "2 entries");
  cpp.rotate({10, 20, 30}, a.spectral.scalars, a.spectral.vorticity);
  a.expect_same(sagitta_rotate(plan, 10, 20, 30, a.c_spectral.scalars, a.c_spectral.vorticity));
  sagitta_plan_free(&plan);
}

TEST(CInterface, FitsAndRotatesAsCppDoes) {
  expect_fits_and_rotation_of_cpp<double>();
  expect_fits_and_rotation_of_cpp<float>();
}

template <class Real>
void expect_points_of_cpp() {
  std::vector<Location> points;
  std::vector<sagitta_location> c_points;
  const Communicator world = make_world();
  for (int i = 0; i < 5 * (world.size() - world.rank()); ++i) {
    points.push_back({90 - 5.0 * i, 37.0 * i});
    c_points.push_back({points[i].latitude, points[i].longitude});
  }
  const BasicPointPlan<Real> cpp(points, 9, MPI_COMM_WORLD, 1e-4, {.radius = 2, .max_order = 6});
  sagitta_options options{};
  options.radius = 2;
  options.max_order = 6;
  sagitta_plan plan;
  const auto create = [&](const sagitta_location* list) {
    return sagitta_point_plan_create(&plan, sizeof(Real), list, ssize(c_points), 9, MPI_COMM_WORLD,
                                     1e-4, &options);
  };
  expect_status(create(is_last_rank() ? nullptr : c_points.data()), SAGITTA_REFUSED, "null");
  ASSERT_EQ(create(c_points.data()), 0);
  sagitta_info info;
  ASSERT_EQ(sagitta_plan_info(plan, &info), 0);
  EXPECT_EQ(std::tuple(info.spectral_size, info.values_size, info.rings),
            std::tuple(cpp.spectral_size(), ssize(points), 0));

  TwinArrays<Real> a(cpp);
  cpp.synthesize(a.spectral, a.values);
  a.expect_same(sagitta_synthesize(plan, &a.c_spectral, &a.c_values));
  cpp.synthesize_adjoint(a.values, a.spectral);
  a.expect_same(sagitta_synthesize_adjoint(plan, &a.c_values, &a.c_spectral));
  expect_status(sagitta_analyze(plan, &a.c_values, &a.c_spectral), SAGITTA_REFUSED, "scattered");
  expect_status(sagitta_domain_analyze(plan, {}, {}), SAGITTA_REFUSED, "plane domain");
  EXPECT_EQ(sagitta_plan_free(&plan), SAGITTA_SUCCESS);
}

TEST(CInterface, SynthesizesAtPointsAsCppDoes) {
  expect_points_of_cpp<double>();
  expect_points_of_cpp<float>();
}

TEST(CInterface, AWindowsRingsGiveItAgain) {
  const sagitta_window window{10, 30, 350, 20, 10};
  sagitta_grid grid{};
  grid.window = &window;
  std::array<sagitta_ring, 2> rings{};
  ASSERT_EQ(sagitta_grid_rings(&grid, 3, rings.data(), 2, &grid.rings), 0);
  ASSERT_EQ(grid.rings, 2);
  grid.window = nullptr;
  grid.ring_list = rings.data();
  std::array<sagitta_location, 6> places{};
  Index count = 0;
  ASSERT_EQ(sagitta_grid_locations(&grid, places.data(), 5, &count), 0);
  EXPECT_EQ(count, 6);
  std::vector<double> degrees;
  for (const auto [latitude, longitude] : places)
    degrees.insert(degrees.end(), {latitude, longitude});
  EXPECT_THAT(degrees, testing::ElementsAre(30, 350, 30, 360, 30, 370, 20, 350, 20, 360, 0, 0));
  rings[1].latitude = 91;
  expect_status(sagitta_grid_locations(&grid, nullptr, 0, &count), SAGITTA_REFUSED, "latitude");
}

TEST(CInterface, AHighestOrderOfZeroNeedsItsFlag) {
  const auto order_ranks = [](const char* name, int has_max_order, Index max_order) {
    sagitta_grid grid{};
    grid.name = name;
    sagitta_options options{};
    options.has_max_order = has_max_order;
    options.max_order = max_order;
    std::vector<int> ranks(3, 7);
    sagitta_index_run run;
    sagitta_plan_layouts(SAGITTA_DOUBLE, &grid, 2, 1, &options, ranks.data(), &run);
    return ranks;
  };
  EXPECT_THAT(order_ranks("H2", 0, 0), testing::ElementsAre(0, 0, 0));
  EXPECT_THAT(order_ranks("H2", 0, 1), testing::ElementsAre(0, 0, -1));
  EXPECT_THAT(order_ranks("H2", 1, 0), testing::ElementsAre(0, -1, -1));
  EXPECT_THAT(order_ranks("H2:nested", 0, 0), testing::Each(7));
  EXPECT_THAT(sagitta_error_message(), testing::HasSubstr("nested"));
}

TEST(CInterface, ANullOrFreedHandleIsNoticed) {
  sagitta_plan plan{};
  expect_status(sagitta_laplacian(plan, {}, {}), SAGITTA_NO_PLAN, "null");
  EXPECT_EQ(sagitta_plan_free(&plan), SAGITTA_SUCCESS);
  ASSERT_EQ(sagitta_plan_create(&plan, SAGITTA_DOUBLE, &kGrid, 7, MPI_COMM_WORLD, nullptr), 0);
  sagitta_plan copy = plan;
  EXPECT_EQ(sagitta_plan_free(&plan), SAGITTA_SUCCESS);
  EXPECT_EQ(plan.id, 0);
  ASSERT_EQ(sagitta_plan_create(&plan, SAGITTA_DOUBLE, &kGrid, 7, MPI_COMM_WORLD, nullptr), 0);
  expect_status(sagitta_synthesize(copy, nullptr, nullptr), SAGITTA_NO_PLAN, "freed");
  expect_status(sagitta_change_truncation(plan, {}, is_last_rank() ? copy : plan, {}),
                SAGITTA_REFUSED, "freed");
  expect_status(sagitta_plan_free(&copy), SAGITTA_NO_PLAN, "freed");
  if (make_world().size() > 1) {
    expect_status(is_last_rank() ? sagitta_plan_free(&plan) : sagitta_laplacian(plan, {}, {}),
                  SAGITTA_REFUSED, "whether to free");
  }
  EXPECT_EQ(sagitta_plan_free(&plan), SAGITTA_SUCCESS);
}

TEST(CInterface, OneRanksBadArgumentIsRefusedEverywhere) {
  const bool odd = is_last_rank();
  sagitta_plan plan{};
  const auto create = [&](int precision, const sagitta_grid* grid, int route) {
    sagitta_options options{};
    options.route = route;
    return sagitta_plan_create(&plan, precision, grid, 7, MPI_COMM_WORLD, &options);
  };
  const sagitta_grid unknown{"X8", 0, 0, nullptr, nullptr, nullptr};
  expect_status(create(8, odd ? &unknown : &kGrid, 0), SAGITTA_REFUSED, "X8");
  expect_status(create(8, odd ? nullptr : &kGrid, 0), SAGITTA_REFUSED, "null");
  expect_status(create(odd ? 2 : 8, &kGrid, 0), SAGITTA_REFUSED, "precision");
  expect_status(create(8, &kGrid, odd ? 9 : 0), SAGITTA_REFUSED, "no route 9");
  if (make_world().size() > 1)
    expect_status(create(odd ? 4 : 8, &kGrid, 0), SAGITTA_REFUSED, "precision");
  expect_status(sagitta_plan_create(&plan, 8, &kGrid, 7, MPI_COMM_NULL, nullptr), SAGITTA_REFUSED,
                "MPI_COMM_NULL");

  ASSERT_EQ(create(8, &kGrid, 0), 0);
  sagitta_info info;
  sagitta_plan_info(plan, &info);
  Fields<Complex> x(1, info.spectral_size);
  sagitta_spectral wrong = packed(x, 0);
  wrong.precision = odd ? SAGITTA_FLOAT : SAGITTA_DOUBLE;
  expect_status(sagitta_laplacian(plan, wrong, wrong), SAGITTA_REFUSED, "reals of 4 bytes");
  double norm = -1;
  expect_status(sagitta_norms(plan, packed(x, 0), &norm, odd ? 2 : 1), SAGITTA_REFUSED,
                "1 entries");
  EXPECT_EQ(norm, -1);
  const sagitta_spectral_set none{};
  expect_status(sagitta_synthesize(plan, &none, nullptr), SAGITTA_REFUSED, "null");
  sagitta_plan_free(&plan);
}

}  // namespace
}  // namespace sagitta::reference
