#include "grid/kind.hpp"

#include <string>

namespace sagitta {

std::vector<Circle> GridKind::circles(const Grid& grid) const {
  std::vector<Circle> all(grid.rings());
  for (Index ring = 0; ring < grid.rings(); ++ring) all[ring].points = grid.ring_points(ring);
  return all;
}

std::span<const GridKind* const> grid_kinds() {
  static const std::array kinds{&gaussian_kind(), &centred_kind(), &with_poles_kind()};
  return kinds;
}

const GridKind& kind_of(Grid::Latitudes label) {
  for (const GridKind* kind : grid_kinds()) {
    if (kind->label() == label) return *kind;
  }
  for (const GridKind* kind : {&healpix_kind(), &given_kind()}) {
    if (kind->label() == label) return *kind;
  }
  throw Error("no kind of latitudes has the number " + std::to_string(static_cast<int>(label)));
}

bool is_classical(const Grid& grid) { return std::ranges::count(grid_kinds(), &kind_of(grid)) > 0; }

std::vector<double> mirrored(std::vector<double> north, Index rings) {
  north.resize(rings);
  for (Index ring = 0; 2 * ring < rings; ++ring) north[rings - 1 - ring] = north[ring];
  return north;
}

}  // namespace sagitta
