#include "kernels/pivots.hpp"

#include "kernels/panel.hpp"
#include "kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/pivots.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::ScalableTag<double>;
using Vector = hn::Vec<Doubles>;

HWY_INLINE Vector at(const std::vector<double>& array, Index i) {
  return hn::LoadU(Doubles(), &array[i]);
}

HWY_INLINE Vector gaps(const Magnitudes::Arrays& x, Index i, const Point& y) {
  const Doubles d;
  return ((at(x.hi, i) - hn::Set(d, y.base.hi)) + (at(x.lo, i) - hn::Set(d, y.base.lo))) +
         (at(x.offsets, i) - hn::Set(d, y.offset.hi));
}

/// The first index with the largest value.
template <class Values>
HWY_INLINE Index largest(Index count, const Values& values) {
  const Doubles d;
  Vector best = hn::Zero(d);
  Vector where = hn::Zero(d);
  for (Index i = 0; i < count; i += hn::MaxLanes(d)) {
    const Vector value = values(i);
    where = hn::IfThenElse(hn::Gt(value, best), hn::Iota(d, static_cast<double>(i)), where);
    best = hn::Max(best, value);
  }
  const auto wins = hn::Eq(best, hn::MaxOfLanes(d, best));
  const Vector none = hn::Set(d, static_cast<double>(count - 1));
  return static_cast<Index>(hn::GetLane(hn::MinOfLanes(d, hn::IfThenElse(wins, where, none))));
}

Index multiply_sizes(Magnitudes::Arrays& x, const Point& zero, const Point& pole, double scale) {
  return largest(ssize(x.sizes), [&](Index i) HWY_ATTR {
    const Vector factor = hn::Set(Doubles(), scale) * gaps(x, i, zero) / gaps(x, i, pole);
    const Vector size = at(x.sizes, i) * hn::Abs(factor);
    hn::StoreU(size, Doubles(), &x.sizes[i]);
    return size;
  });
}

Index find_pivot(const Magnitudes::Arrays& x, const Point& pole) {
  return largest(ssize(x.sizes), [&](Index i) HWY_ATTR {
    return at(x.sizes, i) * hn::Abs(at(x.weights, i) / gaps(x, i, pole));
  });
}

}  // namespace
}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sagitta {

HWY_EXPORT(multiply_sizes);
HWY_EXPORT(find_pivot);

Magnitudes::Magnitudes(std::span<const Point> points, std::span<const DoubleDouble> weights) {
  const Index padded = round_up(ssize(points), kLine<double>);
  auto& [hi, lo, offsets, weight, sizes] = arrays_;
  for (std::vector<double>* array : {&hi, &lo, &offsets, &weight, &sizes}) array->resize(padded);
  for (Index k = 0; k < padded; ++k) {
    const Index i = std::min(k, ssize(points) - 1);
    hi[k] = points[i].base.hi;
    lo[k] = points[i].base.lo;
    offsets[k] = points[i].offset.hi;
    weight[k] = weights.empty() ? 1 : weights[i].hi;
    sizes[k] = k == i ? 1 : 0;
  }
}

Index Magnitudes::multiply(const Point& zero, const Point& pole, double scale) {
  return HWY_DYNAMIC_DISPATCH(multiply_sizes)(arrays_, zero, pole, scale);
}

Index Magnitudes::pivot(const Point& pole) const {
  return HWY_DYNAMIC_DISPATCH(find_pivot)(arrays_, pole);
}

}  // namespace sagitta
#endif
