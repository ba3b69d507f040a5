#pragma once

#include "plan/geometry.hpp"
#include "plane/plane_transform.hpp"
#include "plane/product_domain.hpp"

namespace sagitta::plane {

/// A truncation on a product domain, and the rings of its grid or of its series.
class ProductGeometry final : public Geometry {
 public:
  ProductGeometry(const Problem& problem, const ProductDomain& domain, Space space);

  AnchorReach reach(Index anchor) const override;
  FactorCosts factor_costs(const Prices& prices, bool direct, bool compact) const override;

 private:
  DomainGrid shape_;
};

}  // namespace sagitta::plane
