// A field's bits are the same whichever way it goes through the SIMD lanes and the memory.

#include <cstring>
#include <deque>

#include "sphere/cases.hpp"

namespace sagitta::reference {
namespace {

/// Seeded scalars and as many winds, with all derivatives. With a block they lie as a model has
/// them, and an odd block starts off any alignment.
template <class Real>
struct Step {
  Step(const TunedPlan<Real>& plan, Range some, Index block)
      : fields(some),
        coefficients(6 * some.size() * plan.spectral_size()),
        numbers(7 * some.size() * round_up(plan.values_size(), std::max<Index>(block, 1)) + 1) {
    const Index count = some.size();
    const Index size = plan.spectral_size();
    spectral = block > 0 ? SpectralView<Real>::from_parts(coefficients.data(), 3 * count, size, 1,
                                                          6 * count, 3 * count)
                         : SpectralView<Real>::from_parts(coefficients.data(), 3 * count, size,
                                                          2 * size, 2, 1);
    values = block > 0
                 ? ValuesView<Real>(&numbers[block % 2], 7 * count, plan.values_size(), block, 1)
                       .in_blocks(block, 7 * count * block)
                 : ValuesView<Real>(numbers.data(), 7 * count, plan.values_size());
    for (Index row = 0; row < 3 * count; ++row) {
      Random random(3 * (some.begin + row % count) + row / count);
      for (Index i = 0; i < size; ++i)
        spectral.set(row, i, std::complex<Real>(random.real(), random.real()));
    }
  }

  void run(TunedPlan<Real>& plan, Map map, bool to_grid) {
    const SpectralSet<Real> x = as_set(spectral, fields.size(), fields.size());
    const ValuesSet<Real> f = as_set(values, fields.size(), fields.size(), map);
    to_grid ? plan.to_values(map, x, f) : plan.to_spectral(map, f, x);
  }

  std::vector<Real> all_of(Index field) const {
    std::vector<Real> all;
    for (const ValuesView<Real>& view : {spectral.real(), spectral.imag(), values}) {
      for (Index row = field - fields.begin; row < view.fields(); row += fields.size()) {
        for (Index i = 0; i < view.size(); ++i) all.push_back(view(row, i));
      }
    }
    return all;
  }

  Range fields;
  std::vector<Real> coefficients;
  std::vector<Real> numbers;
  SpectralView<Real> spectral;
  ValuesView<Real> values;
};

/// Takes the fields together through `plan`, and some of them alone through `alone`.
template <class Real>
void expect_bits_of_single_fields(TunedPlan<Real>& plan, TunedPlan<Real>& alone, Index fields,
                                  Index block) {
  Step<Real> together(plan, {0, fields}, block);
  std::deque<Step<Real>> singles;
  for (const Index f : {Index{0}, fields / 2, fields - 1})
    singles.emplace_back(alone, Range{f, f + 1}, 0);
  for (const auto& [map, to_grid] : {std::pair{Map::synthesis, true},
                                     {Map::analysis, false},
                                     {Map::analysis, true},
                                     {Map::synthesis, false}}) {
    together.run(plan, map, to_grid);
    for (Step<Real>& single : singles) {
      single.run(alone, map, to_grid);
      const std::vector<Real> expected = single.all_of(single.fields.begin);
      const std::vector<Real> made = together.all_of(single.fields.begin);
      ASSERT_TRUE(std::isfinite(largest_magnitude(expected)));
      ASSERT_EQ(std::memcmp(made.data(), expected.data(), made.size() * sizeof(Real)), 0)
          << "field " << single.fields.begin << ", map " << static_cast<int>(map)
          << ", to the grid " << to_grid;
    }
  }
}

template <class Real>
void expect_bits_in_any_lanes(const char* grid, Index truncation, Index fields, Index block,
                              Index batch = 0) {
  SCOPED_TRACE(testing::Message() << grid << ", " << fields << " fields, block " << block);
  TunedPlan<Real> plan(Grid::parse(grid), truncation, MPI_COMM_SELF,
                       {.threads = 2, .batch_fields = batch});
  expect_bits_of_single_fields(plan, plan, fields, block);
}

TEST(Lanes, FieldsRingsAndBlocksDoNotChangeTheBits) {
  on_every_target([] {
    expect_bits_in_any_lanes<float>("O36", 17, 37, 32);
    expect_bits_in_any_lanes<double>("O20", 19, 19, 6);
    expect_bits_in_any_lanes<double>("latlon:13x271", 11, 5, 7, 9);
    expect_bits_in_any_lanes<float>("gauss:11x301", 10, 9, 0);
  });
}

TEST(Lanes, NorDoStreamedWrites) {
  // The transposition has over 5,500 cells of each of the 280 series, and the arrays 490 fields.
  ASSERT_EQ(writes_for(5500.0 * 280 * 8), Writes::streamed);
  expect_bits_in_any_lanes<float>("O64", 63, 70, 32, 280);
  expect_bits_in_any_lanes<double>("F48", 95, 22, 0, 88);
  expect_bits_in_any_lanes<double>("O64", 63, 14, 33);
}

TEST(Lanes, NorDoWindowsOfOrders) {
  Tuning in_windows;
  in_windows.window_bytes = 0;
  Index route = 0;
  for (const auto& [name, t] :
       {std::pair{"F20", 39}, {"O24", 23}, {"latlon:30x57", 27}, {"F20", 38}}) {
    SCOPED_TRACE(name);
    Options options = route_options(route++, 7);
    options.ring_limit = RingLimit::ifs;
    TunedPlan<double> plan(Grid::parse(name), t, MPI_COMM_SELF, options, in_windows);
    TunedPlan<double> whole(Grid::parse(name), t, MPI_COMM_SELF, options);
    EXPECT_GT(plan.choices().distribution.windows.size(), 2U);
    EXPECT_EQ(whole.choices().distribution.windows.size(), 1U);
    expect_bits_of_single_fields(plan, whole, 5, 3 * route % 4);
    expect_bits_of_single_fields(plan, whole, 1, 32 * (route % 2));
  }
  const TunedPlan<double> coarse(Grid::parse("gauss:30x20"), 29, MPI_COMM_SELF, {}, in_windows);
  EXPECT_EQ(coarse.choices().distribution.windows.size(), 1U)
      << "its rings cannot park their orders";
}

#ifdef SAGITTA_FFTW
TEST(Lanes, FftwAsTheBackEndAgreesWithOurs) {
  const Grid grid = Grid::parse("O50");
  const SpherePlan ours(grid, 49, MPI_COMM_SELF);
  const SpherePlan other(grid, 49, MPI_COMM_SELF, {.fft = Fft::fftw});
  const Series x = random_spectrum(49);
  const Vector values = synthesized(ours, x);
  EXPECT_NE(synthesized(other, x), values) << "the option has no effect";
  EXPECT_LE(relative_error(synthesized(other, x), values), 6e-16);
  EXPECT_LE(relative_error(analyzed(other, values), analyzed(ours, values)), 6e-16);
}
#endif

}  // namespace
}  // namespace sagitta::reference
