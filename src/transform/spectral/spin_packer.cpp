// With a = |m - s| and k = min(m, s), the harmonics of order m and spin s or -s are p(.; a + 2k, a)
// and its mirror image, in x = cos t. So k sweeps take either to the Legendre functions of order a,
// with the same degrees. They act on Q + iU = -(E + iB) and on Q - iU = -(-1)^k (E - iB), and
// differ only in the sign of the carry. On Q and U themselves, that sign is the exchange (Q, U) ->
// (iU, -iQ). The whole map is orthogonal.

#include "transform/spectral/spin_packer.hpp"

#include "transform/spectral/packing.hpp"

namespace sagitta {

template <class Real>
void SpinPacker<Real>::to_components(const PanelColumns& columns,
                                     const SeriesPanels<Real>& panels) {
  negate(columns, panels);
  columns.for_each_order([&](Range cells) {
    const Order one = order_of(columns, panels, cells);
    for (Index step = one.sweeps() - 1; step >= 0; --step) sweep(kernels_.lower_spin, one, step);
  });
}

template <class Real>
void SpinPacker<Real>::from_components(const PanelColumns& columns,
                                       const SeriesPanels<Real>& panels) {
  columns.for_each_order([&](Range cells) {
    const Order one = order_of(columns, panels, cells);
    for (Index step = 0; step < one.sweeps(); ++step) sweep(kernels_.raise_spin, one, step);
  });
  negate(columns, panels);
}

template <class Real>
auto SpinPacker<Real>::order_of(const PanelColumns& columns, const SeriesPanels<Real>& panels,
                                Range cells) -> Order {
  return {columns.slot(cells.begin).order,
          columns.family->spin,
          columns.anchor,
          panels,
          {2 * cells.begin, 2 * cells.end}};
}

template <class Real>
void SpinPacker<Real>::negate(const PanelColumns& columns, const SeriesPanels<Real>& panels) const {
  const Index below_spin = 2 * columns.cells_up_to(columns.family->spin - 1);
  for (Index degree = columns.anchor; degree <= truncation_; ++degree) {
    Real* const row = row_of_entry(panels, 2, degree - columns.anchor);
    for (Real& x : std::span(row, panels[0].columns)) x = -x;
    if (degree < columns.family->spin) std::fill_n(row, below_spin, Real{0});
  }
}

template <class Real>
void SpinPacker<Real>::sweep(decltype(SeriesKernels<Real>::lower_spin) kernel, const Order& one,
                             Index step) {
  const Index beta = std::abs(one.order - one.spin);
  kernel({beta + 2 * step, beta, rotations_.data()}, one.block({beta + step, truncation_ + 1}));
}

template class SpinPacker<double>;
template class SpinPacker<float>;

}  // namespace sagitta
