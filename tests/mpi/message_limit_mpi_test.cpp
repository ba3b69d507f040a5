// MPI's profiling interface shows these tests the messages that sagitta and FFTW really send.

#include <sys/resource.h>

#include <algorithm>

#include "mpi/rank_group.hpp"
#include "mpi/shared_build.hpp"
#include "mpi/transposer.hpp"
#include "mpi/watch.hpp"
#include "mpi/world.hpp"
#include "support/archive.hpp"

namespace sagitta {
namespace {

Index longest_message = 0;
Index gathers = 0;
Index broadcasts = 0;

void note(int count, MPI_Datatype type) {
  int size = 0;
  PMPI_Type_size(type, &size);
  longest_message = std::max(longest_message, Index{count} * size);
}

int end_transpose(int status, MPI_Comm comm) {
  if (!watch::doomed_transpose.exchange(false)) return status;
  MPI_Comm_call_errhandler(comm, MPI_ERR_INTERN);
  return MPI_ERR_INTERN;
}

/// Runs `prepare` on a communicator with a limit, and watches the function that it returns.
template <class Prepare>
Index longest_message_under(Index limit, const Prepare& prepare) {
  const Communicator world = make_world(limit);
  const auto action = prepare(world);
  longest_message = 0;
  action();
  return longest_message;
}

template <class Prepare>
void expect_splitting(const Prepare& prepare) {
  if (make_world().size() == 1) return;
  constexpr Index limit = 1000;
  EXPECT_GT(longest_message_under(1 << 30, prepare), limit);
  EXPECT_THAT(longest_message_under(limit, prepare),
              testing::AllOf(testing::Gt(0), testing::Le(limit)));
}

auto both_ways_by(Exchange exchange) {
  return [exchange](const Communicator& world) {
    std::vector<Range> tens(world.size());
    for (Index rank = 0; rank < world.size(); ++rank) tens[rank] = {10 * rank, 10 * rank + 10};
    return [transposer = make_transposer(exchange, world, {tens, tens}, 16)] {
      transposer->move(Transposer::Side::rings);
      transposer->move(Transposer::Side::orders);
    };
  };
}

TEST(MessageLimit, BindsBothExchanges) {
  const watch::NodesOf nodes(1);
  for (const Exchange exchange : {Exchange::all_to_all, Exchange::fftw})
    expect_splitting(both_ways_by(exchange));
}

TEST(Neighbours, NeedNoMessages) {
  const watch::NodesOf nodes(make_world().size());
  EXPECT_EQ(longest_message_under(1 << 30, both_ways_by(Exchange::all_to_all)), 0);
}

TEST(Neighbours, SendMessagesIfOneHasNoRoomToShare) {
  if (make_world().size() == 1) GTEST_SKIP() << "needs an exchange";
  const watch::NodesOf nodes(make_world().size());
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const auto prepare = [&](const Communicator& world) {
    const rlimit none{0, usual.rlim_max};
    if (is_last_rank()) setrlimit(RLIMIT_FSIZE, &none);
    auto action = both_ways_by(Exchange::all_to_all)(world);
    setrlimit(RLIMIT_FSIZE, &usual);
    return action;
  };
  EXPECT_GT(longest_message_under(1 << 30, prepare), 0);
}

TEST(SingleExchange, SendsHalfTheBytes) {
  const watch::NodesOf nodes(1);
  EXPECT_EQ(2 * longest_message_under(1 << 30, both_ways_by(Exchange::single)),
            longest_message_under(1 << 30, both_ways_by(Exchange::all_to_all)));
}

TEST(MessageLimit, BindsSharedResults) {
  expect_splitting([](const Communicator& world) {
    return [&] { share(RankGroup(world, 1), 2, [](Index) { return Bytes(2500); }); };
  });
}

TEST(MessageLimit, BindsTablesOnTheirWayToOtherNodes) {
  expect_splitting([](const Communicator& world) {
    return [&] {
      Members all(world.size());
      std::iota(all.begin(), all.end(), 0);
      const Operator identity{all, 1, Operator::Builders::one_thread, false,
                              [](const Team&) { return Circuit(100); }};
      SharedBuild(world, *world.split(world.rank()), 1).programs<double>({&identity, 1});
      MPI_Allreduce(MPI_IN_PLACE, &longest_message, 1, MPI_INT64_T, MPI_MAX, MPI_COMM_WORLD);
    };
  });
}

TEST(RankGroup, SharesInOneGatherWhateverTheRanksAndTasks) {
  const Communicator world = make_world();
  gathers = broadcasts = 0;
  share(RankGroup(world, 1), 23, [](Index i) { return i; });
  EXPECT_EQ(gathers, world.size() > 1 ? 1 : 0);
  EXPECT_EQ(broadcasts, 0);
}

}  // namespace
}  // namespace sagitta

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): each MPI has its own names.
extern "C" {

int MPI_Isend(const void* data, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm,
              MPI_Request* request) {
  sagitta::note(count, type);
  return PMPI_Isend(data, count, type, peer, tag, comm, request);
}

int MPI_Bcast(void* data, int count, MPI_Datatype type, int root, MPI_Comm comm) {
  sagitta::note(count, type);
  ++sagitta::broadcasts;
  return PMPI_Bcast(data, count, type, root, comm);
}

int MPI_Allgatherv(const void* out, int out_count, MPI_Datatype out_type, void* in,
                   const int* counts, const int* starts, MPI_Datatype type, MPI_Comm comm) {
  int ranks = 0;
  PMPI_Comm_size(comm, &ranks);
  sagitta::note(std::reduce(counts, counts + ranks), type);
  ++sagitta::gathers;
  return PMPI_Allgatherv(out, out_count, out_type, in, counts, starts, type, comm);
}

int MPI_Sendrecv(const void* out, int out_count, MPI_Datatype out_type, int to, int out_tag,
                 void* in, int in_count, MPI_Datatype in_type, int from, int in_tag, MPI_Comm comm,
                 MPI_Status* status) {
  sagitta::note(out_count, out_type);
  return sagitta::end_transpose(PMPI_Sendrecv(out, out_count, out_type, to, out_tag, in, in_count,
                                              in_type, from, in_tag, comm, status),
                                comm);
}

int MPI_Alltoall(const void* out, int out_count, MPI_Datatype out_type, void* in, int in_count,
                 MPI_Datatype in_type, MPI_Comm comm) {
  sagitta::note(out_count, out_type);
  return sagitta::end_transpose(
      PMPI_Alltoall(out, out_count, out_type, in, in_count, in_type, comm), comm);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
