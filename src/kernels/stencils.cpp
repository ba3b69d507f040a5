#include "kernels/stencils.hpp"

#include "kernels/targets.hpp"
#include "support/range.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/stencils.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

/// One point's weights, for a stencil whose rows are so many vectors long.
template <class Real, int Vectors>
struct Weights {
  using Tag = hn::ScalableTag<Real>;
  using Vector = hn::Vec<Tag>;
  static constexpr int kLanes = hn::MaxLanes(Tag());

  HWY_INLINE Weights(std::span<const Real> polynomials, const Stencil<Real>& point) {
    const Vector y = hn::Set(Tag(), point.row);
    const Vector x = hn::Set(Tag(), point.column);
    Vector down[Vectors];
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) {
      down[v] = columns[v] = hn::LoadU(Tag(), &polynomials[v * kLanes]);
    }
    for (Index at = kStencilReach; at < ssize(polynomials); at += kStencilReach) {
#pragma GCC unroll 8
      for (int v = 0; v < Vectors; ++v) {
        const Vector coefficients = hn::LoadU(Tag(), &polynomials[at + v * kLanes]);
        down[v] = hn::MulAdd(down[v], y, coefficients);
        columns[v] = hn::MulAdd(columns[v], x, coefficients);
      }
    }
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) hn::Store(down[v], Tag(), rows + v * kLanes);
  }

  HWY_INLINE Real sum(const Real* samples, Index width, Index stride) const {
    Vector sums[Vectors];
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) sums[v] = hn::Zero(Tag());
    for (Index i = 0; i < width; ++i, samples += stride) {
      const Vector weight = hn::Set(Tag(), rows[i]);
#pragma GCC unroll 8
      for (int v = 0; v < Vectors; ++v) {
        sums[v] = hn::MulAdd(weight, hn::LoadU(Tag(), samples + v * kLanes), sums[v]);
      }
    }
    Vector total = hn::Mul(sums[0], columns[0]);
#pragma GCC unroll 8
    for (int v = 1; v < Vectors; ++v) total = hn::MulAdd(sums[v], columns[v], total);
    return hn::GetLane(hn::SumOfLanes(Tag(), total));
  }

  HWY_INLINE void add(Real value, Real* samples, Index width, Index stride) const {
    Vector row[Vectors];
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) row[v] = hn::Mul(hn::Set(Tag(), value), columns[v]);
    for (Index i = 0; i < width; ++i, samples += stride) {
      const Vector weight = hn::Set(Tag(), rows[i]);
#pragma GCC unroll 8
      for (int v = 0; v < Vectors; ++v) {
        Real* const to = samples + v * kLanes;
        hn::StoreU(hn::MulAdd(weight, row[v], hn::LoadU(Tag(), to)), Tag(), to);
      }
    }
  }

  Vector columns[Vectors];
  HWY_ALIGN Real rows[Vectors * kLanes];
};

template <bool Spreads, class Real, int Vectors = 1>
void run_stencils(const TileStencils<Real> tile) {
  constexpr Index reach = Vectors * Weights<Real, Vectors>::kLanes;
  static_assert(reach <= kStencilReach);
  if constexpr (reach < kWidestStencil<Real>) {
    if (reach < tile.width) return run_stencils<Spreads, Real, Vectors + 1>(tile);
  }
  // The values lie in the caller's order, which is far from that of the tiles.
  constexpr Index ahead = 8;
  const Index count = ssize(tile.points);
  for (Index p = 0; p < count; ++p) {
    const Stencil<Real>& point = tile.points[p];
    const Index later = tile.points[std::min(p + ahead, count - 1)].slot;
    __builtin_prefetch(tile.values + later * tile.slot_stride, Spreads ? 0 : 1);
    const Weights<Real, Vectors> weights(tile.polynomials, point);
    for (Index s = 0; s < tile.series; ++s) {
      Real* const samples = tile.samples + s * tile.series_stride + point.corner;
      Real& value = tile.values[point.slot * tile.slot_stride + s];
      if constexpr (Spreads) {
        weights.add(value, samples, tile.width, tile.row_stride);
      } else {
        value = weights.sum(samples, tile.width, tile.row_stride);
      }
    }
  }
}

template <class Real>
void interpolate_any(const TileStencils<Real>& tile) {
  run_stencils<false>(tile);
}

template <class Real>
void spread_any(const TileStencils<Real>& tile) {
  run_stencils<true>(tile);
}

SAGITTA_IN_BOTH_PRECISIONS(interpolate_any);
SAGITTA_IN_BOTH_PRECISIONS(spread_any);

}  // namespace
}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sagitta {

SAGITTA_EXPORT(interpolate_any);
SAGITTA_EXPORT(spread_any);

template <class Real>
void interpolate_tile(const TileStencils<Real>& tile) {
  SAGITTA_DISPATCH(interpolate_any, Real)(tile);
}

template <class Real>
void spread_tile(const TileStencils<Real>& tile) {
  SAGITTA_DISPATCH(spread_any, Real)(tile);
}

template void interpolate_tile(const TileStencils<double>&);
template void interpolate_tile(const TileStencils<float>&);
template void spread_tile(const TileStencils<double>&);
template void spread_tile(const TileStencils<float>&);

}  // namespace sagitta
#endif
