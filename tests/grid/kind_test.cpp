#include "grid/kind.hpp"

#include "mpi/world.hpp"
#include "sphere/reference.hpp"

namespace sagitta::reference {
namespace {

TEST(GridKind, EachAgreesWithItsNodesAndItsName) {
  for (const GridKind* kind : grid_kinds()) {
    for (const Index rings : {2, 7, 12}) {
      SCOPED_TRACE(std::string(kind->prefix()) + std::to_string(rings));
      const Grid grid = Grid::parse(std::string(kind->prefix()) + std::to_string(rings) + "x99");
      EXPECT_EQ(&kind_of(grid), kind);
      EXPECT_EQ(grid.latitudes().front() == 90, kind->has_poles());
      EXPECT_EQ(grid.max_truncation(), kind->max_degree(grid));
      EXPECT_EQ(ssize(kind->northern_hemisphere(grid).colatitudes), ceil_div(rings, 2));
    }
  }
}

TEST(GridKind, AnUnknownOneIsRefused) {
  EXPECT_THAT(
      [] {
        Grid(static_cast<Grid::Latitudes>(99), {4, 4});
      },
      fails_with("no kind of latitudes has the number 99"));
}

}  // namespace
}  // namespace sagitta::reference
