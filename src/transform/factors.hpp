#pragma once

#include <memory>

#include "connection/anchors.hpp"
#include "transform/fourier/ring_stage.hpp"
#include "transform/legendre/chain_map.hpp"

namespace sagitta {

/// What a domain brings to a Transform, beside its Geometry: its nodes, the last step to them, and
/// its second factor. The transform asks only while it is being built.
template <class Real>
class Factors {
 public:
  virtual ~Factors() = default;

  /// Collective. It may be null on the direct route, and on a rank without orders.
  virtual std::unique_ptr<ChainMap<Real>> chain_map(const PlanChoices& choices,
                                                    const Communicator& comm) const = 0;
  /// The anchors' functions on the rings, which only the direct route needs. Threads may call the
  /// result at once.
  virtual AtNodes at_nodes() const { return {}; }
  /// Collective. For the rings that the choices give this rank.
  virtual std::unique_ptr<RingStage<Real>> ring_stage(const PlanChoices& choices,
                                                      const Communicator& comm) const = 0;
};

}  // namespace sagitta
