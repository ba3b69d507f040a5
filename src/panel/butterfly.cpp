#include "panel/butterfly.hpp"

#include "panel/targets.hpp"
#include "support/range.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "panel/butterfly.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

template <class Real>
void butterfly_any(std::span<const Real> a, std::span<const Real> b, std::span<Real> sum,
                   std::span<Real> difference) {
  const hn::ScalableTag<Real> d;
  constexpr Index lanes = hn::MaxLanes(d);
  const Index shortest = std::min({ssize(a), ssize(b), ssize(sum), ssize(difference)});
  Index i = 0;
  for (; i + lanes <= shortest; i += lanes) {
    const auto x = hn::LoadU(d, &a[i]);
    const auto y = hn::LoadU(d, &b[i]);
    hn::StoreU(hn::Add(x, y), d, &sum[i]);
    hn::StoreU(hn::Sub(x, y), d, &difference[i]);
  }
  for (const Index inputs = std::max(ssize(a), ssize(b));
       i < std::min(inputs, std::max(ssize(sum), ssize(difference))); ++i) {
    const Real x = i < ssize(a) ? a[i] : 0;
    const Real y = i < ssize(b) ? b[i] : 0;
    if (i < ssize(sum)) sum[i] = x + y;
    if (i < ssize(difference)) difference[i] = x - y;
  }
  for (const std::span<Real> output : {sum, difference}) {
    if (i < ssize(output)) std::fill(output.begin() + i, output.end(), Real{0});
  }
}

SAGITTA_IN_BOTH_PRECISIONS(butterfly_any);

}  // namespace
}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sagitta {

SAGITTA_EXPORT(butterfly_any);

template <class Real>
void butterfly(std::span<const Real> a, std::span<const Real> b, std::span<Real> sum,
               std::span<Real> difference) {
  SAGITTA_DISPATCH(butterfly_any, Real)(a, b, sum, difference);
}

template void butterfly(std::span<const double>, std::span<const double>, std::span<double>,
                        std::span<double>);
template void butterfly(std::span<const float>, std::span<const float>, std::span<float>,
                        std::span<float>);

}  // namespace sagitta
#endif
