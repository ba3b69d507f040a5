#pragma once

#include <optional>

#include "transform/layout/batch_exchange.hpp"
#include "transform/local_part.hpp"

namespace sagitta {

/// A rank's coefficients, numbered as in a whole field of `whole`. Those that it lacks are left
/// out.
std::vector<Holding> holdings_of(const HeldOrders& held, const OrderBases& whole);

/// Before the first stage: between the host's spectral arrays and the batch of fields that this
/// rank transforms. With one field set, a batch is a slice of those arrays. With several it is a
/// copy, which an exchange among all ranks fills or empties, and all but `room` are then
/// collective.
template <class Real>
class SpectralLayout {
 public:
  /// `own` must outlive it. `orders` are those that the rank transforms.
  SpectralLayout(const LocalPart& own, const HeldOrders& orders);

  /// Makes room for a call, after which it cannot fail.
  void reserve(const Arrays<const Real>& host, const FieldSplit& split);

  /// A batch of the host's input.
  Arrays<const Real> read(const Arrays<const Real>& host, const Batch& batch);

  /// Where a batch of the host's output is to be put, before `write` takes it to the host.
  Arrays<Real> room(const Arrays<Real>& host, const Batch& batch) const;
  void write(const Arrays<Real>& host, const Batch& batch);

 private:
  using Way = typename Redistribution<Real>::Way;

  /// The arrays of the copy, for a host that has these.
  Arrays<Real> copy_for(const Arrays<const Real>& host, const Batch& batch) const;

  const Communicator* comm_;
  Index size_;  // of a field in the copy
  std::optional<BatchExchange<Real>> exchange_;
  Index most_rows_ = 0;
  Buffer<Real> copy_;
};

}  // namespace sagitta
