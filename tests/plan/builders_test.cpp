#include "plan/builders.hpp"

#include <gtest/gtest.h>

#include <set>

#include "sphere/sphere_geometry.hpp"
#include "transform/legendre/block_list.hpp"

namespace sagitta {
namespace {

/// A real plan's operators, on nodes of 16 ranks.
struct Dealt {
  Dealt(Route route, int ranks, int field_sets)
      : choices(std::make_shared<SphereGeometry>(Grid::parse("F2048"), 4095, Options()), ranks,
                {.route = route, .threads = 1, .field_sets = field_sets}, {}, sizeof(double)),
        operators(list_operators(choices, at_nodes).operators),
        loads(ranks) {
    for (int rank = 0; rank < ranks; ++rank) nodes.push_back(rank / 16);
    builders = assign_builders(operators, nodes, 1);
    for (Index i = 0; i < ssize(operators); ++i) {
      for (const int rank : builders[i]) loads[rank] += operators[i].seconds / ssize(builders[i]);
    }
  }

  double gain() const { return std::reduce(loads.begin(), loads.end()) / std::ranges::max(loads); }

  PlanChoices choices;
  AtNodes at_nodes;
  std::vector<Operator> operators;
  std::vector<Index> nodes;
  std::vector<Members> builders;
  std::vector<double> loads;
};

TEST(Builders, TwoRanksGetEqualWorkAndNoTeam) {
  for (const Route route : {Route::direct, Route::dyadic}) {
    const Dealt dealt(route, 2, 1);
    EXPECT_GT(dealt.gain(), 1.94);
    for (const Members& builders : dealt.builders) EXPECT_EQ(ssize(builders), 1);
  }
}

TEST(Builders, ManyRanksFormTeamsOfUsersThatDoNotOverlap) {
  for (const Route route : {Route::direct, Route::dyadic}) {
    const Dealt dealt(route, 512, 4);
    EXPECT_GT(dealt.gain(), 256);
    std::set<int> busy;
    for (Index i = 0; i < ssize(dealt.operators); ++i) {
      for (const int rank : dealt.builders[i]) {
        EXPECT_TRUE(busy.insert(rank).second);
        EXPECT_TRUE(std::ranges::binary_search(dealt.operators[i].users, rank));
      }
    }
  }
}

TEST(Builders, OnlyARankOfTheSameNodeHelpsAndOnlyIfItCan) {
  const std::vector<Index> nodes{0, 1, 1};
  std::vector<Operator> operators(4, {{2}, 1, Operator::Builders::team, false, {}});
  EXPECT_EQ(assign_builders(operators, nodes, 1), (std::vector<Members>{{2}, {1}, {2}, {1}}));
  for (Operator& one : operators) one.builders = Operator::Builders::one_user;
  EXPECT_EQ(assign_builders(operators, nodes, 1), std::vector<Members>(4, {2}));
}

TEST(Builders, ATableReachesEachNodeOfItsUsersOnce) {
  const std::vector<Index> nodes{0, 0, 2, 2, 4, 4};
  EXPECT_EQ(way_to_nodes({0, 1, 4, 5}, 5, nodes, 1), (std::vector{5, 1}));
  EXPECT_EQ(way_to_nodes({0, 1, 4}, 5, nodes, 0), (std::vector{5, 0, 4}));
}

}  // namespace
}  // namespace sagitta
