#pragma once

#include "kernels/series.hpp"
#include "transform/panel_columns.hpp"
#include "transform/thread_scratch.hpp"

namespace sagitta {

/// For spin pairs: in place, from the series of the gradient and the curl part to those of the two
/// maps. It holds scratch space, so each thread has its own.
template <class Real>
class SpinPacker {
 public:
  explicit SpinPacker(Index truncation)
      : truncation_(truncation), rotations_(2 * (truncation + 1 + kLine<Real>)) {}

  void to_components(const PanelColumns& columns, const SeriesPanels<Real>& panels);
  /// The transpose.
  void from_components(const PanelColumns& columns, const SeriesPanels<Real>& panels);

 private:
  /// One order's series in the panels.
  struct Order {
    Index order;
    Index spin;
    Index anchor;
    SeriesPanels<Real> panels;
    Range columns;

    Index sweeps() const { return std::min(order, spin); }
    SeriesBlock<Real> block(Range degrees) const {
      return {panels, {degrees.begin - anchor, degrees.end - anchor}, columns};
    }
  };

  static Order order_of(const PanelColumns& columns, const SeriesPanels<Real>& panels, Range cells);
  /// Negates the coefficients, and clears the degrees below the spin.
  void negate(const PanelColumns& columns, const SeriesPanels<Real>& panels) const;
  /// Between the bases that are `step` and step + 1 sweeps above the Legendre functions.
  void sweep(decltype(SeriesKernels<Real>::lower_spin) kernel, const Order& one, Index step);

  SeriesKernels<Real> kernels_ = series_kernels<Real>();
  Index truncation_;
  std::vector<Real> rotations_;
};

}  // namespace sagitta
