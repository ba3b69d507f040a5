#include "transform/transpose/fold.hpp"

namespace sagitta {

template <class Real>
Fold<Real>::Fold(const Geometry& geometry, const PanelColumns& columns, const Batch& batch,
                 std::span<const CellRow> rows, Index first_ring, Writes writes)
    : geometry_(&geometry),
      columns_(&columns),
      highest_(geometry.ring_orders.of(batch.map, *columns.family)),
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
  const std::span<const RingPair> all = geometry_->ring_pairs;
  const auto cells = [&](Index ring) {
    return ring == RingPair::kNone ? std::span<Real>() : cells_on(ring);
  };
  std::array<MirrorPair<Real>, 128> pairs;
  for (Index row = first_ring_; row < ssize(all);) {
    const SeriesPanels<Real> rows{panels[0].from(row), panels[1].from(row)};
    std::size_t count = 0;
    for (; count < pairs.size() && row < ssize(all); ++row)
      pairs[count++] = {cells(all[row].north), cells(all[row].south)};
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
