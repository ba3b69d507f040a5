#pragma once

#include <span>

#include "kernels/sum_difference.hpp"
#include "mpi/transposer.hpp"
#include "transform/panel_columns.hpp"
#include "transform/thread_scratch.hpp"

namespace sagitta {

/// Between a panel's values on the rings from `first_ring` on, and their cells in the
/// transposition.
///
/// With two symmetries the panels hold the symmetric and the antisymmetric part on the northern
/// rings, whose sum and difference are the values on a ring and on its mirror image. With one, a
/// row is copied. Orders beyond a ring's highest are neither written nor read.
template <class Real>
class Fold {
 public:
  /// `highest` and `live` have an entry for each ring of the grid.
  Fold(const PanelColumns& columns, const SeriesCounts& series, std::span<const Index> highest,
       std::span<const LiveSlots> live, Index first_ring, const Transposer& buffer);

  void unfold(const SeriesPanels<Real>& panels) const;
  /// The transpose.
  void fold(const SeriesPanels<Real>& panels) const;

 private:
  /// The numbers of the panel's cells on a ring.
  std::span<Real> cells_on(Index ring) const;
  /// Applies make(northern ring, its cells, its mirror image's). The equator has no mirror image.
  template <class Make>
  void for_each_pair(Writes writes, const Make& make) const;

  const PanelColumns* columns_;
  std::span<const Index> highest_;
  std::span<const LiveSlots> live_;
  Index first_ring_;
  Index parts_;
  Index top_order_;
  Index series_before_;
  Index residue_;
  Index first_cell_;  // among those of its family and residue
  const Transposer* buffer_;
  Writes writes_;
};

}  // namespace sagitta
