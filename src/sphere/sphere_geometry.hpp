#pragma once

#include "grid/kind.hpp"
#include "plan/geometry.hpp"
#include "sphere/meridian/sinh_window.hpp"

namespace sagitta {

/// A triangular truncation on a grid of the sphere.
class SphereGeometry final : public Geometry {
 public:
  /// Throws if the arguments make no plan.
  SphereGeometry(Grid target, Index truncation, const Options& options);

  AnchorReach reach(Index anchor) const override;
  FactorCosts factor_costs(const Prices& prices, bool direct, bool compact) const override;

  Grid grid;
  const GridKind& kind;
  Hemisphere north;
  /// As the kind gives it for these rings.
  std::optional<Interpolant> interpolant;
  /// On a fine grid for scattered points: the meridian divides its series by this window's
  /// spectrum.
  std::optional<SinhWindow> divided_by;

 private:
  void describe_rings();
  /// Empty if analysis can give the truncation.
  std::string why_no_analysis(const Options& options) const;
  void limit_orders(const Options& options);

  std::vector<Index> reach_;   // the highest order that reaches each northern ring
  std::vector<Index> needed_;  // and of those, the highest that it or a ring before it keeps
};

}  // namespace sagitta
