// With the stream function psi and the velocity potential chi, a u = dpsi/dt + i m chi / sin t, and
// v is the same with (-chi, psi) for (psi, chi). The derivative is
//
//   dP(n,m)/dt = sqrt((n+m) (n-m+1)) P(n, m-1) - m cos t P(n,m) / sin t,
//
// whose first term is already of order m - 1. With e(n) = sqrt((n^2 - m^2) / (4n^2 - 1)), the rest
// of a u sin t has the coefficients
//
//   m (i chi(n) - e(n) psi(n - 1) - e(n + 1) psi(n + 1)).
//
// Since
//
//   sin t P(n, m-1) = up(n) P(n+1, m) - down(n) P(n-1, m),   with down(n+1) < up(n-1),
//
// a stable recurrence from the top divides that by sin t, and leaves u as a series of order m - 1
// and degree T. The division magnifies rounding errors by 1 / sin t, so the first term must stay
// out of it: the rest is smaller by m / n, which is at most sin t wherever P(n,m) is not
// negligible. Order 0 is simpler: dP(n,0)/dt = -sqrt(n (n+1)) P(n,1).

#include "transform/spectral/vector_packer.hpp"

#include <cmath>
#include <utility>

namespace sagitta {
namespace {

template <class Real>
std::complex<Real> times_i(std::complex<Real> z, Real factor) {
  return {-factor * z.imag(), factor * z.real()};
}

/// Entry j of a cell's series, on the sphere's two panels.
template <class Real>
std::complex<Real>* cells_at(const SeriesPanels<Real>& panels, Index j, Index cell) {
  return reinterpret_cast<std::complex<Real>*>(row_of_entry(panels, 2, j)) + cell;
}

template <class Real>
void clear_cell(const SeriesPanels<Real>& panels, Index cell, Index degrees) {
  for (Index j = 0; j < degrees; ++j) *cells_at(panels, j, cell) = 0;
}

}  // namespace

template <class Real>
VectorPacker<Real>::VectorPacker(Index truncation, double radius)
    : truncation_(truncation), radius_(radius) {
  for (auto* table : {&scale_, &lowering_, &e_times_m_, &inverse_up_, &down_}) {
    table->resize(truncation + 3);
  }
  for (auto* series : {&psi_, &chi_, &cosine_weighted_}) series->resize(truncation + 4);
}

template <class Real>
void VectorPacker<Real>::prepare(Map map, const Family& family, Index order) {
  order_ = order;
  const auto m = static_cast<double>(order);
  const auto first = static_cast<int>(std::max<Index>(order, 1));
  const auto end = static_cast<int>(truncation_ + 3);
  // From the caller's coefficient to a potential over the radius. Analysis also divides by the
  // vector harmonic's squared norm, n (n+1) / a^2, and multiplies by the Laplacian twice.
  if (family.holds_laplacians && map == Map::synthesis) {
    for (int n = first; n < end; ++n) scale_[n] = -radius_ / (n * (n + 1.0));
  } else {
    std::fill(scale_.begin() + first, scale_.end(), (family.holds_laplacians ? -1 : 1) / radius_);
  }
  for (int n = first; n < end; ++n) {
    const double odd = 2.0 * n - 1;
    const double e = std::sqrt((n - m) * (n + m) / (odd * (odd + 2)));
    lowering_[n] = std::sqrt((n + m) * (n - m + 1));
    e_times_m_[n] = m * e;
    inverse_up_[n - 1] = std::sqrt(odd * (odd + 2) / std::max((n + m - 1) * (n + m), 1.0));
    down_[n] = std::sqrt((n - m) * (n - m + 1) / (odd * (odd + 2)));
  }
  down_[first - 1] = lowering_[first - 1] = 0;
}

template <class Real>
void VectorPacker<Real>::load(const Array<const Real>& array, const PanelColumns& columns,
                              Index cell, Series& potential) const {
  const Index first = std::max<Index>(order_, 1);
  Complex* const x = potential.data() + 1;
  x[first - 1] = x[truncation_ + 1] = x[truncation_ + 2] = 0;
  if (array.fields() == 0) return std::fill(x + first, x + truncation_ + 1, Complex());
  const Index field = columns.field(cell);
  const Real* source = &array.real(field, columns.slot(cell).offset);
  const Index stride = array.real.stride();
  const Index imag = array.imag.data() - array.real.data();
  for (Index n = first; n <= truncation_; ++n) {
    const Real* part = source + (n - order_) * stride;
    x[n] = scale_[n] * Complex(part[0], part[imag]);
  }
}

template <class Real>
void VectorPacker<Real>::store(const Series& potential, const PanelColumns& columns, Index cell,
                               const Array<Real>& array, bool add) const {
  if (array.fields() == 0) return;
  const Index field = columns.field(cell);
  Real* part = &array.real(field, columns.slot(cell).offset);
  const Index stride = array.real.stride();
  const Index imag = array.imag.data() - array.real.data();
  for (Index n = order_; n <= truncation_; ++n, part += stride) {
    Complex value = n > 0 ? scale_[n] * potential[n + 1] : 0;
    if (add) value += Complex(part[0], part[imag]);
    part[0] = value.real();
    part[imag] = value.imag();
  }
}

template <class Real>
void VectorPacker<Real>::to_component(Real sign, const Series& x, const Series& y,
                                      const PanelColumns& columns, Index cell,
                                      const SeriesPanels<Real>& to) const {
  const SeriesPanels<Real> panels = to;
  const Index anchor = columns.anchor;
  if (order_ == 0) {
    for (Index n = anchor; n <= truncation_; ++n) {
      *cells_at(panels, n - anchor, cell) = n > 0 ? -sign * lowering_[n] * x[n + 1].real() : 0;
    }
    return;
  }
  clear_cell(panels, cell, order_ - 1 - anchor);
  const auto m = static_cast<Real>(order_);
  Complex next;   // of the degree n
  Complex above;  // of the degree n + 1
  for (Index n = truncation_ + 1; n >= order_; --n) {
    const Complex u =
        times_i(y[n + 1], m) - sign * (e_times_m_[n] * x[n] + e_times_m_[n + 1] * x[n + 2]);
    above = std::exchange(next, (u + down_[n + 1] * above) * inverse_up_[n - 1]);
    *cells_at(panels, n - 1 - anchor, cell) = next + sign * lowering_[n - 1] * x[n];
  }
}

template <class Real>
void VectorPacker<Real>::from_component(const SeriesPanels<Real>& from, const PanelColumns& columns,
                                        Index cell, Real sign, Series& x, Series& y) {
  const SeriesPanels<Real> panels = from;
  const Index anchor = columns.anchor;
  if (order_ == 0) {
    for (Index n = 1; n <= truncation_; ++n) {
      x[n + 1] -= sign * lowering_[n] * cells_at(panels, n - anchor, cell)->real();
    }
    return;
  }
  Complex* const u = cosine_weighted_.data() + 1;
  u[order_ - 2] = u[order_ - 1] = 0;
  for (Index n = order_ - 1; n <= truncation_; ++n) {
    u[n + 1] = (*cells_at(panels, n - anchor, cell) + down_[n] * u[n - 1]) * inverse_up_[n];
  }
  const auto m = static_cast<Real>(order_);
  for (Index n = order_; n <= truncation_; ++n) {
    x[n + 1] += sign * (lowering_[n] * *cells_at(panels, n - anchor, cell) -
                        (e_times_m_[n + 1] * u[n + 1] + e_times_m_[n] * u[n - 1]));
    y[n + 1] -= times_i(u[n], m);
  }
}

template <class Real>
void VectorPacker<Real>::pack(Map map, const PanelColumns& columns, const Arrays<const Real>& from,
                              const SeriesPanels<Real>& to) {
  const Family& family = *columns.family;
  const bool has_u = family.series_per_field() == 2;
  for (Index cell = 0; cell < columns.size(); ++cell) {
    if (cell == 0 || columns.series_in_order(cell) == 0)
      prepare(map, family, columns.slot(cell).order);
    load(from[family.stream], columns, cell, psi_);
    load(from[family.potential], columns, cell, chi_);
    if (has_u) to_component(1, psi_, chi_, columns, cell++, to);
    to_component(-1, chi_, psi_, columns, cell, to);
  }
  for (Index cell = columns.size(); 2 * cell < to[0].columns; ++cell) {
    clear_cell(to, cell, truncation_ + 1 - columns.anchor);
  }
}

template <class Real>
void VectorPacker<Real>::unpack(Map map, const PanelColumns& columns,
                                const SeriesPanels<Real>& from, const Arrays<Real>& to, bool add) {
  const Family& family = *columns.family;
  const bool has_u = family.series_per_field() == 2;
  for (Index cell = 0; cell < columns.size(); ++cell) {
    if (cell == 0 || columns.series_in_order(cell) == 0)
      prepare(map, family, columns.slot(cell).order);
    for (Series* series : {&psi_, &chi_})
      std::fill(series->begin() + order_, series->end(), Complex());
    if (has_u) from_component(from, columns, cell++, 1, psi_, chi_);
    from_component(from, columns, cell, -1, chi_, psi_);
    store(psi_, columns, cell, to[family.stream], false);
    store(chi_, columns, cell, to[family.potential], add);
  }
}

template class VectorPacker<double>;
template class VectorPacker<float>;

}  // namespace sagitta
