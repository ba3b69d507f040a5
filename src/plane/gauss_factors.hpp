#pragma once

#include "connection/gauss_jacobi.hpp"
#include "operator/pipeline.hpp"
#include "plane/product_domain.hpp"
#include "transform/factors.hpp"

namespace sagitta::plane {

/// One direction of a product domain's grid, in the grid's order.
struct Axis {
  /// 1 - x, or the angle.
  std::vector<DoubleDouble> nodes;
  std::vector<DoubleDouble> log_weights;
};

/// A product domain on its Gauss-Jacobi grid.
class GaussFactors final : public Factors<double> {
 public:
  /// Collective: all ranks build the two Gauss transforms together. `domain` must outlive it.
  GaussFactors(const ProductDomain& domain, DomainGrid grid, const PlanChoices& choices,
               const Communicator& comm);

  std::unique_ptr<ChainMap<double>> chain_map(const PlanChoices& choices,
                                              const Communicator& comm) const override;
  AtNodes at_nodes() const override;
  std::unique_ptr<RingStage<double>> ring_stage(const PlanChoices& choices,
                                                const Communicator& comm) const override;

  /// Along the rings, and across them.
  std::array<Axis, 2> axes() const;

 private:
  /// The rules' nodes descend in x, which is the order of the disk's radii only.
  bool is_reversed() const { return domain_->across.has_value(); }
  /// Collective. From a series in `functions` to its values at the nodes, in the grid's order.
  Pipeline evaluation(const GaussTransform& gauss, const JacobiBasis& functions,
                      const PlanChoices& choices, const Communicator& comm) const;

  const ProductDomain* domain_;
  DomainGrid grid_;
  GaussTransform along_;
  std::optional<GaussTransform> across_;
};

}  // namespace sagitta::plane
