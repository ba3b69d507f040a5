#pragma once

#include <span>

#include "parallel/transposer.hpp"
#include "sphere/packing.hpp"

namespace sagitta {

/// Between a batch's symmetric and antisymmetric parts on the northern rings from `first_ring` on,
/// and its values on those rings and their mirror images in the exchange. Orders beyond a ring's
/// highest are neither written nor read.
template <class Real>
class Fold {
 public:
  Fold(const Batch& batch, const Cargo& cargo, std::span<const Index> highest, Index first_ring,
       const Transposer& table)
      : batch_(&batch),
        highest_(highest),
        first_ring_(first_ring),
        first_cell_(batch.held->size() * cargo.before(batch.family) + batch.cells.begin),
        table_(&table) {}

  void unfold(const Halves<Real>& halves) const;
  /// The transpose.
  void fold(const Halves<Real>& halves) const;

 private:
  std::span<Real> cells(Index ring) const;
  /// Calls work(north, its cells, its mirror image's). The equator has no mirror image.
  template <class Work>
  void for_each_pair(const Work& work) const;

  const Batch* batch_;
  std::span<const Index> highest_;
  Index first_ring_;
  Index first_cell_;
  const Transposer* table_;
};

}  // namespace sagitta
