#pragma once

#include <array>

#include "kernels/panel.hpp"

namespace sagitta {

/// Some columns of one order's series, whose entries alternate between the rows of two panels.
template <class Real>
struct SeriesBlock {
  std::array<Panel<Real>, 2> panels;
  Range entries;
  Range columns;

  Real* row(Index entry) const { return panels[entry & 1][entry >> 1]; }
};

/// Two or four real arrays whose fields vary fastest. The block has each field's numbers side by
/// side.
template <class Real>
struct FieldRows {
  int parts;
  std::array<Real*, 4> first;    ///< of the block's first field and entry
  std::array<Index, 4> strides;  ///< from one entry to the next
};

/// The recurrence of vector_packer.cpp, by the block's entries. Each list reaches two beyond them.
template <class Real>
struct WindRecurrence {
  Real order;
  /// Whether a field's columns are u and v, or v alone.
  bool has_u;
  const Real* scale;
  const Real* lowering;
  const Real* e_times_m;
  const Real* inverse_up;
  const Real* down;
};

/// A sweep of spin_packer.cpp, between the Jacobi weights (alpha + 2, beta) and (alpha, beta). The
/// block's first entry is the lower basis's first function.
template <class Real>
struct SpinSweep {
  Index alpha;
  Index beta;
  Real* scratch;  ///< two numbers for each entry, and two lines more
};

template <class Real>
struct SeriesKernels {
  void (*interleave)(const FieldRows<const Real>& from, const SeriesBlock<Real>& to);
  void (*separate)(const SeriesBlock<Real>& from, const FieldRows<Real>& to);
  /// In place, from the stream function and the velocity potential to u and v; and the transpose.
  void (*to_wind)(const WindRecurrence<Real>& recurrence, const SeriesBlock<Real>& block);
  void (*from_wind)(const WindRecurrence<Real>& recurrence, const SeriesBlock<Real>& block);
  /// In place, on fields of four columns; and the transpose.
  void (*lower_spin)(const SpinSweep<Real>& sweep, const SeriesBlock<Real>& block);
  void (*raise_spin)(const SpinSweep<Real>& sweep, const SeriesBlock<Real>& block);
};

template <class Real>
SeriesKernels<Real> series_kernels();

}  // namespace sagitta
