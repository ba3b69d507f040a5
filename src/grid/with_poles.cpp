#include "grid/equiangular.hpp"

namespace sagitta {
namespace {

/// Equiangular rings from pole to pole, with Clenshaw and Curtis's rule.
class WithPolesKind final : public GridKind {
 public:
  Grid::Latitudes label() const override { return Grid::Latitudes::with_poles; }
  std::string_view prefix() const override { return "latlon:"; }
  bool has_poles() const override { return true; }

  Hemisphere northern_hemisphere(const Grid& grid) const override {
    return equiangular_hemisphere(0, grid.rings() - 1);
  }

  std::vector<double> mean_weights(const Grid& grid) const override {
    return interpolating_weights(northern_hemisphere(grid), grid.rings());
  }
  Index max_degree(const Grid& grid) const override { return grid.rings() - 2; }
  std::optional<Interpolant> interpolant(const Grid& grid) const override {
    const Index rings = grid.rings();
    return Interpolant{.nyquist = rings - 1, .highest = {rings - 1, rings - 2}};
  }
};

}  // namespace

const GridKind& with_poles_kind() {
  static const WithPolesKind kind;
  return kind;
}

}  // namespace sagitta
