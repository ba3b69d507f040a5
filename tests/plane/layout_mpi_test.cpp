// Field sets, batches and hosts' layouts.

#include "mpi/world.hpp"
#include "plane/cases.hpp"
#include "sphere/cases.hpp"

namespace sagitta::reference {
namespace {

bool is_curve(const Domain& domain) {
  return domain.shape() == Shape::wedge || domain.shape() == Shape::square_boundary;
}

/// The order of each coefficient of a whole field, which on a curve is its degree.
std::vector<Index> orders_in_whole(const Domain& domain, Index t) {
  std::vector<Index> orders;
  if (is_curve(domain)) {
    const Index step = domain.shape() == Shape::wedge ? 1 : 2;
    for (const Index lowest : step == 1 ? std::vector<Index>{0} : std::vector<Index>{0, 1, 1, 2}) {
      for (const Index first : {lowest, lowest + step}) {
        for (Index degree = first; degree <= t; degree += step) orders.push_back(degree);
      }
    }
    return orders;
  }
  for (Index order = 0; order <= t; ++order) {
    const Index size = domain.is_complex() ? (t - order) / 2 + 1 : t + 1 - order;
    orders.insert(orders.end(), domain.shape() == Shape::rectangle ? t + 1 : size, order);
  }
  return orders;
}

/// Where a whole field has each number of a rank's array, by the space's order in a plan.
std::array<std::vector<Index>, 3> places_in_whole(const DomainPlan& plan) {
  const std::vector<Index> orders = orders_in_whole(plan.domain(), plan.truncation());
  std::array<std::vector<Index>, 3> places;
  for (const Index order : plan.orders()) {
    std::ranges::copy_if(indices({0, ssize(orders)}), std::back_inserter(places[0]),
                         [&](Index place) { return orders[place] == order; });
  }
  if (is_curve(plan.domain()) && plan.orders().empty()) {
    const auto [first, count] = plan.spectral_part();
    places[0] = indices({first, first + count});
  }
  for (const auto [first, count] : plan.points()) {
    std::ranges::copy(indices({first, first + count}), std::back_inserter(places[1]));
  }
  const auto [first, count] = plan.series_part();
  places[2] = indices({first, first + count});
  return places;
}

Array picked(const Array& whole, const std::vector<Index>& places) {
  Array own(whole.fields, ssize(places), whole.parts == 2);
  auto next = own.numbers.begin();
  for (Index field = 0; field < whole.fields; ++field) {
    for (const Index place : places) {
      next = std::copy_n(&whole.numbers[(field * whole.size + place) * whole.parts], whole.parts,
                         next);
    }
  }
  return own;
}

constexpr std::array kResultSpaces{0, 1, 0, 1, 0, 2, 2};

/// Each transform's result in turn. `arrays` are the inputs: spectral, values and series.
std::vector<Array> every_result(const DomainPlan& plan, std::array<Array, 3> arrays) {
  const auto all = [&](int space) { return IndexRun{0, arrays[space].size}; };
  std::vector<Array> made;
  made.reserve(kResultSpaces.size());
  const auto fresh = [&](int space) -> Array& {
    std::ranges::fill(made.emplace_back(arrays[space]).numbers, NAN);
    return made.back();
  };
  plan.analyze(arrays[1].real(all(1)), fresh(0).out(all(0)));
  plan.synthesize(arrays[0].in(all(0)), fresh(1).real(all(1)));
  plan.synthesize_adjoint(arrays[1].real(all(1)), fresh(0).out(all(0)));
  plan.analyze_adjoint(arrays[0].in(all(0)), fresh(1).real(all(1)));
  if (plan.series_shape().size() == 0) return made;
  plan.from_series(arrays[2].in(all(2)), fresh(0).out(all(0)));
  plan.to_series(arrays[0].in(all(0)), fresh(2).out(all(2)));
  plan.from_series_adjoint(arrays[0].in(all(0)), fresh(2).out(all(2)));
  return made;
}

void expect_bits_of_one_rank(const DomainPlan& plan, Index fields) {
  const DomainPlan alone(
      plan.domain(), plan.truncation(), MPI_COMM_SELF,
      {.route = plan.options().route, .block = plan.options().block, .threads = 1}, plan.grid());
  const std::array whole{random_spectral(plan, fields), values_for(plan, fields).randomize(1),
                         series_for(plan, fields).randomize(2)};
  const auto places = places_in_whole(plan);
  std::array<Index, 3> held{ssize(places[0]), ssize(places[1]), ssize(places[2])};
  EXPECT_EQ(held[0], plan.spectral_part().count);
  EXPECT_EQ(held[1], plan.values_part().count);
  make_world().reduce(held, MPI_SUM);
  EXPECT_THAT(held, testing::ElementsAre(whole[0].size, whole[1].size, whole[2].size));

  const std::vector<Array> expected = every_result(alone, whole);
  const std::vector<Array> own = every_result(
      plan,
      {picked(whole[0], places[0]), picked(whole[1], places[1]), picked(whole[2], places[2])});
  for (Index i = 0; i < ssize(own); ++i) {
    EXPECT_TRUE(own[i].numbers == picked(expected[i], places[kResultSpaces[i]]).numbers)
        << "transform " << i;
  }
  EXPECT_EQ(plan.nodes().x, pick(alone.nodes().x, places[1]));
  EXPECT_EQ(plan.nodes().weights, pick(alone.nodes().weights, places[1]));
}

TEST(DomainLayout, FieldSetsBatchesAndLayoutsChangeNoBit) {
  constexpr Index degree = 21;
  const int ranks = make_world().size();
  for (Index trial = 0; trial < 12; ++trial) {
    const Domain domain = every_domain()[trial % 3];
    SCOPED_TRACE(title(domain, degree) + ", trial " + std::to_string(trial));
    const DomainGrid grid = domain.least_grid(degree);
    const bool scattered = trial / 3 % 2 == 1;
    const Options options{.route = trial % 2 == 0 ? Route::dyadic : Route::direct,
                          .block = 6,
                          .threads = ranks > 2 ? 1 : 2,
                          .field_sets = trial < 6 ? 1 : std::min(ranks, 3),
                          .batch_fields = 2};
    const Layout layout =
        scattered ? scattered_layout(full_grid(Grid::Latitudes::gaussian, grid.rings, grid.points),
                                     degree)
                  : Layout();
    const DomainPlan plan(domain, degree, MPI_COMM_WORLD, options, {}, layout);
    EXPECT_EQ(plan.options().field_sets, options.field_sets);
    if (scattered) {
      EXPECT_THAT(plan.orders(), testing::ElementsAreArray(*layout.orders));
    } else if (!plan.orders().empty()) {
      EXPECT_EQ(plan.spectral_part().first, places_in_whole(plan)[0].front());
    }
    expect_bits_of_one_rank(plan, 13);
  }
}

// At the lowest degrees there are more ranks than coefficients, points or rows, and the last set
// has no field in the last batch. At the highest, a curve has many pieces and phases.
TEST(DomainLayout, TheyChangeNoBitOnTheDomainsWithoutATree) {
  const int ranks = make_world().size();
  for (const Domain& domain : domains_without_a_tree()) {
    for (Index trial = 0; trial < 5; ++trial) {
      const Index degree = std::array<Index, 5>{0, 1, 21, 22, is_curve(domain) ? 700 : 45}[trial];
      SCOPED_TRACE(title(domain, degree));
      const DomainGrid grid = domain.least_grid(degree + (trial == 3 ? 9 : 0));
      const Options options{.threads = ranks > 2 ? 1 : 2,
                            .field_sets = trial % 2 == 0 ? 1 : std::min(ranks, 3),
                            .batch_fields = trial == 2 ? 0 : 2};
      Layout layout =
          scattered_layout(full_grid(Grid::Latitudes::gaussian, grid.rings, grid.points), degree);
      if (trial == 0 || trial == 4) layout.points.reset();
      if (trial == 0 || trial == 3) layout.orders.reset();
      const DomainPlan plan(domain, degree, MPI_COMM_WORLD, options, grid, layout);
      EXPECT_EQ(plan.options().field_sets, options.field_sets);
      if (layout.orders) {
        EXPECT_THAT(plan.orders(), testing::ElementsAreArray(*layout.orders));
      }
      expect_bits_of_one_rank(plan, 2);
      // More than a panel's columns, after the buffers have been made for fewer.
      if (trial < 4) expect_bits_of_one_rank(plan, trial == 2 ? 37 : 7);
    }
  }
}

TEST(DomainLayout, CoefficientsMayLieInBlocksAndInTwoArrays) {
  constexpr Index fields = 9;
  constexpr Index block = 5;
  for (const Shape shape : {Shape::disk, Shape::triangle, Shape::wedge, Shape::deltoid}) {
    const DomainPlan plan(Domain(shape), 12, MPI_COMM_SELF);
    Array plain = random_spectral(plan, fields);
    std::vector<double> real(fields * round_up(plain.size, block));
    std::vector<double> imag(2 * fields * plain.size);
    DomainPlan::Out awkward = ValuesView<double>(real.data(), fields, plain.size, block, 1)
                                  .in_blocks(block, block * fields);
    if (shape == Shape::disk) awkward.imag.emplace(imag.data(), fields, plain.size, 1, 2 * fields);
    DomainPlan::In awkward_in = awkward.real;
    if (awkward.imag) awkward_in.imag = *awkward.imag;

    Array values = values_for(plan, fields).randomize(1);
    plan.analyze(values.real(plan.values_part()), plain.out(plan.spectral_part()));
    plan.analyze(values.real(plan.values_part()), awkward);
    Array again = values;
    plan.synthesize(plain.in(plan.spectral_part()), values.real(plan.values_part()));
    plan.synthesize(awkward_in, again.real(plan.values_part()));
    EXPECT_TRUE(again.numbers == values.numbers);
    EXPECT_EQ(awkward.real(fields - 1, plain.size - 1),
              plain.at(fields - 1, plain.size - 1).real());
  }
}

TEST(DomainLayout, BadOnesAreNamedOnAllRanks) {
  const auto plan = [](Shape shape, const Options& options, const Layout& layout) {
    return [=] { DomainPlan(Domain(shape), 4, MPI_COMM_WORLD, options, {}, layout); };
  };
  const std::vector<Index> none;
  expect_shared_error("no rank holds order 0", plan(Shape::disk, {}, {.orders = none}));
  expect_shared_error("no rank holds order 0", plan(Shape::wedge, {}, {.orders = none}));
  expect_shared_error("asks for order 5, and the truncation is 4",
                      plan(Shape::deltoid, {}, {.orders = std::vector<Index>{5}}));
  expect_shared_error("point 0 is held twice",
                      plan(Shape::wedge, {}, {.points = std::vector<IndexRun>{{0, 10}, {0, 1}}}));
  expect_shared_error("and the grid has 24",
                      plan(Shape::square_boundary, {}, {.points = std::vector<IndexRun>{{0, 25}}}));
  const int ranks = make_world().size();
  expect_shared_error("number of field sets", plan(Shape::deltoid, {.field_sets = ranks + 1}, {}));
  if (ranks == 1) return;
  expect_shared_error("disagree on the options",
                      plan(Shape::wedge, {.field_sets = is_last_rank() ? 2 : 1}, {}));
}

}  // namespace
}  // namespace sagitta::reference
