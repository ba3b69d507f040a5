#include "transform/transpose/fold.hpp"

namespace sagitta {

template <class Real>
Fold<Real>::Fold(const PanelColumns& columns, const Batch& batch, std::span<const Index> highest,
                 std::span<const CellRow> rows, Index first_ring, Writes writes)
    : columns_(&columns),
      highest_(highest),
      rows_(rows),
      first_ring_(first_ring),
      parts_(columns.bases().parts()),
      top_order_(columns.slot(columns.size() - 1).order),
      series_before_(batch.series.before(*columns.family)),
      residue_(columns.bases().residue(columns.slot(0).order)),
      first_cell_(columns.cells.begin -
                  columns.series *
                      (columns.held->of_residue(residue_).begin +
                       columns.held->up_to(batch.orders.begin - 1).by_residue[residue_])),
      writes_(writes) {}

template <class Real>
template <class Apply>
void Fold<Real>::for_some_pairs(const SeriesPanels<Real>& panels, const Apply& apply) const {
  const Index rings = ssize(highest_);
  std::array<MirrorPair<Real>, 128> pairs;
  for (Index north = first_ring_; 2 * north < rings;) {
    const SeriesPanels<Real> rows{panels[0].from(north), panels[1].from(north)};
    std::size_t count = 0;
    for (; count < pairs.size() && 2 * north < rings; ++north) {
      const Index south = rings - 1 - north;
      pairs[count++] = {cells_on(north), north < south ? cells_on(south) : std::span<Real>()};
    }
    apply(rows, std::span<const MirrorPair<Real>>(pairs.data(), count));
  }
}

template <class Real>
void Fold<Real>::unfold(const SeriesPanels<Real>& panels) const {
  if (columns_->bases().symmetries() == 1) {
    for (Index ring = first_ring_; ring < ssize(highest_); ++ring) {
      const std::span<Real> cells = cells_on(ring);
      std::copy_n(panels[0][ring], cells.size(), cells.begin());
    }
    return;
  }
  clear_equator(panels[1]);
  for_some_pairs(panels, [&](const auto& rows, auto pairs) { unfold_pairs(rows, pairs, writes_); });
}

template <class Real>
void Fold<Real>::fold(const SeriesPanels<Real>& panels) const {
  const std::size_t width = panels[0].columns;
  if (columns_->bases().symmetries() == 1) {
    for (Index ring = first_ring_; ring < ssize(highest_); ++ring) {
      Real* const row = panels[0][ring];
      std::fill(std::ranges::copy(cells_on(ring), row).out, row + width, Real{0});
    }
    return;
  }
  for_some_pairs(panels, [&](const auto& rows, auto pairs) { fold_pairs(pairs, rows, writes_); });
  clear_equator(panels[1]);
}

template class Fold<double>;
template class Fold<float>;

}  // namespace sagitta
