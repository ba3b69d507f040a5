#include "mpi/rank_group.hpp"

#include <atomic>

#include "mpi/world.hpp"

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

/// Groups of `size` consecutive ranks, one from each rank on.
std::vector<Members> chain(int ranks, int size) {
  std::vector<Members> groups;
  for (int begin = 0; begin + size <= ranks; ++begin) {
    Members& members = groups.emplace_back(size);
    std::iota(members.begin(), members.end(), begin);
  }
  return groups;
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
      expect_all_results(RankGroup(world, 2).share(count, task), count);
      Index total = calls;
      EXPECT_LE(total, ceil_div(count, world.size()));
      MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
      EXPECT_EQ(total, count);
    }
  }
}

TEST(RankGroup, AFailedTaskThrowsOnEveryMember) {
  const Communicator world = make_world();
  const auto task = [](Index i) { return i == 4 ? throw Error("task 4") : result_of(i); };
  EXPECT_THAT([&] { RankGroup(world, 2).share(9, task); }, fails_with("task 4"));
}

TEST(ForEachGroup, GivesEachGroupATeamOfItsOwnRanks) {
  const Communicator world = make_world();
  for (const int size : {2, 3, 5}) {
    const std::vector<Members> groups = chain(world.size(), size);
    std::vector<int> visits(groups.size());
    for_each_group(world, groups, 1, [&](Index group, const Team& team) {
      ++visits[group];
      const auto workers = team.share(size, [&](Index) { return Bytes(world.rank()); });
      for (Index i = 0; i < size; ++i) EXPECT_EQ(ssize(workers[i]), groups[group][i]);
    });
    for (Index group = 0; group < ssize(groups); ++group) {
      EXPECT_EQ(visits[group], std::ranges::count(groups[group], world.rank()));
    }
  }
}

TEST(ForEachGroup, OneMembersFailureThrowsOnEveryRank) {
  const Communicator world = make_world();
  const std::vector<Members> groups = chain(world.size(), 2);
  for (Index failing_group = 0; failing_group < std::min<Index>(2, ssize(groups));
       ++failing_group) {
    for (int failing_step = 0; failing_step < 3; ++failing_step) {
      const auto work = [&](Index group, const Team& team) {
        const auto step = [&](int number) {
          if (group == failing_group && number == failing_step && world.rank() == 1) {
            throw Error("step failed");
          }
        };
        step(0);
        expect_all_results(team.share(3, result_of), 3);
        team.each([&] { step(1); });
        step(2);
      };
      EXPECT_THAT([&] { for_each_group(world, groups, 1, work); }, fails_with("step failed"));
    }
  }
}

}  // namespace
}  // namespace sagitta
