#include "grid/equiangular.hpp"

namespace sagitta {
namespace {

/// Equiangular rings, half a step from the poles, with Fejer's rule.
class CentredKind final : public GridKind {
 public:
  Grid::Latitudes label() const override { return Grid::Latitudes::centred; }
  std::string_view prefix() const override { return "centred:"; }
  bool has_poles() const override { return false; }

  Hemisphere northern_hemisphere(Index rings) const override {
    return equiangular_hemisphere(0.5, rings);
  }

  std::vector<double> mean_weights(Index rings) const override {
    return interpolating_weights(northern_hemisphere(rings), rings, FFTW_REDFT01);
  }
  Index max_degree(Index rings) const override { return rings - 1; }
  std::optional<Interpolant> interpolant(Index rings) const override {
    return Interpolant{.nyquist = rings, .highest = {rings - 1, rings}};
  }
};

}  // namespace

const GridKind& centred_kind() {
  static const CentredKind kind;
  return kind;
}

}  // namespace sagitta
