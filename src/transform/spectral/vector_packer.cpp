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

namespace sagitta {

template <class Real>
VectorPacker<Real>::VectorPacker(Index truncation, double radius) : truncation_(truncation) {
  for (Index n = 0; n <= truncation; ++n) {
    scales_[0].push_back(n > 0 ? -radius / (n * (n + 1.0)) : 0);
    scales_[1].push_back(n > 0 ? -1 / radius : 0);
    scales_[2].push_back(n > 0 ? 1 / radius : 0);
  }
  for (auto* table : {&lowering_, &e_times_m_, &inverse_up_, &down_}) table->resize(truncation + 3);
}

template <class Real>
void VectorPacker<Real>::prepare(Index order) {
  const auto m = static_cast<double>(order);
  const auto first = static_cast<int>(std::max<Index>(order, 1));
  const auto end = static_cast<int>(truncation_ + 3);
  const double sign = order == 0 ? -1 : 1;
  for (int n = first; n < end; ++n) {
    const double odd = 2.0 * n - 1;
    lowering_[n] = sign * std::sqrt((n + m) * (n - m + 1));
    e_times_m_[n] = m * std::sqrt((n - m) * (n + m) / (odd * (odd + 2)));
    inverse_up_[n - 1] = std::sqrt(odd * (odd + 2) / std::max((n + m - 1) * (n + m), 1.0));
    down_[n] = std::sqrt((n - m) * (n - m + 1) / (odd * (odd + 2)));
  }
  lowering_[first - 1] = e_times_m_[first - 1] = down_[first - 1] = 0;
  // Order 0 has nothing to divide.
  if (order == 0) std::fill(inverse_up_.begin(), inverse_up_.end(), Real{0});
}

template <class Real>
void VectorPacker<Real>::for_each_order(Map map, const PanelColumns& columns,
                                        const SeriesPanels<Real>& panels, Kernel kernel) {
  const Family& family = *columns.family;
  // From the caller's coefficient to a potential over the radius. Analysis also divides by the
  // vector harmonic's squared norm, n (n+1) / a^2, and multiplies by the Laplacian twice.
  const std::vector<Real>& scale = scales_[family.source == Family::potentials ? 2
                                           : map == Map::synthesis             ? 0
                                                                               : 1];
  const Index anchor = columns.anchor;
  columns.for_each_order([&](Range cells) {
    const Index order = columns.slot(cells.begin).order;
    prepare(order);
    kernel({static_cast<Real>(order), family.series_per_field() == 2, &scale[anchor],
            &lowering_[anchor], &e_times_m_[anchor], &inverse_up_[anchor], &down_[anchor]},
           {panels,
            {family.basis_of(order, truncation_) - anchor, truncation_ + 1 - anchor},
            {2 * cells.begin, 2 * cells.end}});
  });
}

template class VectorPacker<double>;
template class VectorPacker<float>;

}  // namespace sagitta
