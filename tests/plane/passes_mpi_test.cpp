// The curves and the deltoid on several ranks: against their definitions, and how they are shared.

#include "mpi/all_to_all.hpp"
#include "mpi/world.hpp"
#include "plane/cases.hpp"

namespace sagitta::reference {
namespace {

/// Over all ranks, in the 2-norm. A rank may have no numbers.
double error_on_all_ranks(const std::vector<double>& got, const std::vector<double>& expected) {
  std::array<double, 2> sums{};
  for (Index i = 0; i < ssize(got); ++i) {
    sums[0] += (got[i] - expected[i]) * (got[i] - expected[i]);
    sums[1] += expected[i] * expected[i];
  }
  MPI_Allreduce(MPI_IN_PLACE, sums.data(), 2, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return std::sqrt(sums[0] / sums[1]);
}

/// Synthesis at up to 12 points of each rank, and then analysis.
void expect_definition(const Domain& domain, Index degree) {
  SCOPED_TRACE(title(domain, degree));
  const DomainPlan plan(domain, degree, MPI_COMM_WORLD, {.threads = 1});
  Array spectral = random_spectral(plan, 1);
  Array values = values_for(plan, 1);
  plan.synthesize(spectral.in(plan.spectral_part()), values.real(plan.values_part()));

  const auto [first, count] = plan.values_part();
  std::vector<Index> points = indices({0, std::min<Index>(count, 12)});
  for (Index& i : points) i = first + i * (count - 1) / std::max<Index>(ssize(points) - 1, 1);
  const auto exact = cli::reference::sample(domain, degree, plan.grid(), points,
                                            [&](Index i) { return spectral.at(0, i); });
  const DomainPlan::Nodes nodes = plan.nodes();
  std::vector<double> got;
  std::vector<double> expected;
  for (Index k = 0; k < ssize(points); ++k) {
    EXPECT_NEAR(nodes.x[points[k] - first], static_cast<double>(exact[k].x), 1e-15);
    EXPECT_NEAR(nodes.y[points[k] - first], static_cast<double>(exact[k].y), 1e-15);
    const double root = std::sqrt(nodes.weights[points[k] - first]);
    got.push_back(values.numbers[points[k]] * root);
    expected.push_back(static_cast<double>(exact[k].value * exact[k].root_weight));
  }
  EXPECT_LE(error_on_all_ranks(got, expected), 2.4e-15);

  Array back = spectral_for(plan, 1).randomize(1);
  const IndexRun own = plan.spectral_part();
  plan.analyze(values.real(plan.values_part()), back.out(own));
  const std::vector<Index> places = indices({own.first, own.first + own.count});
  EXPECT_LE(error_on_all_ranks(pick(back.numbers, places), pick(spectral.numbers, places)),
            3.5e-15);
}

TEST(DomainPasses, EachRanksPartMatchesTheDefinition) {
  for (const Domain& domain : domains_without_a_tree()) {
    // A chain of rotations starts afresh after 96 degrees.
    const Index large = domain.shape() == Shape::deltoid ? 70 : 800;
    for (const Index degree : {Index{0}, Index{1}, Index{2}, Index{5}, Index{96}, large})
      expect_definition(domain, degree);
  }
}

/// Expects each rank's share to be within this fraction of the mean. Returns the total.
Index expect_even(const char* what, Index share, double spread) {
  const Communicator world = make_world();
  Index total = share;
  world.reduce({&total, 1}, MPI_SUM);
  const double mean = 1.0 * total / world.size();
  EXPECT_NEAR(share, mean, spread * mean) << what;
  return total;
}

TEST(DomainPasses, RanksHaveEvenShares) {
  for (const Domain& domain : domains_without_a_tree()) {
    const bool deltoid = domain.shape() == Shape::deltoid;
    const Index degree = deltoid ? 200 : 2000;
    SCOPED_TRACE(title(domain, degree));
    const DomainPlan plan(domain, degree, MPI_COMM_WORLD, {.threads = 1});
    expect_even("coefficients", plan.spectral_part().count, deltoid ? 0.1 : 0.002);
    expect_even("points", plan.values_part().count, 0.002);

    // What a rank sends shows how much of the work passes through it.
    Fields<double> spectral(1, plan.spectral_part().count);
    Fields<double> values(1, plan.values_part().count);
    const Index before = sent_bytes;
    plan.synthesize(spectral, values);
    plan.analyze(values, spectral);
    EXPECT_EQ(expect_even("messages", sent_bytes - before, 0.4) > 0, make_world().size() > 1);

    // Each entry of a curve's tables is one product for each column, and no two ranks have it.
    // On seven ranks, one piece is a seventh of a share.
    if (deltoid) continue;
    const Index tables = expect_even("tables", plan.bytes(), 0.25);
    if (make_world().rank() > 0) continue;
    EXPECT_EQ(tables, DomainPlan(domain, degree, MPI_COMM_SELF, {.threads = 1}).bytes());
  }
}

TEST(DomainPasses, ThePlannerTakesFieldSetsWhereOneFieldIsTooLittleWork) {
  const auto report = [](Index degree, Index fields) {
    return describe_plan(Domain(Shape::wedge), degree, 64, {.expected_fields = fields});
  };
  EXPECT_THAT(report(100, 0), testing::HasSubstr("Field sets: 1."));
  EXPECT_THAT(report(100, 10), testing::HasSubstr("Field sets: 10."));
  EXPECT_THAT(report(100, 1000), testing::HasSubstr("Field sets: 64."));
  EXPECT_THAT(report(100000, 1000), testing::HasSubstr("Field sets: 1."));
  EXPECT_THAT(report(100000, 1000), testing::HasSubstr("3126 of 200001 coefficients"));
}

}  // namespace
}  // namespace sagitta::reference
