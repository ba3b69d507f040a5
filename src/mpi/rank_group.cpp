#include "mpi/rank_group.hpp"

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

/// Gives every rank all results. On entry each has its own, and the size 0 for the others.
void gather(const Communicator& comm, std::vector<Index>& sizes, std::vector<Bytes>& results) {
  comm.reduce(sizes, MPI_SUM);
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

/// The first turn for each group in which all its members are free.
std::vector<Index> take_turns(std::span<const Members> groups, int ranks) {
  std::vector<std::vector<Index>> taken(ranks);
  std::vector<Index> turns;
  for (const Members& members : groups) {
    Index turn = 0;
    const auto is_busy = [&](int rank) { return std::ranges::count(taken[rank], turn) > 0; };
    while (std::ranges::any_of(members, is_busy)) ++turn;
    for (const int rank : members) taken[rank].push_back(turn);
    turns.push_back(turn);
  }
  return turns;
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

void for_each_group(const Communicator& world, std::span<const Members> groups, int threads,
                    const std::function<void(Index group, const Team&)>& work) {
  std::vector<Index> turns;
  world.together([&] { turns = take_turns(groups, world.size()); });
  for (Index turn = 0; std::ranges::count(turns, turn) > 0; ++turn) {
    int mine = -1;
    for (int group = 0; group < ssize(groups); ++group) {
      if (turns[group] == turn && std::ranges::binary_search(groups[group], world.rank())) {
        mine = group;
      }
    }
    const std::optional<Communicator> members = world.split(mine);
    world.together([&] {
      if (members) members->together([&] { work(mine, RankGroup(*members, threads)); });
    });
  }
}

}  // namespace sagitta
