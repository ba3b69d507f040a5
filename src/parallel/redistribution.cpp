#include "parallel/redistribution.hpp"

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
                                     std::span<const Holding> second, int threads)
    : comm_(&comm), threads_(threads), first_(match(first, second)), second_(match(second, first)) {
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
Index Redistribution<Real>::lay_out(Side& side, Index fields, Index end) {
  for (Index peer = 0; peer < ssize(side.totals); ++peer) {
    side.blocks[peer] = {end, end + fields * side.totals[peer] * Index{sizeof(Real)}};
    end = side.blocks[peer].end;
  }
  return end;
}

/// Calls work(array, field, piece, the piece's place in the buffer).
template <class Real>
template <class Work>
void Redistribution<Real>::for_each_piece(const Side& side, std::span<const Arrays> arrays,
                                          const Work& work) const {
  Index before = 0;
  for (const Arrays& array : arrays) {
    parallel_for(array.from.fields(), threads_, [&](Index field, int) {
      for (const Piece& piece : side.pieces) {
        const Index total = side.totals[piece.peer];
        auto* message = reinterpret_cast<Real*>(buffer_.data() + side.blocks[piece.peer].begin);
        work(array, field, piece,
             Cursor<Real>{{message, before + field + 1, total}, before + field, piece.there});
      }
    });
    before += array.from.fields();
  }
}

template <class Real>
void Redistribution<Real>::move(Way way, std::span<const Arrays> arrays) {
  Side& leaving = way == Way::forward ? first_ : second_;
  Side& arriving = way == Way::forward ? second_ : first_;
  Index fields = 0;
  for (const Arrays& array : arrays) fields += array.from.fields();
  const Index bytes = lay_out(arriving, fields, lay_out(leaving, fields, 0));
  if (fields > most_fields_) {
    most_fields_ = 0;
    buffer_ = {};
    comm_->together([&] { buffer_ = Buffer<std::byte>(bytes); });
    most_fields_ = fields;
  }
  const int rank = comm_->rank();
  for_each_piece(leaving, arrays,
                 [&](const Arrays& array, Index field, const Piece& piece, Cursor<Real> message) {
                   copy(Cursor<const Real>{array.from, field, piece.here.begin},
                        piece.peer == rank ? Cursor<Real>{array.to, field, piece.there} : message,
                        piece.here.size());
                 });
  messages_->exchange(buffer_.data(), leaving.blocks, buffer_.data(), arriving.blocks);
  for_each_piece(
      arriving, arrays,
      [&](const Arrays& array, Index field, const Piece& piece, Cursor<Real> message) {
        if (piece.peer == rank) return;
        copy(message, Cursor<Real>{array.to, field, piece.here.begin}, piece.here.size());
      });
}

template class Redistribution<double>;
template class Redistribution<float>;

}  // namespace sagitta
