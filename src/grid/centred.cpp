#include "grid/equiangular.hpp"

namespace sagitta {
namespace {

/// Equiangular rings, half a step from the poles, with Fejer's rule.
class CentredKind final : public GridKind {
 public:
  Grid::Latitudes label() const override { return Grid::Latitudes::centred; }
  std::string_view prefix() const override { return "centred:"; }

  Hemisphere northern_hemisphere(const Grid& grid) const override {
    return equiangular_hemisphere(0.5, grid.rings());
  }

  std::vector<double> mean_weights(const Grid& grid) const override {
    return interpolating_weights(northern_hemisphere(grid), grid.rings());
  }
  Index max_degree(const Grid& grid) const override { return grid.rings() - 1; }
  std::optional<Interpolant> interpolant(const Grid& grid) const override {
    const Index rings = grid.rings();
    return Interpolant{.nyquist = rings, .highest = {rings - 1, rings}};
  }
};

}  // namespace

const GridKind& centred_kind() {
  static const CentredKind kind;
  return kind;
}

}  // namespace sagitta
