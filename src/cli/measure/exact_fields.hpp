#pragma once

#include <functional>
#include <map>
#include <vector>

#include "cli/measure/own_rings.hpp"
#include "mpi/communicator.hpp"

namespace sagitta::cli::reference {

/// The coefficients of some orders m, each from degree m to T. All other orders are zero.
using SparseField = std::map<Index, std::vector<Components>>;

/// The Fourier modes of each component on one ring.
using RingModes = std::array<std::vector<Mode>, 2>;

/// The fields on which `verify` tries a plan, and their exact transforms. No plan takes part in
/// these. The ranks share the sums, so the functions that take `world` are collective.
class ExactFields {
 public:
  /// Gives a component's value at point j of a ring.
  using Values = std::function<double(Index component, const OwnRings::OwnRing& ring, Index j)>;
  using Weight = std::function<Real(const OwnRings::OwnRing& ring, Index order)>;

  ExactFields(FieldType type, Index truncation, Index top, const Options& options,
              const OwnRings& rings);

  Index components() const { return type_ == FieldType::scalar ? 1 : 2; }

  /// A coefficient of the random field. A wind has no degree 0, and a spin none below it.
  Components random_at(Index n, Index m) const;
  /// A few of its orders.
  SparseField random_orders() const;
  /// A field whose norm comes from the rings next to the poles, which weigh next to nothing in a
  /// random one. It is the truncated series of values on those two rings alone.
  SparseField polar_field(Index last_ring) const;

  /// The random field on the grid's rings with these numbers. Each rank sums its own `orders`.
  std::vector<RingModes> random_modes(std::span<const Index> numbers, std::span<const Index> orders,
                                      const Communicator& world) const;
  /// The field on each of the rank's rings. A reduced grid's short rings cannot hold every order.
  /// It is left out there, and `field` changes to what analysis must then give.
  std::vector<RingModes> modes_of(SparseField& field, const Communicator& world) const;
  /// A few orders of the sum over all rings of weight times amplitude times harmonic.
  SparseField weighted_sum(const Values& values, const Weight& weight,
                           const Communicator& world) const;

 private:
  std::vector<Index> sampled_orders() const;
  std::vector<Components> random_order(Index m) const;
  /// The amplitudes of one order at each latitude.
  std::vector<Components> amplitudes(const Legendre& legendre,
                                     std::span<const Components> coefficients,
                                     std::span<const Latitude> latitudes) const;

  FieldType type_;
  Index truncation_;
  /// The highest order.
  Index top_;
  Index spin_;
  int threads_;
  const OwnRings& rings_;
};

}  // namespace sagitta::cli::reference
