#pragma once

#include <span>

#include "sagitta/fields.hpp"
#include "sagitta/grid.hpp"

namespace sagitta {

// These need no plan, and do not call MPI.

/// P(n, order) on each ring, for n = order ... degree. The shape is (degrees, rings). Values below
/// 1e-40 may come out as 0.
Fields<double> legendre_values(const Grid& grid, Index order, Index degree);

/// The coefficients of U = u cos(lat) and V = v cos(lat), as spectral GRIB fields hold them, from
/// the vorticity and the divergence. U and V reach degree T + 1, which is left out. Each array
/// holds X(m,m) ... X(T,m) for each of `orders` in turn, and no output may overlap an input.
template <class Real = double>
void spectral_winds(Index truncation, std::span<const Index> orders, double radius,
                    std::type_identity_t<SpectralView<const Real>> vorticity,
                    std::type_identity_t<SpectralView<const Real>> divergence,
                    std::type_identity_t<SpectralView<Real>> u,
                    std::type_identity_t<SpectralView<Real>> v);

}  // namespace sagitta
