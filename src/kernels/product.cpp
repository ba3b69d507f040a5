#include "kernels/product.hpp"

#include "kernels/panel.hpp"
#include "kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/product.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

// A tile of sums, one row of the sources and one broadcast entry fill the register file.
constexpr int kTileVectors = SAGITTA_MANY_REGISTERS ? 4 : 2;

/// Walks through the next matrix at a pace that ends with this product.
struct Stream {
  const char* next;
  Index pace;
};

template <int Rows, int Vectors, class Real>
HWY_INLINE void multiply_tile(const Product<Real>& p, Index tile, Index column, Stream& ahead) {
  const Index row = tile * kProductTile;
  const hn::ScalableTag<Real> d;
  constexpr Index lanes = hn::MaxLanes(d);
  hn::Vec<decltype(d)> sums[Rows][Vectors];
#pragma GCC unroll 8
  for (int r = 0; r < Rows; ++r) {
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) {
      sums[r][v] = hn::Zero(d);
    }
  }
  const Index skip = p.skips[tile];
  const Real* entries = p.matrix + row * p.row_stride + skip * p.column_stride;
  const auto add = [&](const Real* source) SAGITTA_INLINE {
    hn::Vec<decltype(d)> x[Vectors];
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) x[v] = hn::Load(d, source + column + v * lanes);
#pragma GCC unroll 8
    for (int r = 0; r < Rows; ++r) {
      const auto entry = hn::Set(d, entries[r * p.row_stride]);
#pragma GCC unroll 8
      for (int v = 0; v < Vectors; ++v) sums[r][v] = hn::MulAdd(entry, x[v], sums[r][v]);
    }
    entries += p.column_stride;
  };
  const Real* const* source = p.sources.data() + skip;
  if ((ssize(p.sources) - skip) % 2 == 1) add(*source++);
  for (const auto* const end = p.sources.data() + p.sources.size(); source != end; source += 2) {
    add(source[0]);
    add(source[1]);
    __builtin_prefetch(ahead.next, 0, 2);
    ahead.next += ahead.pace;
  }
#pragma GCC unroll 8
  for (int r = 0; r < Rows; ++r) {
    const Real* addend = p.addends[row + r] + column;
    Real* result = p.results[row + r] + column;
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) {
      hn::Store(hn::Add(sums[r][v], hn::Load(d, addend + v * lanes)), d, result + v * lanes);
    }
  }
}

/// Whole tiles from `tile` on, and then one of fewer rows.
template <int Rows, int Vectors, class Real>
HWY_INLINE void multiply_strip(const Product<Real>& p, Index tile, Index column, Stream& ahead) {
  for (; tile * kProductTile + Rows <= ssize(p.results); ++tile) {
    multiply_tile<Rows, Vectors>(p, tile, column, ahead);
    if constexpr (Rows < kProductTile) return;
  }
  if (tile * kProductTile == ssize(p.results)) return;
  if constexpr (Rows > 1) multiply_strip<Rows - 1, Vectors>(p, tile, column, ahead);
}

/// Columns from `column` on, in strips of Vectors and then in one narrower strip.
template <int Vectors, class Real>
void multiply_strips(const Product<Real> p, Index column, Stream ahead) {
  constexpr Index width = Vectors * hn::MaxLanes(hn::ScalableTag<Real>());
  for (; column + width <= p.columns; column += width) {
    multiply_strip<kProductTile, Vectors>(p, 0, column, ahead);
  }
  if constexpr (Vectors > 1) {
    if (column < p.columns) multiply_strips<Vectors - 1>(p, column, ahead);
  }
}

template <class Real>
void multiply_any(const Product<Real>& p) {
  constexpr Index width = kTileVectors * hn::MaxLanes(hn::ScalableTag<Real>());
  Index turns = 0;
  for (Index tile = 0; tile < ceil_div(ssize(p.results), kProductTile); ++tile) {
    turns += (ssize(p.sources) - p.skips[tile]) / 2;
  }
  turns *= ceil_div(p.columns, width);
  const Index pace = ceil_div(static_cast<Index>(p.upcoming.size_bytes()), turns + 1);
  multiply_strips<kTileVectors>(
      p, 0, {reinterpret_cast<const char*>(p.upcoming.data()), std::min<Index>(pace, 64)});
}

template <class Real>
void add_any(const Real* a, const Real* b, Real* result, Index columns) {
  const hn::ScalableTag<Real> d;
  for (Index c = 0; c < columns; c += hn::MaxLanes(d)) {
    hn::Store(hn::Add(hn::Load(d, a + c), hn::Load(d, b + c)), d, result + c);
  }
}

SAGITTA_IN_BOTH_PRECISIONS(multiply_any);
SAGITTA_IN_BOTH_PRECISIONS(add_any);

}  // namespace
}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sagitta {

SAGITTA_EXPORT(multiply_any);
SAGITTA_EXPORT(add_any);

template <class Real>
void multiply(const Product<Real>& product) {
  SAGITTA_DISPATCH(multiply_any, Real)(product);
}

template <class Real>
void add_rows(const Real* a, const Real* b, Real* result, Index columns) {
  SAGITTA_DISPATCH(add_any, Real)(a, b, result, columns);
}

template void multiply(const Product<double>&);
template void multiply(const Product<float>&);
template void add_rows(const double*, const double*, double*, Index);
template void add_rows(const float*, const float*, float*, Index);

}  // namespace sagitta
#endif
