#include "kernels/mirror.hpp"

#include <cstdint>

#include "kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/mirror.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

/// to = a + sign b.
template <int Sign, Writes How, class Real>
HWY_INLINE void combine(const Real* a, const Real* b, const std::span<Real> to) {
  const hn::ScalableTag<Real> d;
  constexpr Index lanes = hn::MaxLanes(d);
  const Index count = ssize(to);
  const auto vector = [&](Index i) HWY_ATTR {
    return Sign > 0 ? hn::LoadU(d, a + i) + hn::LoadU(d, b + i)
                    : hn::LoadU(d, a + i) - hn::LoadU(d, b + i);
  };
  Index i = 0;
  if constexpr (How == Writes::streamed) {
    const Index to_line = -reinterpret_cast<std::uintptr_t>(to.data()) / sizeof(Real) % kLine<Real>;
    for (; i < std::min(to_line, count); ++i) to[i] = a[i] + Sign * b[i];
    for (const Index end = count - (count - i) % kLine<Real>; i < end; i += lanes) {
      hn::Stream(vector(i), d, &to[i]);
    }
  }
  for (; i + lanes <= count; i += lanes) hn::StoreU(vector(i), d, &to[i]);
  for (; i < count; ++i) to[i] = a[i] + Sign * b[i];
}

template <Writes How, class Real>
void unfold_all(const std::array<Panel<Real>, 2> panels, std::span<const MirrorPair<Real>> pairs) {
  for (Index i = 0; i < ssize(pairs); ++i) {
    combine<1, How>(panels[0][i], panels[1][i], pairs[i].north);
    combine<-1, How>(panels[0][i], panels[1][i], pairs[i].south);
  }
}

template <class Real>
void unfold_any(const std::array<Panel<Real>, 2>& panels, std::span<const MirrorPair<Real>> pairs,
                Writes writes) {
  if (writes == Writes::cached) return unfold_all<Writes::cached>(panels, pairs);
  unfold_all<Writes::streamed>(panels, pairs);
  finish_streaming();
}

template <class Real>
void fold_any(std::span<const MirrorPair<Real>> pairs, const std::array<Panel<Real>, 2>& panels,
              Writes writes) {
  const hn::ScalableTag<Real> d;
  constexpr Index lanes = hn::MaxLanes(d);
  const Index columns = panels[0].columns;
  // The rows lie far apart, so the hardware does not see what comes next.
  const Index ahead = writes == Writes::streamed ? 1 + 16 * kLine<Real> / columns : 0;
  for (Index row = 0; row < ssize(pairs); ++row) {
    const auto [north, south] = pairs[row];
    const MirrorPair<Real> later = pairs[std::min(row + ahead, ssize(pairs) - 1)];
    Real* const sum = panels[0][row];
    Real* const difference = panels[1][row];
    const Index both = std::min(ssize(north), ssize(south));
    Index i = 0;
    for (; i + lanes <= both; i += lanes) {
      if (ahead > 0 && i % kLine<Real> == 0 && !later.north.empty() && !later.south.empty()) {
        __builtin_prefetch(later.north.data() + i);
        __builtin_prefetch(later.south.data() + i);
      }
      const auto x = hn::LoadU(d, &north[i]);
      const auto y = hn::LoadU(d, &south[i]);
      hn::Store(x + y, d, sum + i);
      hn::Store(x - y, d, difference + i);
    }
    // Where a grid has only one of the two rings.
    for (; both == 0 && i + lanes <= std::max(ssize(north), ssize(south)); i += lanes) {
      const auto x = north.empty() ? hn::Zero(d) : hn::LoadU(d, &north[i]);
      const auto y = south.empty() ? hn::Zero(d) : hn::LoadU(d, &south[i]);
      hn::Store(x + y, d, sum + i);
      hn::Store(x - y, d, difference + i);
    }
    for (Index rest = i; rest < columns; rest += lanes) {
      hn::Store(hn::Zero(d), d, sum + rest);
      hn::Store(hn::Zero(d), d, difference + rest);
    }
    for (; i < std::max(ssize(north), ssize(south)); ++i) {
      const Real x = i < ssize(north) ? north[i] : 0;
      const Real y = i < ssize(south) ? south[i] : 0;
      sum[i] = x + y;
      difference[i] = x - y;
    }
  }
}

SAGITTA_IN_BOTH_PRECISIONS(unfold_any);
SAGITTA_IN_BOTH_PRECISIONS(fold_any);

}  // namespace
}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sagitta {

SAGITTA_EXPORT(unfold_any);
SAGITTA_EXPORT(fold_any);

template <class Real>
void unfold_pairs(const std::array<Panel<Real>, 2>& panels, std::span<const MirrorPair<Real>> pairs,
                  Writes writes) {
  SAGITTA_DISPATCH(unfold_any, Real)(panels, pairs, writes);
}

template <class Real>
void fold_pairs(std::span<const MirrorPair<Real>> pairs, const std::array<Panel<Real>, 2>& panels,
                Writes writes) {
  SAGITTA_DISPATCH(fold_any, Real)(pairs, panels, writes);
}

template void unfold_pairs(const std::array<Panel<double>, 2>&, std::span<const MirrorPair<double>>,
                           Writes);
template void unfold_pairs(const std::array<Panel<float>, 2>&, std::span<const MirrorPair<float>>,
                           Writes);
template void fold_pairs(std::span<const MirrorPair<double>>, const std::array<Panel<double>, 2>&,
                         Writes);
template void fold_pairs(std::span<const MirrorPair<float>>, const std::array<Panel<float>, 2>&,
                         Writes);

}  // namespace sagitta
#endif
