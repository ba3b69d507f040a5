#include "kernels/simd.hpp"

#include <algorithm>
#include <cctype>
#include <chrono>

#include "kernels/targets.hpp"
#include "sagitta/types.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

/// Returns the flops done.
template <class Real>
double spin(Index turns) {
  constexpr int chains = 12;  // more than the FMAs that can be in flight
  const hn::ScalableTag<Real> d;
  volatile Real opaque = 0.5;
  const auto factor = hn::Set(d, opaque);
  hn::Vec<decltype(d)> sums[chains];
  for (auto& sum : sums) sum = hn::Set(d, opaque);
  for (Index turn = 0; turn < turns; ++turn) {
#pragma GCC unroll 12
    for (auto& sum : sums) sum = hn::MulAdd(sum, factor, factor);
  }
  for (const auto& sum : sums) opaque = hn::GetLane(sum);
  return 2.0 * chains * hn::MaxLanes(d) * turns;
}

SAGITTA_IN_BOTH_PRECISIONS(spin);

std::int64_t target() { return HWY_TARGET; }

}  // namespace
}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sagitta {
namespace {

std::string name_of(std::int64_t target) {
  std::string name = hwy::TargetName(target);
  std::ranges::transform(name, name.begin(), [](unsigned char c) { return std::tolower(c); });
  return name;
}

}  // namespace

SAGITTA_EXPORT(spin);
HWY_EXPORT(target);

std::string simd_name() { return name_of(HWY_DYNAMIC_DISPATCH(target)()); }

void force_simd(const std::string& name) {
  std::string known;
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    // Better targets have lower bits.
    if (name_of(target) == name) return hwy::DisableTargets(target - 1);
    known += " " + name_of(target);
  }
  throw Error("this processor has no kernels named '" + name + "'; it has" + known);
}

template <class Real>
double peak_gflops() {
  double best = 0;
  for (int round = 0; round < 40; ++round) {
    const auto start = std::chrono::steady_clock::now();
    const double flops = SAGITTA_DISPATCH(spin, Real)(Index{1} << 19);
    const std::chrono::duration<double, std::nano> time = std::chrono::steady_clock::now() - start;
    best = std::max(best, flops / time.count());
  }
  return best;
}

template double peak_gflops<double>();
template double peak_gflops<float>();

}  // namespace sagitta
#endif
