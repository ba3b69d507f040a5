#include "grid/kind.hpp"
#include "numeric/gauss_legendre.hpp"

namespace sagitta {
namespace {

/// Rings at the roots of a Legendre polynomial, with Gauss's rule.
class GaussianKind final : public GridKind {
 public:
  Grid::Latitudes label() const override { return Grid::Latitudes::gaussian; }
  std::string_view prefix() const override { return "gauss:"; }
  bool has_poles() const override { return false; }

  Hemisphere northern_hemisphere(Index rings) const override {
    Hemisphere north;
    for (const GaussNode& node : gauss_legendre(rings)) {
      north.colatitudes.push_back(node.angle);
      north.weights.push_back(node.weight.hi / 2);
    }
    return north;
  }

  std::vector<double> mean_weights(Index rings) const override {
    return mirrored(northern_hemisphere(rings).weights, rings);
  }
  Index max_degree(Index rings) const override { return rings - 1; }
  std::optional<Interpolant> interpolant(Index /*rings*/) const override { return {}; }
};

}  // namespace

const GridKind& gaussian_kind() {
  static const GaussianKind kind;
  return kind;
}

}  // namespace sagitta
