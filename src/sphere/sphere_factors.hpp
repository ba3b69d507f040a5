#pragma once

#include "sphere/sphere_geometry.hpp"
#include "transform/factors.hpp"

namespace sagitta {

/// The Legendre functions of one order and symmetry, which have this basis.
Evaluation legendre_at(const JacobiBasis& anchor, std::span<const DoubleDouble> colatitudes,
                       const Team& team = Team(1));

/// Legendre functions along the meridians, and waves on the rings.
template <class Real>
class SphereFactors final : public Factors<Real> {
 public:
  explicit SphereFactors(const SphereGeometry& geometry) : geometry_(&geometry) {}

  std::unique_ptr<ChainMap<Real>> chain_map(const PlanChoices& choices,
                                            const Communicator& comm) const override;
  AtNodes at_nodes() const override;
  std::unique_ptr<RingStage<Real>> ring_stage(const PlanChoices& choices,
                                              const Communicator& comm) const override;

 private:
  const SphereGeometry* geometry_;
};

}  // namespace sagitta
