#include "grid/kind.hpp"
#include "numeric/gauss_legendre.hpp"

namespace sagitta {
namespace {

/// Rings at the roots of a Legendre polynomial, with Gauss's rule.
class GaussianKind final : public GridKind {
 public:
  Grid::Latitudes label() const override { return Grid::Latitudes::gaussian; }
  std::string_view prefix() const override { return "gauss:"; }

  Hemisphere northern_hemisphere(const Grid& grid) const override {
    Hemisphere north;
    for (const GaussNode& node : gauss_legendre(grid.rings())) {
      north.colatitudes.push_back(node.angle);
      north.weights.push_back(node.weight.hi / 2);
    }
    north.pairs = mirror_pairs(grid.rings());
    return north;
  }

  std::vector<double> mean_weights(const Grid& grid) const override {
    return mirrored(northern_hemisphere(grid).weights, grid.rings());
  }
  Index max_degree(const Grid& grid) const override { return grid.rings() - 1; }
};

}  // namespace

const GridKind& gaussian_kind() {
  static const GaussianKind kind;
  return kind;
}

}  // namespace sagitta
