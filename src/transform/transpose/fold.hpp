#pragma once

#include <span>

#include "kernels/mirror.hpp"
#include "plan/geometry.hpp"
#include "transform/batch.hpp"
#include "transform/panel_columns.hpp"
#include "transform/thread_scratch.hpp"

namespace sagitta {

/// This rank's orders on one ring, in the transposition.
struct CellRow {
  std::byte* cells;
  LiveSlots live;
};

/// Between a panel's values on the rings from `first_ring` on, and their cells in the
/// transposition.
///
/// With two symmetries the panels hold the symmetric and the antisymmetric part on the northern
/// rings, whose sum and difference are the values on a ring and on its mirror image. With one, a
/// row is copied. Orders beyond a ring's highest are neither written nor read.
template <class Real>
class Fold {
 public:
  /// `rows` has an entry for each ring of the grid.
  Fold(const Geometry& geometry, const PanelColumns& columns, const Batch& batch,
       std::span<const CellRow> rows, Index first_ring, Writes writes);

  void unfold(const SeriesPanels<Real>& panels) const;
  /// The transpose.
  void fold(const SeriesPanels<Real>& panels) const;

  /// The numbers of the panel's cells on a ring.
  std::span<Real> cells_on(Index ring) const {
    const Index count =
        highest_[ring] >= top_order_ ? columns_->size() : columns_->cells_up_to(highest_[ring]);
    const auto& [cells, live] = rows_[ring];
    const Index first = live.size() * series_before_ + live.before(residue_) * columns_->series +
                        (count > 0 ? first_cell_ : 0);
    return std::span(reinterpret_cast<Real*>(cells) + parts_ * first, parts_ * count);
  }

 private:
  /// An antisymmetric part vanishes there.
  void clear_equator(Panel<Real> panel) const { panel.clear(geometry_->equator); }
  /// Calls apply(the panels from some ring on, its pair and the next ones). A ring that the grid
  /// lacks has no cells.
  template <class Apply>
  void for_some_pairs(const SeriesPanels<Real>& panels, const Apply& apply) const;

  const Geometry* geometry_;
  const PanelColumns* columns_;
  std::span<const Index> highest_;
  std::span<const CellRow> rows_;
  Index first_ring_;
  Index parts_;
  Index top_order_;
  Index series_before_;
  Index residue_;
  Index first_cell_;  // among those of its family and residue
  Writes writes_;
};

}  // namespace sagitta
