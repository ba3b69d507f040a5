#include "support/thread_pool.hpp"

#include <gmock/gmock.h>
#include <mpi.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <latch>
#include <thread>

namespace sagitta {
namespace {

/// The numbers of a team whose members all wait for each other.
std::vector<int> visits_to_each_seat(int threads) {
  std::vector<int> visits(threads);
  std::latch all(threads);
  share_among_threads(threads, [&] {
    ++visits.at(thread_number());
    all.arrive_and_wait();
  });
  return visits;
}

TEST(ThreadPool, GivesEachThreadANumberOfItsOwn) {
  for (const int threads : {1, 5, 2, 3})
    EXPECT_THAT(visits_to_each_seat(threads), testing::Each(1));
}

TEST(ThreadPool, KeepsTheCallerAsThreadZeroAndWaitsForAllTasks) {
  const auto call = [] {
    const std::thread::id caller = std::this_thread::get_id();
    for (int turn = 0; turn < 300; ++turn) {
      std::vector<int> done(20);
      std::atomic<int> next = 0;
      share_among_threads(2 + turn % 3, [&] {
        EXPECT_EQ(thread_number() == 0, std::this_thread::get_id() == caller);
        for (int i = next++; i < 20; i = next++) ++done[i];
      });
      ASSERT_THAT(done, testing::Each(1));
    }
  };
  const std::jthread other(call);
  call();
}

TEST(ThreadPool, RunsANestedCallOnOneThread) {
  std::latch all(3);
  share_among_threads(3, [&] {
    all.arrive_and_wait();
    const int outer = thread_number();
    std::vector<int> inner;
    share_among_threads(4, [&] { inner.push_back(thread_number()); });
    EXPECT_THAT(inner, testing::ElementsAre(0));
    EXPECT_EQ(thread_number(), outer);
  });
}

#ifdef SAGITTA_WITHOUT_MPI  // An MPI need not survive a fork.
TEST(ThreadPool, WorksInAForkedChild) {
  visits_to_each_seat(3);
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    _exit(visits_to_each_seat(3) == std::vector{1, 1, 1} ? 0 : 1);
  }
  int status = -1;
  ASSERT_EQ(waitpid(child, &status, 0), child);
  EXPECT_EQ(status, 0);
}
#endif

}  // namespace
}  // namespace sagitta
