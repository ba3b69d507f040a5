#pragma once

// Small problems of every kind.

#include "sphere/reference.hpp"

namespace sagitta::reference {

inline constexpr std::array kGridKinds{"F",      "O",          "N",      "gauss", "centred",
                                       "latlon", "asymmetric", "coarse", "fine"};

inline Grid full_grid(Grid::Latitudes latitudes, Index rings, Index points) {
  return {latitudes, std::vector<Index>(rings, points)};
}

/// Counts of rings and points are odd and even, and often the least that analysis needs.
inline Grid grid_for(const std::string& kind, Index t) {
  using enum Grid::Latitudes;
  const Index spare = t / 2 % 3;
  const Index points = 2 * t + 1 + t % 3;
  const Grid::Latitudes any = std::array{gaussian, centred, with_poles}[t % 3];
  if (kind == "F") return Grid::parse("F" + std::to_string(t / 2 + 1));
  if (kind == "O") return Grid::parse("O" + std::to_string(t + 1));
  if (kind == "N") return Grid::parse("N32");
  if (kind == "gauss") return full_grid(gaussian, t + 1 + spare, points);
  if (kind == "centred") return full_grid(centred, t + 1 + spare, points);
  if (kind == "latlon") return full_grid(with_poles, t + 2 + spare, points);
  if (kind == "coarse") return full_grid(any, t / 4 + 2, t / 2 + 1);
  if (kind == "fine") return full_grid(any, 2 * t + 9 + spare, points + 8);
  Random random(t);
  std::vector<Index> ring_points(t + 1 + spare);
  for (Index& count : ring_points) count = 1 + random.below(points);
  ring_points[ring_points.size() / 3] = points;
  return {gaussian, ring_points};
}

/// Seeded, so that route, width and ring limit are unrelated to the parities of T and the grid.
inline Options some_options(Index seed, Index route) {
  Random random(seed);
  Options options =
      route_options(route, std::array{1, 2, 3, 4, 5, 7, 8, 13, 16, 33}[random.below(10)]);
  options.ring_limit = random.below(2) == 0 ? RingLimit::none : RingLimit::ifs;
  return options;
}

/// Orders and short runs of points, shuffled and dealt to random ranks of the world. If there are
/// more than two ranks, the first gets none.
inline Layout scattered_layout(const Grid& grid, Index truncation) {
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  Random random(truncation);
  const auto deal = [&](auto& list, auto item) {
    const Index holder = ranks > 2 ? 1 + random.below(ranks - 1) : random.below(ranks);
    const Index place = random.below(1000);
    if (holder == rank) list.insert(list.begin() + place % (ssize(list) + 1), item);
  };
  Layout layout{std::vector<Index>(), std::vector<IndexRun>()};
  for (Index order = 0; order <= truncation; ++order) deal(*layout.orders, order);
  for (IndexRun run; (run.first += run.count) < grid.points();) {
    run.count = std::min(random.below(70), grid.points() - run.first);
    deal(*layout.points, run);
  }
  return layout;
}

}  // namespace sagitta::reference
