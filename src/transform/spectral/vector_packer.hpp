#pragma once

#include <vector>

#include "kernels/series.hpp"
#include "support/map.hpp"
#include "transform/panel_columns.hpp"
#include "transform/thread_scratch.hpp"

namespace sagitta {

/// For winds and gradients: in place, from the series of a stream function and a velocity
/// potential to those of u and v. It holds scratch space, so each thread has its own.
template <class Real>
class VectorPacker {
 public:
  VectorPacker(Index truncation, double radius);

  void to_components(Map map, const PanelColumns& columns, const SeriesPanels<Real>& panels) {
    for_each_order(map, columns, panels, kernels_.to_wind);
  }
  /// The transpose.
  void from_components(Map map, const PanelColumns& columns, const SeriesPanels<Real>& panels) {
    for_each_order(map, columns, panels, kernels_.from_wind);
  }

 private:
  using Kernel = decltype(SeriesKernels<Real>::to_wind);

  void for_each_order(Map map, const PanelColumns& columns, const SeriesPanels<Real>& panels,
                      Kernel kernel);
  void prepare(Index order);

  SeriesKernels<Real> kernels_ = series_kernels<Real>();
  Index truncation_;
  // By degree: -a / (n (n+1)), -1 / a and 1 / a.
  std::array<std::vector<Real>, 3> scales_;
  // By degree, for the present order.
  std::vector<Real> lowering_;
  std::vector<Real> e_times_m_;
  std::vector<Real> inverse_up_;
  std::vector<Real> down_;
};

}  // namespace sagitta
