#include "mpi/redistribution.hpp"

#include "plan/distribution.hpp"
#include "support/threads.hpp"
#include "support/views.hpp"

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

template <class Real>
void Redistribution<Real>::copy(Copy what, const Side& side, std::span<const Arrays> arrays,
                                std::span<const Range> shares) const {
  const bool is_first = &side == &first_;
  const Writes writes = writes_for(side.blocks.back().end - side.blocks.front().begin);
  parallel_for(ssize(side.tiles), threads_, [&](Index t, int) {
    const auto [peer, here, there] = side.tiles[t];
    if ((peer == comm_->rank()) != (what == Copy::own)) return;
    Real* const rows = reinterpret_cast<Real*>(buffer_.data() + side.blocks[peer].begin);
    Index row = 0;
    for (Index a = 0; a < ssize(arrays); ++a) {
      const Range fields = shares_with(side, peer, shares)[a];
      const Index own = is_first ? fields.begin : 0;
      const Cursor<const Real> from{arrays[a].from, own, here.begin};
      const Cursor<Real> message{{rows, row + fields.size(), side.totals[peer]}, row, there};
      if (what == Copy::unpack) {
        copy_fields(message, Cursor<Real>{arrays[a].to, own, here.begin}, fields.size(),
                    here.size(), writes);
      } else {
        copy_fields(
            from,
            what == Copy::pack ? message : Cursor<Real>{arrays[a].to, fields.begin - own, there},
            fields.size(), here.size(), writes);
      }
      row += fields.size();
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
void Redistribution<Real>::lay_out(std::span<const Range> shares) {
  lay_out(second_, shares, lay_out(first_, shares, 0));
}

template <class Real>
void Redistribution<Real>::pack(std::span<const Arrays> arrays,
                                std::span<const Range> shares) const {
  copy(Copy::pack, first_, arrays, shares);
}

template <class Real>
void Redistribution<Real>::unpack(std::span<const Arrays> arrays,
                                  std::span<const Range> shares) const {
  copy(Copy::unpack, first_, arrays, shares);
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
  const Side& leaving = way == Way::forward ? first_ : second_;
  lay_out(shares);
  copy(Copy::pack, leaving, arrays, shares);
  start(way);
  copy(Copy::own, leaving, arrays, shares);
  finish();
  copy(Copy::unpack, way == Way::forward ? second_ : first_, arrays, shares);
}

template class Redistribution<double>;
template class Redistribution<float>;

}  // namespace sagitta
