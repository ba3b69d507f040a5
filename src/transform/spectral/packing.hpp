#pragma once

#include "transform/field_lists.hpp"
#include "transform/panel_columns.hpp"
#include "transform/thread_scratch.hpp"

namespace sagitta {

/// The row that holds entry j of every series on the panels.
template <class Real>
Real* row_of_entry(const SeriesPanels<Real>& panels, Index symmetries, Index j) {
  return panels[j & (symmetries - 1)][j >> (symmetries - 1)];
}

/// What an array holds of each order.
enum class SeriesKind {
  /// Its coefficients. Entry 0 on the panels is the first degree of their anchor.
  spectral,
  /// The frequencies 0 ... T, on the sphere. Entry 0 is the frequency of the order's parity.
  fourier
};

/// A list for each series of a field. A field that does not exist is read as zero, and not written.
template <class Real>
using SeriesArrays = std::array<FieldList<Real>, 2>;

/// Copies series to the panels. The rest of each row, the entries before a series' first, and the
/// imaginary part of order 0 become zero.
template <class Real>
void pack(const PanelColumns& columns, SeriesKind kind, const SeriesArrays<const Real>& from,
          const SeriesPanels<Real>& to);

/// The transpose. It may change the panels. With `add`, the arrays keep what they hold.
template <class Real>
void unpack(const PanelColumns& columns, SeriesKind kind, const SeriesPanels<Real>& from,
            const SeriesArrays<Real>& to, bool add = false);

}  // namespace sagitta
