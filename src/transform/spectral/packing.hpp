#pragma once

#include <array>
#include <complex>

#include "kernels/panel.hpp"
#include "sagitta/fields.hpp"
#include "transform/panel_columns.hpp"

namespace sagitta {

/// A batch's symmetric and antisymmetric panels.
template <class Real>
using Halves = std::array<Panel<Real>, 2>;

/// Entry j of a series lies in row j / 2 of half j % 2.
template <class Real>
std::complex<Real>* cells_at(const Halves<Real>& halves, Index j, Index cell) {
  return reinterpret_cast<std::complex<Real>*>(halves[j & 1][j >> 1]) + cell;
}

/// What an array holds of each order. Entry 0 on the panels is the degree of the batch's anchor, or
/// the frequency of its parity.
enum class SeriesKind { spectral, fourier };

/// Fills the panels; the rest of each row, and the imaginary part of order 0, become zero.
template <class Real>
void pack(const Batch& batch, SeriesKind kind, SpectralView<const Real> from,
          const Halves<Real>& to);

template <class Real>
void unpack(const Batch& batch, SeriesKind kind, const Halves<Real>& from, SpectralView<Real> to);

}  // namespace sagitta
