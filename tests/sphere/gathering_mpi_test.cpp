// What a lazy plan does without tables: roots for each field, norms, and a change of truncation.

#include "mpi/world.hpp"
#include "sphere/cases.hpp"

namespace sagitta::reference {
namespace {

class LazyPlan : public testing::Test {
 protected:
  static constexpr Index kT = 8;
  static constexpr Index kFields = 7;

  LazyPlan() {
    Random random(4);
    for (Index field = 0; field < kFields; ++field) {
      roots.push_back(random.below(world.size()));
      owners.push_back(random.below(options.field_sets));
      if (roots.back() == world.rank()) rooted.push_back(field);
      if (owners.back() == world.rank() % options.field_sets) held.push_back(field);
    }
  }

  /// These fields of an array, as an array.
  template <class T>
  static Fields<T> some_of(const Fields<T>& all, const std::vector<Index>& fields) {
    Fields<T> some(ssize(fields), all.size());
    for (Index f = 0; f < ssize(fields); ++f)
      std::copy_n(&all(fields[f], 0), all.size(), &some(f, 0));
    return some;
  }

  /// The coefficients of the held fields that a plan gives this rank, up to the degree kT.
  Fields<Complex> part_for(const SpherePlan& one) const {
    auto part = one.make_spectral(ssize(held));
    for (Index f = 0; f < ssize(held); ++f) {
      Index i = 0;
      for (const Index m : one.orders()) {
        for (Index n = m; n <= one.truncation(); ++n, ++i) {
          if (n <= kT) part(f, i) = spectra(held[f], index_of(n, m, kT));
        }
      }
    }
    return part;
  }

  const Communicator world = make_world();
  const Grid grid = Grid::parse("O9");
  const Options options{
      .field_sets = std::min(world.size(), 3), .spread_fields = true, .lazy = true};
  const SpherePlan plan{
      grid, kT, MPI_COMM_WORLD, options, {.points = scattered_layout(grid, kT).points}};
  const SpherePlan alone{grid, kT, MPI_COMM_SELF, {.lazy = true}};
  Fields<Complex> spectra = random_fields<Complex>(kFields, alone.spectral_size(), 1);
  Fields<double> values = random_fields<double>(kFields, grid.points(), 2);
  std::vector<int> roots;
  std::vector<int> owners;
  std::vector<Index> rooted;
  std::vector<Index> held;
};

TEST_F(LazyPlan, MovesSpectraBetweenTheirRootsAndTheirOwners) {
  auto part = plan.make_spectral(ssize(held));
  plan.scatter(some_of(spectra, rooted), part, {roots, owners});
  EXPECT_EQ(flat(part), flat(part_for(plan)));
  Fields<Complex> whole(ssize(rooted), spectra.size());
  plan.gather(part, whole, {roots, owners});
  EXPECT_EQ(flat(whole), flat(some_of(spectra, rooted)));
  EXPECT_EQ(flat(plan.power_spectra(part, owners)), flat(alone.power_spectra(spectra)));
  EXPECT_EQ(plan.bytes(), 0);
}

TEST_F(LazyPlan, PutsValuesInTheirSlots) {
  const std::vector<int> slots{8, 0, 1, 2, 6, 5, 3};
  auto part = plan.make_values(9);
  plan.scatter(some_of(values, rooted), part, {.roots = roots, .slots = slots});
  Index i = 0;
  for (const auto [first, count] : plan.points()) {
    for (Index j = first; j < first + count; ++j, ++i) {
      for (Index f = 0; f < kFields; ++f) ASSERT_EQ(part(slots[f], i), values(f, j));
      ASSERT_EQ(part(4, i), 0);
    }
  }
  Fields<double> whole(ssize(rooted), grid.points());
  plan.gather(part, whole, {.roots = roots, .slots = slots});
  EXPECT_EQ(flat(whole), flat(some_of(values, rooted)));

  const std::vector<int> twice{0, 1, 2, 3, 4, 5, is_last_rank() ? 5 : 6};
  expect_shared_error("two fields have the slot 5",
                      [&] { plan.scatter(whole, part, {.roots = roots, .slots = twice}); });
  roots.back() = world.size();
  expect_shared_error("the root is",
                      [&] { plan.gather(part, whole, {.roots = roots, .slots = slots}); });
}

TEST_F(LazyPlan, ChangesTheTruncationOfSpreadFields) {
  for (const Index t : {3, 12}) {
    const SpherePlan other(grid, t, MPI_COMM_WORLD, options);
    auto changed = other.make_spectral(ssize(held));
    plan.change_truncation(part_for(plan), other, changed);
    EXPECT_EQ(flat(changed), flat(part_for(other)));
  }
}

TEST_F(LazyPlan, GivesGridNormsThatNoLayoutChanges) {
  for (Index j = 0; j < grid.points(); ++j) {
    values(1, j) = 1e300 * (values(1, j) - 3);
    values(2, j) *= 1e-300;
    values(3, j) = 0;
  }
  values(4, 17) = NAN;
  values(5, 30) = HUGE_VAL;
  auto part = plan.make_values(kFields);
  plan.scatter(values, part);
  const std::vector<GridNorms> norms = plan.grid_norms(part);
  const std::vector<GridNorms> of_one = alone.grid_norms(values);
  for (const Index f : {0, 1, 2, 3}) {
    const int bits = f == 1 ? 900 : 0;
    Long mean = 0;
    for (Index r = 0; r < grid.rings(); ++r) {
      const double* const ring = &values(f, grid.ring_offset(r));
      // A product of the reference's overflows from 1e300.
      mean += ldexp(std::accumulate(ring, ring + grid.ring_points(r), Long(0)), -bits) *
              ring_of(grid, r).gauss_weight / grid.ring_points(r);
    }
    mean = ldexp(mean, bits);
    const auto [least, most] = std::ranges::minmax(std::span(&values(f, 0), grid.points()));
    EXPECT_NEAR(norms[f].mean, mean.rounded(), 2.3e-16 * std::max(-least, most));
    EXPECT_EQ(std::tuple(norms[f].mean, norms[f].minimum, norms[f].maximum),
              std::tuple(of_one[f].mean, least, most));
  }
  EXPECT_TRUE(std::isnan(norms[4].mean) && std::isnan(norms[4].minimum) &&
              std::isnan(norms[4].maximum));
  EXPECT_TRUE(norms[5].mean == HUGE_VAL && norms[5].maximum == HUGE_VAL && norms[5].minimum > -2);
}

TEST_F(LazyPlan, HasTheLayoutThatWasToldInAdvance) {
  for (const Options& some : {options, Options{.expected_fields = 40, .lazy = true}}) {
    const SpherePlan made(grid, kT, MPI_COMM_WORLD, some);
    const Layout told = plan_layouts(grid, kT, world.size(), some)[world.rank()];
    EXPECT_EQ(told.orders, std::vector(made.orders().begin(), made.orders().end()));
    EXPECT_EQ(told.points, std::vector(made.points().begin(), made.points().end()));
  }
}

}  // namespace
}  // namespace sagitta::reference
