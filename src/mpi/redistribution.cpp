#include "mpi/redistribution.hpp"

#include "plan/distribution.hpp"
#include "support/threads.hpp"
#include "support/views.hpp"

namespace sagitta {

std::vector<Holding> in_turn(std::span<const Range> runs) {
  std::vector<Holding> holdings;
  Index place = 0;
  for (const Range run : runs) {
    holdings.push_back({run, place});
    place += run.size();
  }
  return holdings;
}

template <class Real>
Redistribution<Real>::Redistribution(const Communicator& comm, std::span<const Holding> first,
                                     std::span<const Holding> second, int threads, int field_sets)
    : comm_(&comm),
      threads_(threads),
      field_sets_(field_sets),
      first_(match(first, second)),
      second_(match(second, first)) {
  comm.together([&] { messages_.emplace(comm); });
}

// A message lists its items by their numbers, which both ends can tell.
template <class Real>
auto Redistribution<Real>::match(std::span<const Holding> own,
                                 std::span<const Holding> opposite) const -> Side {
  const auto ascending = [](std::span<const Holding> holdings) {
    std::vector<Holding> sorted(holdings.begin(), holdings.end());
    std::erase_if(sorted, [](const Holding& holding) { return holding.items.empty(); });
    std::ranges::sort(sorted, {}, [](const Holding& holding) { return holding.items.begin; });
    return sorted;
  };
  std::vector<Index> numbers;
  comm_->together([&] {
    for (const auto& [items, place] : ascending(opposite)) {
      numbers.insert(numbers.end(), {items.begin, items.end, place});
    }
  });
  const std::vector<std::vector<Index>> all = comm_->from_all(numbers);
  Side side;
  comm_->together([&] {
    side = {{}, std::vector<Index>(all.size()), std::vector<Range>(all.size())};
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
          if (peer != comm_->rank()) {
            there = side.totals[peer];
            side.totals[peer] += both.size();
          }
          side.pieces.push_back({peer, {here, here + both.size()}, there});
        }
      }
    }
  });
  return side;
}

template <class Real>
std::span<const Range> Redistribution<Real>::shares_with(const Side& side, int peer,
                                                         std::span<const Range> shares) const {
  const std::size_t arrays = shares.size() / field_sets_;
  return shares.subspan((&side == &first_ ? peer : comm_->rank()) % field_sets_ * arrays, arrays);
}

template <class Real>
Index Redistribution<Real>::lay_out(Side& side, std::span<const Range> shares, Index end) const {
  for (int peer = 0; peer < ssize(side.totals); ++peer) {
    side.blocks[peer] = {end, end};
    if (side.totals[peer] == 0) continue;
    for (const Range fields : shares_with(side, peer, shares))
      end += fields.size() * side.totals[peer] * Index{sizeof(Real)};
    side.blocks[peer].end = end;
  }
  return end;
}

/// Calls visit(array, field on this side, field on the other, piece, its place in the buffer).
template <class Real>
template <class Visit>
void Redistribution<Real>::for_each_piece(const Side& side, std::span<const Range> shares,
                                          const Visit& visit) const {
  const Index arrays = ssize(shares) / field_sets_;
  const Index most = largest_size(shares);
  parallel_for(arrays * most, threads_, [&](Index task, int) {
    const Index array = task / most;
    const Index i = task % most;
    for (const Piece& piece : side.pieces) {
      const std::span<const Range> own = shares_with(side, piece.peer, shares);
      if (i >= own[array].size()) continue;
      Index row = i;
      for (const Range earlier : own.first(array)) row += earlier.size();
      auto* message = reinterpret_cast<Real*>(buffer_.data() + side.blocks[piece.peer].begin);
      const Index in_all = own[array].begin + i;
      visit(array, &side == &first_ ? in_all : i, &side == &first_ ? i : in_all, piece,
            Cursor<Real>{{message, row + 1, side.totals[piece.peer]}, row, piece.there});
    }
  });
}

template <class Real>
void Redistribution<Real>::reserve(Index fields) {
  if (fields <= most_fields_) return;
  const Index items = std::reduce(first_.totals.begin(), first_.totals.end()) +
                      std::reduce(second_.totals.begin(), second_.totals.end());
  most_fields_ = 0;
  buffer_ = {};
  comm_->together([&] { buffer_ = Buffer<std::byte>(fields * items * Index{sizeof(Real)}); });
  most_fields_ = fields;
}

template <class Real>
void Redistribution<Real>::move(Way way, std::span<const Arrays> arrays) {
  std::vector<Range> shares;
  Index fields = 0;
  comm_->together([&] {
    for (const Arrays& array : arrays)
      fields += shares.emplace_back(Range{0, array.from.fields()}).size();
  });
  reserve(fields);
  move(way, arrays, shares);
}

template <class Real>
void Redistribution<Real>::move(Way way, std::span<const Arrays> arrays,
                                std::span<const Range> shares) {
  Side& leaving = way == Way::forward ? first_ : second_;
  Side& arriving = way == Way::forward ? second_ : first_;
  lay_out(arriving, shares, lay_out(leaving, shares, 0));

  const int rank = comm_->rank();
  for_each_piece(
      leaving, shares,
      [&](Index a, Index here, Index there, const Piece& piece, Cursor<Real> message) {
        copy(Cursor<const Real>{arrays[a].from, here, piece.here.begin},
             piece.peer == rank ? Cursor<Real>{arrays[a].to, there, piece.there} : message,
             piece.here.size());
      });
  messages_->exchange(buffer_.data(), leaving.blocks, buffer_.data(), arriving.blocks);
  for_each_piece(
      arriving, shares, [&](Index a, Index here, Index, const Piece& piece, Cursor<Real> message) {
        if (piece.peer == rank) return;
        copy(message, Cursor<Real>{arrays[a].to, here, piece.here.begin}, piece.here.size());
      });
}

template class Redistribution<double>;
template class Redistribution<float>;

}  // namespace sagitta
