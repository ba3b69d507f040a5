#pragma once

#include <algorithm>

#include "support/buffer.hpp"
#include "support/range.hpp"

namespace sagitta {

/// Columns in a cache line, which is also the widest vector that the kernels use.
template <class Real>
inline constexpr Index kLine = 64 / sizeof(Real);

inline constexpr Index kMaxColumns = 512;

/// A view of the working layout. Rows are degrees or rings, and each column is one real series.
/// Kernels put columns in SIMD lanes and never mix them, so a column's bits do not depend on its
/// neighbours. Rows start on cache lines, and `columns` is a multiple of kLine.
template <class Real>
struct Panel {
  Real* data = nullptr;
  Index columns = 0;
  Index stride = 0;

  Real* operator[](Index row) const { return data + row * stride; }

  Panel from(Index row) const { return {(*this)[row], columns, stride}; }

  void clear(Range rows) const {
    for (Index row = rows.begin; row < rows.end; ++row) std::fill_n((*this)[row], columns, Real{0});
  }
};

/// A stage reads `data`, may overwrite both panels, and leaves its result in `data`.
template <class Real>
struct PanelPair {
  Panel<Real> data;
  Panel<Real> spare;

  void flip() { std::swap(data, spare); }
};

/// Memory for a panel of up to `rows` by `columns`.
template <class Real>
class PanelStorage {
 public:
  PanelStorage(Index rows, Index columns) : buffer_(rows * stride(columns)) {}

  Panel<Real> view(Index columns) const {
    return {buffer_.data(), round_up(columns, kLine<Real>), stride(columns)};
  }

  /// An odd number of cache lines, so that a column of rows spreads over all cache sets.
  static Index stride(Index columns) { return (ceil_div(columns, kLine<Real>) | 1) * kLine<Real>; }

 private:
  Buffer<Real> buffer_;
};

}  // namespace sagitta
