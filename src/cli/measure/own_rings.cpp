#include "cli/measure/own_rings.hpp"

#include <algorithm>
#include <utility>

#include "support/threads.hpp"

namespace sagitta::cli::reference {

OwnRings::OwnRings(const Grid& grid, Index truncation, Index top, const Options& options,
                   std::span<const Index> rings, std::span<const IndexRun> points)
    : grid_(grid), highest_(highest_orders(grid, truncation, options.ring_limit)) {
  if (grid.latitude_kind() == Grid::Latitudes::given) given_ = grid.ring_list();
  for (Index& order : highest_) order = std::min(order, top);
  const std::vector<Longitudes> longitudes = longitudes_of(grid);
  Index count = 0;
  for (const Index number : rings) {
    own_.push_back({number,
                    {},
                    longitudes[number],
                    highest_[number],
                    analysed_orders(number),
                    std::exchange(count, count + grid.ring_points(number))});
  }
  parallel_for(size(), options.threads,
               [&](Index i, int) { own_[i].latitude = latitude_of(own_[i].number); });
  if (!grid.is_nested()) return;
  nested_.resize(count);
  find_nested_points(points);
}

void OwnRings::find_nested_points(std::span<const IndexRun> points) {
  Index i = 0;
  for (const IndexRun run : points) {
    for (Index cell = run.first; cell < run.first + run.count; ++cell) {
      const auto [number, j] = nested_place((grid_.rings() + 1) / 4, cell);
      const OwnRing* ring = find(number);
      if (ring == nullptr) throw Error("the plan gives a rank a point outside its rings");
      nested_[ring->start + j] = i++;
    }
  }
}

const OwnRings::OwnRing* OwnRings::find(Index number) const {
  const auto ring = std::ranges::lower_bound(own_, number, {}, &OwnRing::number);
  return ring != own_.end() && ring->number == number ? &*ring : nullptr;
}

Latitude OwnRings::latitude_of(Index number) const {
  return given_.empty() ? reference::latitude_of(grid_, number)
                        : reference::latitude_of(given_[number]);
}

Index OwnRings::analysed_orders(Index number) const {
  if (grid_.latitude_kind() == Grid::Latitudes::healpix) return highest_[number];
  return std::min(highest_[number], (grid_.ring_points(number) - 1) / 2);
}

}  // namespace sagitta::cli::reference
