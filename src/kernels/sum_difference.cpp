#include "kernels/sum_difference.hpp"

#include <cstdint>

#include "kernels/panel.hpp"
#include "kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sum_difference.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// After Highway has chosen its targets.
#include <hwy/cache_control.h>

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

template <class Real>
HWY_INLINE void one_by_one(const SumDifference<Real>& rows, Range entries) {
  const auto& [a, b, sum, difference] = rows;
  for (Index i = entries.begin; i < entries.end; ++i) {
    const Real x = i < ssize(a) ? a[i] : 0;
    const Real y = i < ssize(b) ? b[i] : 0;
    if (i < ssize(sum)) sum[i] = x + y;
    if (i < ssize(difference)) difference[i] = x - y;
  }
}

template <class Real>
HWY_INLINE void apply_one(const SumDifference<Real> rows, Writes writes) {
  const hn::ScalableTag<Real> d;
  constexpr Index lanes = hn::MaxLanes(d);
  const auto& [a, b, sum, difference] = rows;
  const Index shortest = std::min({ssize(a), ssize(b), ssize(sum), ssize(difference)});
  const auto to_line = [](const Real* row) -> Index {
    return -reinterpret_cast<std::uintptr_t>(row) / sizeof(Real) % kLine<Real>;
  };
  Index i = 0;
  if (writes == Writes::streamed && to_line(sum.data()) == to_line(difference.data())) {
    i = std::min(to_line(sum.data()), shortest);
    one_by_one(rows, {0, i});
    for (const Index end = shortest - (shortest - i) % kLine<Real>; i < end; i += lanes) {
      hn::Stream(hn::LoadU(d, &a[i]) + hn::LoadU(d, &b[i]), d, &sum[i]);
      hn::Stream(hn::LoadU(d, &a[i]) - hn::LoadU(d, &b[i]), d, &difference[i]);
    }
  }
  for (; i + lanes <= shortest; i += lanes) {
    const auto x = hn::LoadU(d, &a[i]);
    const auto y = hn::LoadU(d, &b[i]);
    hn::StoreU(x + y, d, &sum[i]);
    hn::StoreU(x - y, d, &difference[i]);
  }
  const Index inputs = std::max(ssize(a), ssize(b));
  one_by_one(rows, {i, std::min(inputs, std::max(ssize(sum), ssize(difference)))});
  for (const std::span<Real> output : {sum, difference}) {
    if (inputs < ssize(output)) std::fill(output.begin() + inputs, output.end(), Real{0});
  }
}

template <class Real>
HWY_INLINE void prefetch(std::span<Real> row) {
  for (Index i = 0; i < ssize(row); i += kLine<Real>) __builtin_prefetch(&row[i], 0, 2);
}

template <class Real>
void apply_all(std::span<const SumDifference<Real>> pairs, Writes writes) {
  constexpr Index ahead = 2;
  for (Index k = -ahead; k < ssize(pairs); ++k) {
    if (writes == Writes::cached && k + ahead < ssize(pairs)) {
      prefetch(pairs[k + ahead].a);
      prefetch(pairs[k + ahead].b);
    }
    if (k >= 0) apply_one(pairs[k], writes);
  }
  if (writes == Writes::streamed) hwy::FlushStream();
}

SAGITTA_IN_BOTH_PRECISIONS(apply_all);

}  // namespace
}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sagitta {

SAGITTA_EXPORT(apply_all);

template <class Real>
void sum_and_difference(std::span<const SumDifference<Real>> pairs, Writes writes) {
  SAGITTA_DISPATCH(apply_all, Real)(pairs, writes);
}

template void sum_and_difference(std::span<const SumDifference<double>>, Writes);
template void sum_and_difference(std::span<const SumDifference<float>>, Writes);

}  // namespace sagitta
#endif
