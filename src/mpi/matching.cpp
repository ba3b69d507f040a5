#include "mpi/matching.hpp"

#include <algorithm>

namespace sagitta {
namespace {

constexpr Index kTileItems = 1024;

/// Cuts `own` into the pieces that each rank has in its `opposite`. A message lists its items by
/// their numbers, which both ends can tell.
Matching::Side match(const Communicator& comm, std::span<const Holding> own,
                     std::span<const Holding> opposite) {
  const auto ascending = [](std::span<const Holding> holdings) {
    std::vector<Holding> sorted(holdings.begin(), holdings.end());
    std::erase_if(sorted, [](const Holding& holding) { return holding.items.empty(); });
    std::ranges::sort(sorted, {}, [](const Holding& holding) { return holding.items.begin; });
    return sorted;
  };
  std::vector<Index> numbers;
  comm.together([&] {
    for (const auto& [items, place] : ascending(opposite)) {
      numbers.insert(numbers.end(), {items.begin, items.end, place});
    }
  });
  const std::vector<std::vector<Index>> all = comm.from_all(numbers);
  Matching::Side side;
  comm.together([&] {
    side.totals.resize(all.size());
    const std::vector<Holding> mine = ascending(own);
    for (int peer = 0; peer < ssize(all); ++peer) {
      for (Index k = 0; k < ssize(all[peer]); k += 3) {
        const Holding theirs{{all[peer][k], all[peer][k + 1]}, all[peer][k + 2]};
        auto held = std::ranges::partition_point(
            mine, [&](const Holding& one) { return one.items.end <= theirs.items.begin; });
        for (; held != mine.end() && held->items.begin < theirs.items.end; ++held) {
          const Range both = overlap(held->items, theirs.items);
          const Index here = held->place + both.begin - held->items.begin;
          Index there = theirs.place + both.begin - theirs.items.begin;
          if (peer != comm.rank()) {
            there = side.totals[peer];
            side.totals[peer] += both.size();
          }
          side.pieces.push_back({peer, {here, here + both.size()}, there});
          for (Index done = 0; done < both.size(); done += kTileItems) {
            const Index count = std::min(kTileItems, both.size() - done);
            side.tiles.push_back({peer, {here + done, here + done + count}, there + done});
          }
        }
      }
    }
  });
  return side;
}

}  // namespace

std::vector<Holding> in_turn(std::span<const Range> runs) {
  std::vector<Holding> holdings;
  Index place = 0;
  for (const Range run : runs) {
    holdings.push_back({run, place});
    place += run.size();
  }
  return holdings;
}

Matching::Matching(const Communicator& comm, std::span<const Holding> on_first,
                   std::span<const Holding> on_second)
    : first(match(comm, on_first, on_second)), second(match(comm, on_second, on_first)) {}

}  // namespace sagitta
