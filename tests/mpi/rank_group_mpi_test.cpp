#include "mpi/rank_group.hpp"

#include <atomic>

#include "connection/arrow.hpp"
#include "connection/gauss_jacobi.hpp"
#include "mpi/world.hpp"
#include "support/archive.hpp"

namespace sagitta {
namespace {

/// Of uneven lengths, some of them empty.
Bytes result_of(Index task) {
  Bytes bytes(task * 37 % 11 * 13);
  for (Index i = 0; i < ssize(bytes); ++i) bytes[i] = static_cast<std::byte>(7 * task + i);
  return bytes;
}

void expect_all_results(const std::vector<Bytes>& results, Index count) {
  ASSERT_EQ(ssize(results), count);
  for (Index task = 0; task < count; ++task) EXPECT_EQ(results[task], result_of(task));
}

TEST(RankGroup, RunsEachTaskOnceAndGivesEveryMemberAllResults) {
  for (const Index limit : {50, 1 << 30}) {
    const Communicator world = make_world(limit);
    for (const Index count : {0, 1, 2, 23}) {
      std::atomic<Index> calls = 0;
      const auto task = [&](Index i) {
        ++calls;
        return result_of(i);
      };
      expect_all_results(share(RankGroup(world, 2), count, task), count);
      Index total = calls;
      EXPECT_LE(total, ceil_div(count, world.size()));
      MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
      EXPECT_EQ(total, count);
    }
  }
}

TEST(RankGroup, FewDivisibleTasksEachGetRanksOfTheirOwn) {
  const Communicator world = make_world();
  for (int count = 1; count <= world.size(); ++count) {
    const auto members = share(RankGroup(world, 1), count, [&](Index, const Team& part) {
      return share(part, part.ranks(), [&](Index) { return Index{world.rank()}; });
    });
    EXPECT_EQ(concatenated(members), indices({0, world.size()}));
    for (const std::vector<Index>& some : members) EXPECT_GE(ssize(some), world.size() / count);
  }
}

TEST(RankGroup, AFailedTaskThrowsOnEveryMember) {
  const Communicator world = make_world();
  const auto task = [](Index i) { return i == 4 ? throw Error("task 4") : result_of(i); };
  EXPECT_THAT([&] { share(RankGroup(world, 2), 9, task); }, fails_with("task 4"));
  // One member fails between the calls of the group that it has joined.
  const auto nested = [&](Index, const Team& part) {
    if (world.rank() == 0) throw Error("a member");
    return share(part, 3, result_of);
  };
  EXPECT_THAT([&] { share(RankGroup(world, 1), 2, nested); }, fails_with("a member"));
}

template <class Structure>
Bytes bytes_of(Structure structure) {
  Packer pack;
  pack(structure);
  return pack.take();
}

// At these sizes the top merges have FMMs of several depths, whose waves the team shares.
TEST(RankGroup, BuildsTheSameCircuitsAsOneThread) {
  const Communicator world = make_world();
  const Tuning tuning{.dense_rows = 20, .leaf_size = 16, .build_leaf_size = 40};
  const auto circuits = [&](const Team& team) {
    const GaussTransform gauss = build_gauss_transform({0, 0.5, 330}, tuning, team);
    return bytes_of(std::vector{gauss.circuit, gauss.of({7, 0.5, 150}, tuning, team),
                                gauss.of({3, 0.5, 15}, tuning, team),
                                build_arrow({{2, -0.5, 350}, 100}, tuning, team)});
  };
  const Bytes expected = circuits(Team(1));
  world.together([&] { EXPECT_TRUE(circuits(RankGroup(world, 2)) == expected); });
}

}  // namespace
}  // namespace sagitta
