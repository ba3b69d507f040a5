#include <gmock/gmock.h>

#include "sphere/reference.hpp"

namespace sagitta::reference {
namespace {

TEST(Planner, ACompactProgramIsSmallerAndGivesTheSameBits) {
  const Arrow arrow{{0, -0.5, 300}, 40};
  const Circuit circuit = build_arrow(arrow, Tuning().compacted(), Team(1));
  const Program<double> stored(circuit);
  const Program<double> compact(circuit, true);
  EXPECT_LT(compact.footprint().bytes, stored.footprint().bytes / 2);
  const Vector x = Random(1).vector(300);
  const Vector y = run(compact, Way::forward, x);
  EXPECT_LE(relative_error(y, raised(x, arrow.basis, arrow.steps)), 1.5e-15);
  EXPECT_EQ(y, run(stored, Way::forward, x));
  EXPECT_EQ(run(compact, Way::transposed, y), run(stored, Way::transposed, y));
}

TEST(SlowPlanner, APlanKeepsToItsBudgetAndItsAccuracy) {
  constexpr Index t = 1279;
  const Grid grid = Grid::parse("F640");
  const Series x = random_spectrum(t);
  for (const Index route : {0, 3}) {
    Options options = route_options(route, 160);
    const SpherePlan unlimited(grid, t, MPI_COMM_SELF, options);
    options.memory_budget = 9 * unlimited.bytes() / 10;
    const SpherePlan small(grid, t, MPI_COMM_SELF, options);
    EXPECT_LE(small.bytes(), options.memory_budget);
    const Vector f = synthesized(unlimited, x);
    EXPECT_LE(relative_error(synthesized(small, x), f), 2e-15);
    EXPECT_LE(relative_error(analyzed(small, f), x), 4e-15);
  }
}

TEST(SlowPlanner, PredictsTheSizeOfTheTablesFromAbove) {
  for (const auto& [name, t] : {std::pair{"O400", 399}, {"F384", 767}, {"latlon:361x720", 300}}) {
    for (Index route = 0; route < kRoutes; ++route) {
      SCOPED_TRACE(testing::Message() << name << ", route " << route);
      const TunedPlan<float> plan(Grid::parse(name), t, MPI_COMM_SELF, route_options(route, 96));
      EXPECT_LE(plan.used_bytes(), plan.choices().estimate.bytes);
      EXPECT_GE(plan.used_bytes(), plan.choices().estimate.bytes / 2);
    }
  }
}

TEST(Planner, ABudgetThatNothingFitsIsRefused) {
  const auto plan = [] { describe_plan(Grid::parse("F512"), 1023, 1, {.memory_budget = 1000}); };
  EXPECT_THAT(plan, testing::ThrowsMessage<Error>(testing::HasSubstr("the smallest plan")));
}

TEST(Planner, UsesTablesWhenSmallAndTheFastFormWhenLarge) {
  const auto first_form = [](const char* name, Index t) {
    return choices_for(Grid::parse(name), t, 1).estimate.blocks[0].form;
  };
  EXPECT_EQ(first_form("F128", 255), AnchorForm::table);
  EXPECT_EQ(first_form("F4096", 8191), AnchorForm::fast);
}

}  // namespace
}  // namespace sagitta::reference
