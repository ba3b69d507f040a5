#pragma once

#include <array>
#include <complex>

#include "panel/panel.hpp"
#include "sagitta/fields.hpp"
#include "sphere/batch.hpp"

namespace sagitta {

/// A batch's symmetric and antisymmetric panels.
template <class Real>
using Halves = std::array<Panel<Real>, 2>;

/// How an array lists the series of a batch: index k of order m, for first(m) <= k <= T, lies at
/// offset(m) + k. On the panels, index `lowest` + j goes to row j / 2 of half j % 2.
struct SeriesLayout {
  enum class Kind { spectral, fourier };

  Kind kind;
  HeldOrders orders;
  Index lowest;

  Index first(Index order) const { return kind == Kind::spectral ? order : order % 2; }
  Index offset(Index order) const {
    if (kind == Kind::spectral) return orders.spectral_offset(order) - order;
    return (order - orders.range().begin) * (orders.truncation() + 1);
  }
};

/// Fills the panels; the rest of each row, and the imaginary part of order 0, become zero.
template <class Real>
void pack(const Batch& batch, const SeriesLayout& layout, FieldsView<const std::complex<Real>> from,
          const Halves<Real>& to);

template <class Real>
void unpack(const Batch& batch, const SeriesLayout& layout, const Halves<Real>& from,
            FieldsView<std::complex<Real>> to);

}  // namespace sagitta
