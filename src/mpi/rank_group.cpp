#include "mpi/rank_group.hpp"

#include <algorithm>
#include <optional>

#include "support/buffer.hpp"
#include "support/range.hpp"

namespace sagitta {
namespace {

/// The tasks whose results a rank contributes. Where ranks are more, it is the last of those that
/// have task_of(rank).
Range tasks_of(int rank, Index count, int ranks) { return part_of({0, count}, rank, ranks); }
Index task_of(int rank, Index count, int ranks) { return tasks_of(rank, count, ranks).begin; }

/// Gives every rank all results. On entry each has its own, and the others are empty. `ends` has
/// room for a number for each result, after a zero.
void gather_results(const Communicator& comm, std::vector<Index>& ends,
                    std::vector<Bytes>& results) {
  const Index count = ssize(results);
  const Index limit = comm.message_limit();
  for (Index i = 0; i < count; ++i) ends[i + 1] = ssize(results[i]);
  for (Index done = 0, most = limit / Index{sizeof(Index)}; done < count; done += most) {
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, &ends[done + 1],
                            static_cast<int>(std::min(most, count - done)), MPI_INT64_T, MPI_SUM,
                            comm.get()));
  }
  std::partial_sum(ends.begin(), ends.end(), ends.begin());

  Buffer<std::byte> all;
  std::vector<int> sizes;
  std::vector<int> starts;
  comm.together([&] {
    all = Buffer<std::byte>(ends.back());
    sizes.resize(comm.size());
    starts.resize(comm.size());
    for (Index i = 0; i < count; ++i) {
      std::ranges::copy(results[i], all.data() + ends[i]);
      results[i].reserve(ends[i + 1] - ends[i]);
    }
  });
  for (Index done = 0; done < ends.back(); done += limit) {
    for (int rank = 0; rank < comm.size(); ++rank) {
      const Range tasks = tasks_of(rank, count, comm.size());
      const Range part = overlap({ends[tasks.begin], ends[tasks.end]}, {done, done + limit});
      sizes[rank] = static_cast<int>(part.size());
      starts[rank] = static_cast<int>(std::min({part.begin, ends.back(), done + limit}) - done);
    }
    check_mpi(MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_BYTE, &all[done], sizes.data(), starts.data(),
                             MPI_BYTE, comm.get()));
  }
  for (Index i = 0; i < count; ++i) {
    if (results[i].empty()) results[i].assign(all.data() + ends[i], all.data() + ends[i + 1]);
  }
}

}  // namespace

std::vector<Bytes> RankGroup::share(Index count, Grain grain, const Task<Bytes>& task) const {
  const Range own = tasks_of(comm_->rank(), count, ranks());
  const Index joined = task_of(comm_->rank(), count, ranks());
  std::optional<Communicator> part;
  if (grain == Grain::divisible && count > 0 && count < ranks())
    part = comm_->split(static_cast<int>(joined));
  std::vector<Bytes> results;
  std::vector<Index> ends;
  const auto work = [&] {
    results.resize(count);
    ends.resize(count + 1);
    if (part) {
      Bytes result = task(joined, RankGroup(*part, threads()));
      if (!own.empty()) results[joined] = std::move(result);
    } else {
      run(own.size(), grain,
          [&](Index i, const Team& team) { results[own.begin + i] = task(own.begin + i, team); });
    }
  };
  comm_->agree([&] { part ? part->together(work) : work(); }, {&count, 1}, "a team's tasks");
  if (ranks() > 1) gather_results(*comm_, ends, results);
  return results;
}

}  // namespace sagitta
