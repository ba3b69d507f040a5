#pragma once

#include <vector>

#include "parallel/transposer.hpp"
#include "sphere/packing.hpp"
#include "sphere/ring_orders.hpp"

namespace sagitta {

/// Between a batch's symmetric and antisymmetric parts on the northern rings, and its values on all
/// rings in the exchange. Orders beyond a ring's highest are neither written nor read.
template <class Real>
class Fold {
 public:
  /// `orders` must outlive it.
  Fold(const Grid& grid, const RingOrders& orders);

  void unfold(const Batch& batch, Index first_ring, const Halves<Real>& halves,
              const Transposer& table) const;
  /// Also applies the quadrature weights.
  void fold(const Batch& batch, Index first_ring, const Transposer& table,
            const Halves<Real>& halves) const;

 private:
  const RingOrders* orders_;
  std::vector<Real> weights_;  // of a point on each ring
};

}  // namespace sagitta
