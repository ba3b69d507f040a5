#include "mpi/redistribution.hpp"

#include "plan/distribution.hpp"
#include "support/threads.hpp"

namespace sagitta {
namespace {

constexpr Index kTileItems = 1024;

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
    side = {{}, {}, std::vector<Index>(all.size()), std::vector<Range>(all.size())};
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

template <class Real>
const FieldRuns<Real>& Redistribution<Real>::share_with(const Side& side, int peer,
                                                        const Shares<Real>& shares) const {
  const auto list = &side == &first_ || peer == comm_->rank() ? shares.first : shares.second;
  return list[peer % list.size()];
}

template <class Real>
Index Redistribution<Real>::lay_out(Side& side, const Shares<Real>& shares, Index end) const {
  for (int peer = 0; peer < ssize(side.totals); ++peer) {
    const Index reals = share_with(side, peer, shares).fields() * side.totals[peer];
    side.blocks[peer] = {end, end + reals * Index{sizeof(Real)}};
    end = side.blocks[peer].end;
  }
  return end;
}

template <class Real>
void Redistribution<Real>::copy(Copy what, const Side& side, const Shares<Real>& shares) const {
  const Writes writes = writes_for(side.blocks.back().end - side.blocks.front().begin);
  parallel_for(ssize(side.tiles), threads_, [&](Index t, int) {
    const auto [peer, here, there] = side.tiles[t];
    if ((peer == comm_->rank()) != (what == Copy::own)) return;
    const FieldRuns<Real>& share = share_with(side, peer, shares);
    Cursor<Real> message{{reinterpret_cast<Real*>(buffer_.data() + side.blocks[peer].begin),
                          share.fields(), side.totals[peer]},
                         0,
                         there};
    for (const auto& [from, to, fields] : share.runs()) {
      if (what == Copy::unpack) {
        copy_fields(message, Cursor<Real>{to, 0, here.begin}, fields, here.size(), writes);
      } else {
        copy_fields(Cursor<const Real>{from, 0, here.begin},
                    what == Copy::pack ? message : Cursor<Real>{to, 0, there}, fields, here.size(),
                    writes);
      }
      message.field += fields;
    }
    finish_streaming();
  });
}

template <class Real>
ValuesView<Real> Redistribution<Real>::message(int peer, Index rows) const {
  return {reinterpret_cast<Real*>(buffer_.data() + second_.blocks[peer].begin), rows,
          second_.totals[peer]};
}

template <class Real>
Index Redistribution<Real>::lay_out(const Shares<Real>& shares) {
  return lay_out(second_, shares, lay_out(first_, shares, 0));
}

template <class Real>
void Redistribution<Real>::start(Way way) {
  messages_->start(buffer_.data(), (way == Way::forward ? first_ : second_).blocks, buffer_.data(),
                   (way == Way::forward ? second_ : first_).blocks);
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
void Redistribution<Real>::move_once(Way way, const Shares<Real>& shares) {
  most_fields_ = 0;
  comm_->together([&] { buffer_ = Buffer<std::byte>(lay_out(shares)); });
  move(way, shares);
}

template <class Real>
void Redistribution<Real>::move(Way way, const Shares<Real>& shares) {
  const Side& leaving = way == Way::forward ? first_ : second_;
  lay_out(shares);
  copy(Copy::pack, leaving, shares);
  start(way);
  copy(Copy::own, leaving, shares);
  finish();
  copy(Copy::unpack, way == Way::forward ? second_ : first_, shares);
}

template class Redistribution<double>;
template class Redistribution<float>;

}  // namespace sagitta
