// Field sets, batches and hosts' layouts on the domains that run on the engine.

#include "mpi/world.hpp"
#include "plane/cases.hpp"
#include "sphere/cases.hpp"

namespace sagitta::reference {
namespace {

/// Where a whole field has each number of a rank's array, by the space's order in a plan.
std::array<std::vector<Index>, 3> places_in_whole(const DomainPlan& plan) {
  const Index t = plan.truncation();
  const auto size_of = [&](Index order) {
    if (plan.domain().shape() == Shape::rectangle) return t + 1;
    return plan.domain().is_complex() ? (t - order) / 2 + 1 : t + 1 - order;
  };
  std::array<std::vector<Index>, 3> places;
  for (const Index order : plan.orders()) {
    Index first = 0;
    for (Index below = 0; below < order; ++below) first += size_of(below);
    std::ranges::copy(indices({first, first + size_of(order)}), std::back_inserter(places[0]));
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

/// Each transform's result in turn. `arrays` are the inputs: spectral, values and series.
std::vector<Array> every_result(const DomainPlan& plan, std::array<Array, 3> arrays) {
  const auto all = [&](int space) { return IndexRun{0, arrays[space].size}; };
  std::vector<Array> made;
  made.reserve(6);
  const auto fresh = [&](int space) -> Array& {
    std::ranges::fill(made.emplace_back(arrays[space]).numbers, NAN);
    return made.back();
  };
  plan.analyze(arrays[1].real(all(1)), fresh(0).out(all(0)));
  plan.synthesize(arrays[0].in(all(0)), fresh(1).real(all(1)));
  plan.to_series(arrays[0].in(all(0)), fresh(2).out(all(2)));
  plan.from_series(arrays[2].in(all(2)), fresh(0).out(all(0)));
  plan.analyze_adjoint(arrays[0].in(all(0)), fresh(1).real(all(1)));
  plan.from_series_adjoint(arrays[0].in(all(0)), fresh(2).out(all(2)));
  return made;
}

void expect_bits_of_one_rank(const DomainPlan& plan, Index fields) {
  const DomainPlan alone(plan.domain(), plan.truncation(), MPI_COMM_SELF,
                         {.route = plan.options().route, .block = plan.options().block});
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
    EXPECT_TRUE(own[i].numbers == picked(expected[i], places[i % 3]).numbers) << "transform " << i;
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

TEST(DomainLayout, CoefficientsMayLieInBlocksAndInTwoArrays) {
  constexpr Index fields = 9;
  constexpr Index block = 5;
  for (const Shape shape : {Shape::disk, Shape::triangle}) {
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
  expect_shared_error("the wedge takes no layout", plan(Shape::wedge, {}, {.orders = none}));
  expect_shared_error("the deltoid has no field sets", plan(Shape::deltoid, {.field_sets = 2}, {}));
}

}  // namespace
}  // namespace sagitta::reference
