#pragma once

#include <span>

#include "kernels/sum_difference.hpp"
#include "mpi/transposer.hpp"
#include "transform/spectral/packing.hpp"

namespace sagitta {

/// Between a batch's symmetric and antisymmetric parts on the northern rings from `first_ring` on,
/// and its values on those rings and their mirror images in the exchange. Orders beyond a ring's
/// highest are neither written nor read.
template <class Real>
class Fold {
 public:
  Fold(const Batch& batch, const SeriesCounts& cargo, std::span<const Index> highest,
       std::span<const LiveSlots> live, Index first_ring, const Transposer& table)
      : batch_(&batch),
        highest_(highest),
        live_(live),
        first_ring_(first_ring),
        series_before_(cargo.before(batch.family)),
        parity_(batch.slot(0).order % 2),
        first_cell_(batch.cells.begin - batch.held->of_parity(parity_).begin * batch.fields),
        table_(&table),
        writes_(batch.held->size() * cargo.total() * ssize(highest) * 2 * sizeof(Real) > kCached
                    ? Writes::streamed
                    : Writes::cached) {}

  void unfold(const Halves<Real>& halves) const;
  /// The transpose.
  void fold(const Halves<Real>& halves) const;

 private:
  /// A table of more bytes than this would not stay in cache until the rings read it.
  static constexpr Index kCached = 24'000'000;

  /// Applies make(northern ring, its cells, its mirror image's). The equator has no mirror image.
  template <class Make>
  void apply(Writes writes, const Make& make) const;

  const Batch* batch_;
  std::span<const Index> highest_;
  std::span<const LiveSlots> live_;
  Index first_ring_;
  Index series_before_;
  Index parity_;
  Index first_cell_;  // among those of its family and parity
  const Transposer* table_;
  Writes writes_;
};

}  // namespace sagitta
