#include "grid/equiangular.hpp"

namespace sagitta {
namespace {

/// Equiangular rings from pole to pole, with Clenshaw and Curtis's rule.
class WithPolesKind final : public GridKind {
 public:
  Grid::Latitudes label() const override { return Grid::Latitudes::with_poles; }
  std::string_view prefix() const override { return "latlon:"; }
  bool has_poles() const override { return true; }

  Hemisphere northern_hemisphere(Index rings) const override {
    return equiangular_hemisphere(0, rings - 1);
  }

  std::vector<double> mean_weights(Index rings) const override {
    return interpolating_weights(northern_hemisphere(rings), rings, FFTW_REDFT00);
  }
  Index max_degree(Index rings) const override { return rings - 2; }
  std::optional<Interpolant> interpolant(Index rings) const override {
    return Interpolant{.nyquist = rings - 1, .highest = {rings - 1, rings - 2}};
  }
};

}  // namespace

const GridKind& with_poles_kind() {
  static const WithPolesKind kind;
  return kind;
}

}  // namespace sagitta
