#include "parallel/rank_group.hpp"

#include <algorithm>

#include "support/buffer.hpp"

namespace sagitta {
namespace {

/// The bytes of the results owner, owner + ranks, ..., which one rank computes.
Index bytes_of(const std::vector<Index>& sizes, int owner, int ranks) {
  Index bytes = 0;
  for (Index i = owner; i < ssize(sizes); i += ranks) bytes += sizes[i];
  return bytes;
}

/// Gives every rank the results of `owner`, packed into one broadcast.
void spread(const Communicator& comm, int owner, std::span<std::byte> packed,
            std::vector<Bytes>& results) {
  auto next = packed.begin();
  if (comm.rank() == owner) {
    for (Index i = owner; i < ssize(results); i += comm.size()) {
      next = std::copy(results[i].begin(), results[i].end(), next);
    }
  }
  comm.broadcast(packed, owner);
  if (comm.rank() != owner) {
    for (Index i = owner; i < ssize(results); i += comm.size()) {
      std::copy_n(next, results[i].size(), results[i].begin());
      next += ssize(results[i]);
    }
  }
}

/// Each rank brings the results that it owns, and zero sizes for the others.
void gather(const Communicator& comm, std::vector<Index>& sizes, std::vector<Bytes>& results) {
  const Index at_once = comm.message_limit() / Index{sizeof(Index)};
  for (Index done = 0; done < ssize(sizes); done += at_once) {
    const auto count = static_cast<int>(std::min(at_once, ssize(sizes) - done));
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, &sizes[done], count, MPI_INT64_T, MPI_SUM, comm.get()));
  }
  const int ranks = comm.size();
  Buffer<std::byte> packed;
  comm.together([&] {
    Index most = 0;
    for (int owner = 0; owner < ranks; ++owner)
      most = std::max(most, bytes_of(sizes, owner, ranks));
    packed = Buffer<std::byte>(most);
    for (Index i = 0; i < ssize(results); ++i) results[i].resize(sizes[i]);
  });
  for (int owner = 0; owner < ranks; ++owner) {
    spread(comm, owner, std::span(packed.data(), bytes_of(sizes, owner, ranks)), results);
  }
}

void check_groups(std::span<const Range> groups, int ranks) {
  Index first_free = 0;
  for (const Range& group : groups) {
    if (group.begin < first_free || group.size() < 2 || group.end > ranks) {
      throw Error("rank groups must ascend, have two or more ranks, and share at most one");
    }
    first_free = group.end - 1;
  }
}

}  // namespace

// Tasks are dealt like cards, since neighbouring ones tend to cost the same.
std::vector<Bytes> RankGroup::share(Index count, const std::function<Bytes(Index)>& task) const {
  const int rank = comm_->rank();
  const int ranks = comm_->size();
  std::vector<Bytes> results;
  std::vector<Index> sizes;
  comm_->together([&] {
    results.resize(count);
    sizes.resize(count);
    parallel_for(ceil_div(count - rank, ranks), threads(), [&](Index turn, int) {
      const Index i = rank + turn * ranks;
      results[i] = task(i);
      sizes[i] = ssize(results[i]);
    });
  });
  if (ranks > 1) gather(*comm_, sizes, results);
  return results;
}

// Only neighbours share a rank, so all even groups can work at once, and then all odd ones.
void for_each_group(const Communicator& world, std::span<const Range> groups, int threads,
                    const std::function<void(Index group, const Team&)>& work) {
  check_groups(groups, world.size());
  for (int parity = 0; parity < std::min<Index>(2, ssize(groups)); ++parity) {
    int mine = -1;
    for (int group = parity; group < ssize(groups); group += 2) {
      if (groups[group].contains(world.rank())) mine = group;
    }
    const std::optional<Communicator> members = world.split(mine);
    world.together([&] {
      if (members) members->together([&] { work(mine, RankGroup(*members, threads)); });
    });
  }
}

}  // namespace sagitta
