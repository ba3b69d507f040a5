#include "plan/loads.hpp"
#include "sphere/reference.hpp"

namespace sagitta::reference {
namespace {

TEST(FieldSplit, DealsEachFieldOnceAndEvenly) {
  Random random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const Index scalars = random.below(60);
    const Index winds = random.below(3) * random.below(20);
    const Index kinds = 1 + random.below(3);
    const SeriesCounts call{{kinds % 2 * scalars, 2 * winds, kinds / 2 * scalars}};
    const Index most = 2 + random.below(40);
    std::vector<FieldShare> sets(1 + random.below(9));
    deal_fields(all_fields(call), sets);
    const FieldSplit split(sets, most, 1 << random.below(4));
    ASSERT_LE(split.most_series(), most);
    FieldRanges end;
    for (int set = 0; set < split.sets(); ++set) {
      for (Index batch = 0; batch < split.batches(); ++batch) {
        const FieldRanges share = split.share(set, batch).fields;
        ASSERT_TRUE(share[kScalarField].begin == end[kScalarField].end &&
                    share[kScalarField].size() >= 0);
        ASSERT_TRUE(share[kWindField].begin == end[kWindField].end &&
                    share[kWindField].size() >= 0);
        end = share;
      }
      const Index slack = scalars >= 2 * split.sets() ? kinds / 3 : 3;
      ASSERT_LE(sets[set].series.total(), ceil_div(call.total(), split.sets()) + slack);
    }
    ASSERT_EQ(std::pair(end[kScalarField].end, end[kWindField].end), std::pair(scalars, winds));
  }
}

TEST(FieldSplit, LeavesNoBatchToAFewOddFields) {
  const std::array levels{all_fields({{18}})};
  const FieldSplit split(levels, 16, 8);
  ASSERT_EQ(split.batches(), 2);
  EXPECT_EQ(split.share(0, 0).series.total(), 8);
  EXPECT_EQ(split.share(0, 1).series.total(), 10);
}

TEST(FieldSplit, AStepsBuffersStayWithinAQuarterOfItsArrays) {
  for (const auto& [name, t] : {std::pair{"O160", 159}, {"O400", 399}, {"O1280", 1279}}) {
    for (const int ranks : {1, 2, 5}) {
      const Grid grid = Grid::parse(name);
      const PlanChoices plan = choices_for(grid, t, ranks, {.ring_limit = RingLimit::ifs});
      const std::array step{all_fields({{60, 120, 60}})};
      const FieldSplit split = plan.split(step, {.grid_rows = 420});
      double buffers = 0;
      for (int rank = 0; rank < ranks; ++rank) {
        buffers += std::min(ranks, 2) * transposition_bytes(plan, rank, split.most_series());
      }
      EXPECT_LE(buffers, 8.0 * (180 * (t + 1) * (t + 2) + 420 * grid.points()) / 4)
          << name << ", " << ranks;
      EXPECT_GE(split.most_series(), 8) << "enough to fill the lanes";
    }
  }
}

TEST(FieldSplit, SoDoThoseOfOneVeryLargeField) {
  const Grid grid = Grid::parse("F4096");
  EXPECT_LE(transposition_bytes(choices_for(grid, 8191, 1), 0, 1),
            8.0 * (8192 * 8193 + grid.points()) / 6);
}

TEST(Decomposition, GivesEachOrderAndRingToOneRank) {
  for (const auto& [ranks, sets] : {std::pair{1, 1}, {7, 1}, {7, 3}, {50, 1}, {200, 9}}) {
    const PlanChoices plan = choices_for(Grid::parse("O20"), 19, ranks, {.field_sets = sets});
    std::vector<Index> orders;
    std::vector<Index> rings;
    for (int rank = 0; rank < ranks; ++rank) {
      std::ranges::copy(plan.own_orders(rank), std::back_inserter(orders));
      std::ranges::copy(indices(plan.own_rings(rank)), std::back_inserter(rings));
    }
    std::ranges::sort(orders);
    EXPECT_EQ(orders, indices({0, 20}));
    EXPECT_EQ(rings, indices({0, 40}));
  }
}

TEST(Decomposition, RanksMayOutnumberRings) {
  const PlanChoices plan = choices_for(Grid::parse("O80"), 79, 640, {.expected_fields = 320});
  EXPECT_LE(Loads(plan, {{320}}).imbalance, 0.05);
  EXPECT_EQ(choices_for(Grid::parse("O80"), 79, 640).options.field_sets, 1);
}

TEST(Decomposition, SpreadFieldsSendNoCoefficients) {
  const auto staged = [](bool is_spread) {
    const Options options{.field_sets = 4, .spread_fields = is_spread};
    return Loads(choices_for(Grid::parse("F8"), 15, 4, options), {{4}}).staged_bytes;
  };
  EXPECT_EQ(staged(true), 8 * 512 * 3 / 4);
  EXPECT_EQ(staged(false), 8 * (512 + 16 * 17) * 3 / 4);
}

TEST(Decomposition, GivesEachNodeSomeOfTheLowestOrders) {
  const PlanChoices plan = choices_for(Grid::parse("O1280"), 1279, 128);
  for (int node = 0; node < 8; ++node) {
    Index lowest = 1279;
    for (int rank = 16 * node; rank < 16 * (node + 1); ++rank)
      lowest = std::min(lowest, std::ranges::min(plan.orders_of(rank)));
    EXPECT_LT(lowest, 80) << "node " << node;
  }
}

TEST(Decomposition, KeepsTheLadderInBalance) {
  for (const auto& [n, ranks] : {std::pair{1280, 128}, {2560, 512}, {8000, 5008}}) {
    for (const Index winds : {0, 137}) {
      SCOPED_TRACE(testing::Message() << "O" << n << " with " << winds << " winds");
      const PlanChoices plan = choices_for(Grid::parse('O' + std::to_string(n)), n - 1, ranks,
                                           {.expected_fields = 137 + 2 * winds});
      const Loads loads(plan, {{137, 2 * winds}});
      EXPECT_LE(loads.imbalance, 0.05);
      EXPECT_LE(loads.table_bytes, 500e6);
      EXPECT_LE(plan.order_sets(), 640);
      EXPECT_TRUE(winds == 0 || 16 % plan.options.field_sets == 0) << "sets straddle nodes";
      // No rank sends or receives much more than its share of all cells.
      EXPECT_LE(std::max(loads.sent_bytes, loads.received_bytes),
                1.1 * 16 * n * 2 * n * (137 + 2 * winds) / ranks);
    }
  }
}

}  // namespace
}  // namespace sagitta::reference
