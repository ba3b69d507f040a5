#include "sagitta/harmonics.hpp"

#include <cmath>

#include "grid/kind.hpp"
#include "sphere/chains.hpp"
#include "sphere/sphere_factors.hpp"
#include "support/checks.hpp"
#include "support/views.hpp"

namespace sagitta {

Fields<double> legendre_values(const Grid& grid, Index order, Index degree) {
  require_within("the degree", degree, 0, kMaxTruncation + 1);
  require_within("the order", order, 0, degree);
  const auto [colatitudes, weights, pairs] = northern_hemisphere(grid);
  const Index north = ssize(colatitudes);
  Fields<double> values(degree + 1 - order, grid.rings());
  for (const Index symmetry : {0, 1}) {
    const JacobiBasis basis =
        sphere_chain(2 * (order % 2) + symmetry, degree).lowest.raised(order / 2);
    if (basis.size == 0) continue;
    const Evaluation evaluation = legendre_at(basis, colatitudes);
    std::vector<double> table(basis.size * north);
    run_recurrence(one_minus_x(basis), evaluation.points, evaluation.first, table);
    for (Index k = 0; k < basis.size; ++k) {
      for (Index row = 0; row < north; ++row) {
        const double value =
            symmetry == 1 && is_equator(colatitudes[row]) ? 0 : table[k * north + row];
        const RingPair pair = pairs[row];
        pair.for_each([&](Index ring) {
          values(2 * k + symmetry, ring) = symmetry == 1 && ring == pair.south ? -value : value;
        });
      }
    }
  }
  return values;
}

// With e(n) = sqrt((n^2 - m^2) / (4n^2 - 1)), and psi and chi for the potentials,
//
//   a U(n) = i m chi(n) + (n-1) e(n) psi(n-1) - (n+2) e(n+1) psi(n+1),
//   a V(n) = i m psi(n) - (n-1) e(n) chi(n-1) + (n+2) e(n+1) chi(n+1).
template <class Real>
void spectral_winds(Index truncation, std::span<const Index> orders, double radius,
                    std::type_identity_t<SpectralView<const Real>> vorticity,
                    std::type_identity_t<SpectralView<const Real>> divergence,
                    std::type_identity_t<SpectralView<Real>> u,
                    std::type_identity_t<SpectralView<Real>> v) {
  require_within("the truncation", truncation, 0, kMaxTruncation);
  require_radius(radius);
  Index size = 0;
  for (const Index m : orders) {
    require_within("an order", m, 0, truncation);
    size += truncation + 1 - m;
  }
  const Index fields = vorticity.fields();
  check_shape("vorticity", vorticity, fields, size);
  check_shape("divergence", divergence, fields, size);
  check_shape("u", u, fields, size);
  check_shape("v", v, fields, size);

  Index i = 0;
  for (const Index m : orders) {
    const auto e = [m](double n) { return std::sqrt((n * n - m * m) / (4 * n * n - 1)); };
    // From the Laplacian's coefficient to a potential's, over the radius.
    const auto scale = [&](Index n) {
      return n < std::max<Index>(m, 1) || n > truncation ? 0 : -radius / (n * (n + 1.0));
    };
    for (Index n = m; n <= truncation; ++n, ++i) {
      const double turn = m * scale(n);
      const double below = n > m ? (n - 1) * e(n) * scale(n - 1) : 0;
      const double above = (n + 2) * e(n + 1) * scale(n + 1);
      for (Index field = 0; field < fields; ++field) {
        const auto term = [&](double factor, const SpectralView<const Real>& array, Index step) {
          if (factor == 0) return std::complex<double>();
          const std::complex<double> x = array.get(field, i + step);
          return factor * (m == 0 ? x.real() : x);
        };
        const auto times_i = [](std::complex<double> z) {
          return std::complex(-z.imag(), z.real());
        };
        u.set(field, i,
              std::complex<Real>(times_i(term(turn, divergence, 0)) + term(below, vorticity, -1) -
                                 term(above, vorticity, 1)));
        v.set(field, i,
              std::complex<Real>(times_i(term(turn, vorticity, 0)) - term(below, divergence, -1) +
                                 term(above, divergence, 1)));
      }
    }
  }
}

template void spectral_winds<double>(Index, std::span<const Index>, double,
                                     SpectralView<const double>, SpectralView<const double>,
                                     SpectralView<double>, SpectralView<double>);
template void spectral_winds<float>(Index, std::span<const Index>, double,
                                    SpectralView<const float>, SpectralView<const float>,
                                    SpectralView<float>, SpectralView<float>);

}  // namespace sagitta
