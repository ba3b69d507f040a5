#include "mpi/communicator.hpp"

#include <cstdlib>
#include <new>
#include <thread>
#include <vector>

#include "mpi/require_memory.hpp"
#include "mpi/watch.hpp"
#include "mpi/world.hpp"
#include "sagitta/sphere.hpp"
#include "support/memory.hpp"

namespace sagitta {
namespace {

TEST(Communicator, OwnsADuplicate) {
  Communicator first = make_world();
  const Communicator world = std::move(first);
  int relation = 0;
  MPI_Comm_compare(world.get(), MPI_COMM_WORLD, &relation);
  EXPECT_EQ(relation, MPI_CONGRUENT);
}

TEST(Communicator, RefusesBadArguments) {
  EXPECT_THAT([] { Communicator(MPI_COMM_NULL, 100); }, fails_with("MPI_COMM_NULL"));
  EXPECT_THAT([] { make_world(0); }, fails_with("message limit"));
  EXPECT_THAT([] { make_world(Index{1} << 31); }, fails_with("message limit"));
  const Communicator world = make_world();
  if (world.size() > 1) {
    EXPECT_THAT([&] { make_world(100 + world.rank()); }, fails_with("message limit"));
  }
}

TEST(Communicator, RefusesBadHandlesAndLeavesTheHostsHandlers) {
  MPI_Comm freed = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &freed);
  const MPI_Fint stale = MPI_Comm_c2f(freed);
  MPI_Comm_free(&freed);
  for (const MPI_Fint handle : {stale, 12345, -7})
    EXPECT_THAT([&] { Communicator(MPI_Comm_f2c(handle), 100); }, fails_with("not valid"));

  const Communicator copy(make_world().get(), 100);
  Communicator(MPI_COMM_SELF, 100).lend([] {});
  for (MPI_Comm comm : {MPI_COMM_WORLD, MPI_COMM_SELF}) {
    MPI_Errhandler handler{};
    MPI_Comm_get_errhandler(comm, &handler);
    EXPECT_EQ(handler, MPI_ERRORS_ARE_FATAL);
    MPI_Errhandler_free(&handler);
  }
}

TEST(Communicator, RefusesAWorldThatLacksTheOtherTasks) {
  if (make_world().size() > 1) GTEST_SKIP() << "needs a world of one";
  const char* const variable = "OMPI_COMM_WORLD_SIZE";
  const bool was_set = std::getenv(variable) != nullptr;
  setenv(variable, "3", 1);
  EXPECT_THAT([] { make_world(); }, fails_with("one of 3 tasks"));
  EXPECT_NO_THROW(Communicator(MPI_COMM_SELF, 100));
  was_set ? setenv(variable, "1", 1) : unsetenv(variable);
}

TEST(Communicator, OtherThreadsNeedMoreThanFunneledExceptOnTheirOwn) {
  const auto synthesize = [](const SpherePlan& plan) {
    auto values = plan.make_values(1);
    plan.synthesize(plan.make_spectral(1), values);
  };
  const auto make_plan = [](MPI_Comm comm) { return SpherePlan(Grid::parse("F4"), 7, comm); };
  const auto expect_refusal = [](const auto& call) {
    const auto expect = [&] { EXPECT_THAT(call, fails_with("MPI_THREAD_SERIALIZED")); };
    is_last_rank() ? std::thread(expect).join() : expect();
  };
  watch::is_funneled = true;
  const SpherePlan shared = make_plan(MPI_COMM_WORLD);
  expect_refusal([&] { make_plan(MPI_COMM_WORLD); });
  expect_refusal([&] { synthesize(shared); });
  std::thread([&] {
    const Index communicators = watch::communicators;
    const SpherePlan own = make_plan(MPI_COMM_SELF);
    EXPECT_NO_THROW(synthesize(own));
    EXPECT_EQ(watch::communicators, communicators);
  }).join();
  watch::is_funneled = false;
  std::thread([&] { EXPECT_NO_THROW(synthesize(shared)); }).join();
}

TEST(Communicator, TurnsMpiErrorsIntoExceptions) {
  const Communicator world = make_world();
  std::vector<std::byte> bytes(1);
  EXPECT_THAT([&] { world.broadcast(bytes, world.size()); }, fails_with("MPI failed"));
}

TEST(Communicator, SpreadsTheLowestRanksFailure) {
  const Communicator world = make_world();
  const int lowest = world.size() / 2;
  const auto work = [&] {
    if (world.rank() >= lowest) throw std::logic_error("rank " + std::to_string(world.rank()));
  };
  EXPECT_THAT([&] { world.together(work); }, fails_with("rank " + std::to_string(lowest)));
  const auto exhaust = [&] {
    if (world.rank() == lowest) throw std::bad_alloc();
  };
  EXPECT_THAT([&] { world.together(exhaust); }, fails_with("out of memory"));
  EXPECT_NO_THROW(world.together([] {}));
}

TEST(Communicator, NestsAgreements) {
  const Communicator world = make_world();
  for (int failing_step = 0; failing_step < 3; ++failing_step) {
    const auto step = [&](int number) {
      if (number == failing_step && world.rank() == world.size() - 1) throw Error("step failed");
    };
    const auto work = [&] {
      step(0);
      world.together([&] { step(1); });
      step(2);
    };
    EXPECT_THAT([&] { world.together(work); }, fails_with("step failed"));
  }
}

TEST(Communicator, ComparesValues) {
  const Communicator world = make_world(8);
  const std::vector<Index> same = {1, -2, Index{1} << 40};
  EXPECT_NO_THROW(world.require_same(same, "sizes"));
  EXPECT_NO_THROW(world.require_same({}, "sizes"));
  if (world.size() == 1) return;
  for (const std::vector<Index>& other : {std::vector<Index>{1, -2, 0}, {1, -2}, {}}) {
    const std::vector<Index>& mine = world.rank() == world.size() - 1 ? other : same;
    EXPECT_THAT([&] { world.require_same(mine, "sizes"); }, fails_with("disagree on sizes"));
  }
}

TEST(Communicator, SplitsByColour) {
  const Communicator world = make_world(100);
  const auto evens = world.split(world.rank() % 2 == 0 ? 5 : -3);
  ASSERT_EQ(evens.has_value(), world.rank() % 2 == 0);
  if (!evens) return;
  EXPECT_EQ(evens->rank(), world.rank() / 2);
  EXPECT_EQ(evens->size(), (world.size() + 1) / 2);
  EXPECT_EQ(evens->message_limit(), 100);
}

TEST(RequireMemory, AddsUpTheRanksOfANode) {
  const Communicator world = make_world();
  const auto neighbours = static_cast<double>(world.node().size());
  const double share = static_cast<double>(memory_limit()) / neighbours;
  EXPECT_NO_THROW(require_memory(world, 1e6, "the plan"));
  EXPECT_THAT([&] { require_memory(world, 1.01 * share, "the plan"); },
              fails_with("a node that has " + format_bytes(share * neighbours)));
  EXPECT_THAT([&] { require_memory(world, world.rank() == 0 ? 3e20 : 0, "the plan"); },
              fails_with("the plan needs 300.0 EB"));
}

}  // namespace
}  // namespace sagitta
