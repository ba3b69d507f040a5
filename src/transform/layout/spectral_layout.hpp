#pragma once

#include <optional>

#include "transform/layout/batch_exchange.hpp"
#include "transform/local_part.hpp"

namespace sagitta {

/// A rank's coefficients, numbered as in a whole field of `whole`. Those that it lacks are left
/// out.
std::vector<Holding> holdings_of(const HeldOrders& held, const OrderBases& whole);

/// Before the first stage: between the host's spectral arrays and the batch of fields that this
/// rank transforms. With one field set or with spread fields, a batch is a slice of the host's
/// lists. Otherwise it is a copy, which an exchange among all ranks fills or empties, and all calls
/// are then collective.
template <class Real>
class SpectralLayout {
 public:
  /// `own` must outlive it. `orders` are those that the rank transforms.
  SpectralLayout(const LocalPart& own, const HeldOrders& orders);

  /// Makes room for a call, after which it cannot fail.
  template <class Number>
  void reserve(const FieldLists<Number>& host, const FieldSplit& split);

  /// A batch of the host's input.
  FieldLists<const Real> read(const FieldLists<const Real>& host, const Batch& batch);

  /// Where a batch of the host's output is to be put, before `write` takes it to the host. If the
  /// call adds, that holds the host's numbers.
  FieldLists<Real> room(const FieldLists<Real>& host, const Batch& batch, bool adds);
  void write(const FieldLists<Real>& host, const Batch& batch);

 private:
  /// Lists the copy's fields in `table`, for a host that has these.
  template <class Host, class Number>
  FieldLists<Number> list_copy(const FieldLists<Host>& host, const Batch& batch,
                               FieldTable<Number>& table) const;
  template <Way way, class Host>
  void move(const FieldLists<Host>& host, const Batch& batch);

  const Communicator* comm_;
  Index size_;  // of a field in the copy
  std::optional<BatchExchange<Real>> exchange_;
  Index most_rows_ = 0;
  Index most_fields_ = 0;
  Buffer<Real> copy_;
  FieldTable<const Real> to_read_;
  FieldTable<Real> to_write_;
};

}  // namespace sagitta
