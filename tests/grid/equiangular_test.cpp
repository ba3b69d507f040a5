#include "grid/kind.hpp"
#include "sphere/reference.hpp"

namespace sagitta::reference {
namespace {

// So many weights are determined by the means of so many cosines.
TEST(EquiangularWeights, GiveTheMeanOfEveryCosine) {
  for (const bool has_poles : {false, true}) {
    for (const Index rings : {2, 3, 4, 5, 73, 108, 721}) {
      const Grid grid =
          Grid::parse((has_poles ? "latlon:" : "centred:") + std::to_string(rings) + "x4");
      const std::vector<double> weights = kind_of(grid).mean_weights(grid);
      const Long step = kLongPi / (has_poles ? rings - 1 : rings);
      for (Index k = 0; k < rings; k += 1 + k / 100 * 8) {
        Long mean = 0;
        for (Index i = 0; i < rings; ++i)
          mean += weights[i] * cos(k * step * (has_poles ? i : i + Long(0.5)));
        ASSERT_LE(abs(mean - (k % 2 == 0 ? Long(1) / (1 - k * k) : 0)), 4e-16)
            << grid.name() << ", wave " << k;
      }
    }
  }
}

}  // namespace
}  // namespace sagitta::reference
