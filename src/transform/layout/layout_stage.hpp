#pragma once

#include <optional>

#include "mpi/redistribution.hpp"
#include "plan/held_orders.hpp"
#include "transform/arrays.hpp"
#include "transform/batch.hpp"

namespace sagitta {

/// A rank's coefficients, numbered as in a whole field of `whole`. Those that it lacks are left
/// out.
std::vector<Holding> holdings_of(const HeldOrders& held, const OrderBases& whole);

/// The last stage, and its twin before the first: between the host's arrays of one side, and the
/// batch of fields that this rank transforms.
///
/// Usually a batch is a slice of the host's arrays, whatever their strides and blocks. If the host
/// holds other orders or points than the rank transforms, or if there are several field sets, it is
/// a copy, which an exchange among all ranks fills or empties.
template <class Real>
class LayoutStage {
 public:
  /// With slices.
  LayoutStage() = default;

  /// With a copy. It is collective, as all but `room` then are.
  LayoutStage(const Communicator& comm, std::span<const Holding> host, std::span<const Holding> own,
              int threads, int field_sets);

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
  void move(Way way, const Arrays<const Real>& from, const Arrays<Real>& to,
            const Arrays<const Real>& host, const Batch& batch);

  const Communicator* comm_ = nullptr;
  Index size_ = 0;  // of a field in the copy
  int set_ = 0;
  std::optional<Redistribution<Real>> redistribution_;
  std::vector<Range> fields_;  // for each set, and each real array that moves
  Index most_rows_ = 0;
  Buffer<Real> copy_;
};

}  // namespace sagitta
