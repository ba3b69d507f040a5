#pragma once

#include <span>

#include "kernels/panel.hpp"
#include "numeric/jacobi.hpp"

namespace sagitta {

/// Sweeps that one pass over the rows applies. A product of so many sines must stay well within
/// the range of Real.
template <class Real>
inline constexpr int kFused = sizeof(Real);

/// Givens sweeps between `basis` and bases with alpha raised by an even number.
///
/// Column c is a series in basis.raised(steps[c]). Its coefficient n lies in row steps[c] + n, so
/// that a row is one degree; the rows before are zero.
template <class Real>
struct Sweeps {
  JacobiBasis basis;
  std::span<const Real> steps;  ///< whole and ascending, for each of the panel's columns
  Panel<Real> panel;
  Real* scratch;  ///< sweep_scratch(steps.back(), panel.columns) elements, aligned as a row
};

inline Index sweep_scratch(Index most_steps, Index columns) {
  return round_up(most_steps, kFused<double>) * columns;
}

/// Re-expands every column in `basis`, in place.
void sweep_down(const Sweeps<double>& sweeps);
void sweep_down(const Sweeps<float>& sweeps);

/// The transpose: projects each column on its raised basis, in place.
void sweep_up(const Sweeps<double>& sweeps);
void sweep_up(const Sweeps<float>& sweeps);

}  // namespace sagitta
