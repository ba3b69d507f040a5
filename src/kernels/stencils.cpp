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
  static constexpr Index kLanes = hn::MaxLanes(Tag());

  /// The odd and the even powers go side by side, which halves the chain of FMAs.
  static HWY_INLINE void evaluate(std::span<const Real> polynomials, Real z, Real* weights) {
    const Vector square = hn::Set(Tag(), z * z);
    const Real* const end = polynomials.data() + polynomials.size();
    const Real* row = polynomials.data();
    Vector odd[Vectors];
    Vector even[Vectors];
    for_each_vector([&](int v, Index at) SAGITTA_INLINE {
      odd[v] = hn::Load(Tag(), row + at);
      even[v] = hn::Load(Tag(), row + kPolynomialStride + at);
    });
    for (row += 2 * kPolynomialStride; row != end; row += 2 * kPolynomialStride) {
      for_each_vector([&](int v, Index at) SAGITTA_INLINE {
        odd[v] = hn::MulAdd(odd[v], square, hn::Load(Tag(), row + at));
        even[v] = hn::MulAdd(even[v], square, hn::Load(Tag(), row + kPolynomialStride + at));
      });
    }
    for_each_vector([&](int v, Index at) SAGITTA_INLINE {
      hn::Store(hn::MulAdd(odd[v], hn::Set(Tag(), z), even[v]), Tag(), weights + at);
    });
  }

  HWY_INLINE Real sum(const Real* samples, Index width, Index stride) const {
    Vector sums[Vectors];
    for_each_vector([&](int v, Index) SAGITTA_INLINE { sums[v] = hn::Zero(Tag()); });
    for (Index i = 0; i < width; ++i, samples += stride) {
      const Vector weight = hn::Set(Tag(), rows[i]);
      for_each_vector([&](int v, Index at) SAGITTA_INLINE {
        sums[v] = hn::MulAdd(weight, hn::LoadU(Tag(), samples + at), sums[v]);
      });
    }
    Vector total = hn::Zero(Tag());
    for_each_vector([&](int v, Index at) SAGITTA_INLINE {
      total = hn::MulAdd(sums[v], hn::Load(Tag(), columns + at), total);
    });
    return hn::GetLane(hn::SumOfLanes(Tag(), total));
  }

  HWY_INLINE void add(Real value, Real* samples, Index width, Index stride) const {
    Vector row[Vectors];
    for_each_vector([&](int v, Index at) SAGITTA_INLINE {
      row[v] = hn::Mul(hn::Set(Tag(), value), hn::Load(Tag(), columns + at));
    });
    for (Index i = 0; i < width; ++i, samples += stride) {
      const Vector weight = hn::Set(Tag(), rows[i]);
      for_each_vector([&](int v, Index at) SAGITTA_INLINE {
        hn::StoreU(hn::MulAdd(weight, row[v], hn::LoadU(Tag(), samples + at)), Tag(), samples + at);
      });
    }
  }

  template <class Visit>
  static HWY_INLINE void for_each_vector(const Visit& visit) {
#pragma GCC unroll 17
    for (int v = 0; v < Vectors; ++v) visit(v, v * kLanes);
  }

  alignas(64) Real rows[Vectors * kLanes];
  alignas(64) Real columns[Vectors * kLanes];
};

template <bool Spreads, class Real, int Vectors = 1>
void run_stencils(const TileStencils<Real> tile) {
  using Point = Weights<Real, Vectors>;
  constexpr Index reach = Vectors * Point::kLanes;
  static_assert(reach <= kStencilReach);
  if constexpr (reach < kWidestStencil<Real>) {
    if (reach < tile.width) return run_stencils<Spreads, Real, Vectors + 1>(tile);
  }
  // In short loops of their own, the work of several points overlaps.
  constexpr Index together = 16;
  Point weights[together];
  for (Index first = 0; first < ssize(tile.points); first += together) {
    const auto some = tile.points.subspan(first, std::min(together, ssize(tile.points) - first));
    for (Index p = 0; p < ssize(some); ++p) {
      // The values lie in the caller's order, which is far from that of the tiles.
      __builtin_prefetch(tile.values + some[p].slot * tile.slot_stride, Spreads ? 0 : 1);
      Point::evaluate(tile.polynomials, some[p].row, weights[p].rows);
      Point::evaluate(tile.polynomials, some[p].column, weights[p].columns);
    }
    for (Index s = 0; s < tile.series; ++s) {
      for (Index p = 0; p < ssize(some); ++p) {
        Real* const samples = tile.samples + s * tile.series_stride + some[p].corner;
        Real& value = tile.values[some[p].slot * tile.slot_stride + s];
        if constexpr (Spreads) {
          weights[p].add(value, samples, tile.width, tile.row_stride);
        } else {
          value = weights[p].sum(samples, tile.width, tile.row_stride);
        }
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
