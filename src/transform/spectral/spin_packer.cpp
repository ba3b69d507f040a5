// With a = |m - s| and k = min(m, s), the harmonics of order m and spin s or -s are p(.; a + 2k, a)
// and its mirror image, in x = cos t. So k sweeps take either to the Legendre functions of order a,
// with the same degrees. They act on Q + iU = -(E + iB) and on Q - iU = -(-1)^k (E - iB), and
// differ only in the sign of the carry. On Q and U themselves, that sign is the exchange (Q, U) ->
// (iU, -iQ). The whole map is orthogonal.

#include "transform/spectral/spin_packer.hpp"

namespace sagitta {

template <class Real>
void SpinPacker<Real>::to_components(const PanelColumns& columns,
                                     const SeriesPanels<Real>& panels) {
  columns.for_each_order([&](Range cells) {
    const Order one = order_of(columns, panels, cells);
    negate(one);
    for (Index step = one.sweeps() - 1; step >= 0; --step) sweep(kernels_.lower_spin, one, step);
  });
}

template <class Real>
void SpinPacker<Real>::from_components(const PanelColumns& columns,
                                       const SeriesPanels<Real>& panels) {
  columns.for_each_order([&](Range cells) {
    const Order one = order_of(columns, panels, cells);
    for (Index step = 0; step < one.sweeps(); ++step) sweep(kernels_.raise_spin, one, step);
    negate(one);
  });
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
void SpinPacker<Real>::negate(const Order& one) const {
  const SeriesBlock<Real> all = one.block({one.anchor, truncation_ + 1});
  const Index first = std::max(one.order, one.spin) - one.anchor;
  for (Index j = 0; j < first; ++j)
    std::fill_n(all.row(j) + one.columns.begin, one.columns.size(), Real{0});
  for (Index j = first; j < all.entries.end; ++j) {
    for (Real& x : std::span(all.row(j) + one.columns.begin, one.columns.size())) x = -x;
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
