#pragma once

#include "plane/product_domain.hpp"
#include "transform/factors.hpp"

namespace sagitta::plane {

/// A product domain's series in place of a grid. Its "rings" are the Chebyshev polynomials along
/// the domain's rings, and its "points" those across them, or the disk's orders as they are.
class ChebyshevFactors final : public Factors<double> {
 public:
  /// `domain` must outlive it.
  explicit ChebyshevFactors(const ProductDomain& domain) : domain_(&domain) {}

  std::unique_ptr<ChainMap<double>> chain_map(const PlanChoices& choices,
                                              const Communicator& comm) const override;
  std::unique_ptr<RingStage<double>> ring_stage(const PlanChoices& choices,
                                                const Communicator& comm) const override;

 private:
  const ProductDomain* domain_;
};

}  // namespace sagitta::plane
