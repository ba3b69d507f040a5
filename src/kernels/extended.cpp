#include "kernels/extended.hpp"

#include <array>
#include <functional>

#include "kernels/targets.hpp"
#include "support/range.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/extended.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::ScalableTag<double>;
using Vector = hn::Vec<Doubles>;
constexpr Index kLanes = hn::MaxLanes(Doubles());

/// A double-double in each lane.
struct Wide {
  Vector hi;
  Vector lo;
};

HWY_INLINE Wide broadcast(DoubleDouble x) {
  return {hn::Set(Doubles(), x.hi), hn::Set(Doubles(), x.lo)};
}

/// Lanes past the end repeat the last item.
template <class Item, class Member>
HWY_INLINE Wide gather(std::span<const Item> items, Index first, Member member) {
  double hi[kLanes];
  double lo[kLanes];
  for (Index i = 0; i < kLanes; ++i) {
    const DoubleDouble x = std::invoke(member, items[std::min(first + i, ssize(items) - 1)]);
    hi[i] = x.hi;
    lo[i] = x.lo;
  }
  return {hn::LoadU(Doubles(), hi), hn::LoadU(Doubles(), lo)};
}

HWY_INLINE std::array<DoubleDouble, kLanes> lanes_of(Wide x) {
  double hi[kLanes];
  double lo[kLanes];
  hn::StoreU(x.hi, Doubles(), hi);
  hn::StoreU(x.lo, Doubles(), lo);
  std::array<DoubleDouble, kLanes> lanes;
  for (Index i = 0; i < kLanes; ++i) lanes[i] = sagitta::exact_sum(hi[i], lo[i]);
  return lanes;
}

HWY_INLINE Wide two_sum(Vector a, Vector b) {
  const Vector sum = a + b;
  const Vector from_b = sum - a;
  return {sum, (a - (sum - from_b)) + (b - from_b)};
}

HWY_INLINE Wide tidy(Vector hi, Vector lo) {
  const Vector sum = hi + lo;
  return {sum, lo - (sum - hi)};
}

/// a b - c, exact when c is within a rounding of the product.
HWY_INLINE Vector product_less(Vector a, Vector b, Vector c) {
#if HWY_NATIVE_FMA
  return hn::MulSub(a, b, c);
#else
  const Vector splitter = hn::Set(Doubles(), 134217729.0);  // 2^27 + 1
  const Vector a_hi = a * splitter - (a * splitter - a);
  const Vector b_hi = b * splitter - (b * splitter - b);
  const Vector a_lo = a - a_hi;
  const Vector b_lo = b - b_hi;
  return (((a_hi * b_hi - c) + a_hi * b_lo) + a_lo * b_hi) + a_lo * b_lo;
#endif
}

/// Keeps its relative accuracy under any cancellation.
HWY_INLINE Wide difference(Wide a, Wide b) {
  const Wide high = two_sum(a.hi, hn::Neg(b.hi));
  const Wide low = two_sum(a.lo, hn::Neg(b.lo));
  const Wide sum = tidy(high.hi, high.lo + low.hi);
  return {sum.hi, sum.lo + low.lo};
}

/// Accurate relative to |a| + |b|.
HWY_INLINE Wide add(Wide a, Wide b) {
  const Wide high = two_sum(a.hi, b.hi);
  return {high.hi, a.lo + (high.lo + b.lo)};
}

HWY_INLINE Wide shifted(Wide a, Wide offset) {
  const Wide sum = add(a, offset);
  return tidy(sum.hi, sum.lo);
}

HWY_INLINE Wide times(Wide a, Wide b) {
  const Vector hi = a.hi * b.hi;
  return {hi, hn::MulAdd(a.lo, b.hi, hn::MulAdd(a.hi, b.lo, product_less(a.hi, b.hi, hi)))};
}

HWY_INLINE Wide reciprocal(Wide a) {
  const Vector one = hn::Set(Doubles(), 1.0);
  const Vector hi = one / a.hi;
  return {hi, hn::Neg(hi) * hn::MulAdd(a.lo, hi, product_less(a.hi, hi, one))};
}

HWY_INLINE Wide one_where(hn::Mask<Doubles> mask, Wide a) {
  return {hn::IfThenElse(mask, hn::Set(Doubles(), 1.0), a.hi), hn::IfThenZeroElse(mask, a.lo)};
}

HWY_INLINE hn::Mask<Doubles> is_zero(Wide a) { return hn::Eq(a.hi, hn::Zero(Doubles())); }

template <int Powers>
void sum_powers(std::span<const Point> targets, std::span<const DoubleDouble> sources,
                std::span<const DoubleDouble> charges, std::span<CauchySums> sums) {
  for (Index begin = 0; begin < ssize(targets); begin += kLanes) {
    const Wide base = gather(targets, begin, &Point::base);
    const Wide offset = gather(targets, begin, &Point::offset);
    Wide first = broadcast(0.0);
    Wide second = first;
    Wide third = first;
    for (Index i = 0; i < ssize(sources); ++i) {
      const Wide apart = difference(base, broadcast(sources[i]));
      const auto own = is_zero(apart);
      const Wide inverse = reciprocal(one_where(own, shifted(apart, offset)));
      const Wide charge = broadcast(charges[i]);
      Wide term = {hn::IfThenZeroElse(own, charge.hi), hn::IfThenZeroElse(own, charge.lo)};
      term = times(term, inverse);
      first = add(first, term);
      if constexpr (Powers > 1) {
        term = times(term, inverse);
        second = add(second, term);
        third.hi = hn::MulAdd(term.hi, inverse.hi, third.hi);
      }
    }
    const auto firsts = lanes_of(first);
    const auto seconds = lanes_of(second);
    const auto thirds = lanes_of(third);
    for (Index i = 0; i < std::min(kLanes, ssize(targets) - begin); ++i) {
      sums[begin + i] = {firsts[i], seconds[i], thirds[i].hi};
    }
  }
}

void sum_cauchy(std::span<const Point> targets, std::span<const DoubleDouble> sources,
                std::span<const DoubleDouble> charges, int powers, std::span<CauchySums> sums) {
  (powers == 1 ? sum_powers<1> : sum_powers<3>)(targets, sources, charges, sums);
}

void multiply_ratios(std::span<const DoubleDouble> at, std::span<const Ratio> factors,
                     std::span<DoubleDouble> products) {
  for (Index begin = 0; begin < ssize(at); begin += kLanes) {
    const Wide y = gather(at, begin, std::identity());
    Wide product = broadcast(1.0);
    for (const Ratio& factor : factors) {
      const Wide above =
          shifted(difference(y, broadcast(factor.root.base)), broadcast(-factor.root.offset));
      const Wide below = difference(y, broadcast(factor.pole));
      const Wide ratio =
          times(one_where(is_zero(above), above), reciprocal(one_where(is_zero(below), below)));
      const Vector scale = hn::Set(Doubles(), factor.scale);
      product = times(product, {ratio.hi * scale, ratio.lo * scale});
    }
    std::copy_n(lanes_of(product).begin(), std::min(kLanes, ssize(at) - begin), &products[begin]);
  }
}

/// A recurrence at one vector of points.
struct Runner {
  Wide x;
  Wide before;
  Wide now;
  Vector debt;

  HWY_INLINE Vector paid(Vector v) const {
    return hn::IfThenElseZero(hn::Eq(debt, hn::Zero(Doubles())), v);
  }
  HWY_INLINE Wide paid(Wide w) const { return {paid(w.hi), paid(w.lo)}; }

  HWY_INLINE void repay() {
    const Doubles d;
    const auto grown =
        hn::And(hn::Gt(debt, hn::Zero(d)), hn::Gt(hn::Abs(now.hi), hn::Set(d, 0x1p100)));
    const Vector one = hn::Set(d, 1.0);
    const Vector scale = hn::IfThenElse(grown, hn::Set(d, std::ldexp(1.0, -Tiny::kBits)), one);
    before = {before.hi * scale, before.lo * scale};
    now = {now.hi * scale, now.lo * scale};
    debt = debt - hn::IfThenElseZero(grown, one);
  }
};

void recur(const Tridiagonal& recurrence, std::span<const DoubleDouble> points,
           std::span<const Tiny> first, std::span<double> table, std::span<Tail> tails) {
  constexpr Index together = 6;  // a step is one long chain of dependent operations
  const Index count = ssize(points);
  std::vector<DoubleDouble> inverses(recurrence.beside.size());
  std::ranges::transform(recurrence.beside, inverses.begin(), [](DoubleDouble x) { return 1 / x; });
  for (Index begin = 0; begin < count; begin += together * kLanes) {
    const Index width = std::min(together * kLanes, count - begin);
    const Index vectors = ceil_div(width, kLanes);
    Runner runners[together];
    for (Index v = 0; v < vectors; ++v) {
      const Index at = begin + v * kLanes;
      runners[v] = {gather(points, at, std::identity()), broadcast(0.0),
                    gather(first, at, &Tiny::value), gather(first, at, &Tiny::debt).hi};
    }
    for (Index n = 0; n < ssize(inverses); ++n) {
      const Wide shift = broadcast(-recurrence.diagonal[n]);
      const Wide back = broadcast(n == 0 ? 0.0 : -recurrence.beside[n - 1]);
      const Wide inverse = broadcast(inverses[n]);
      double row[together * kLanes];
      for (Index v = 0; v < vectors; ++v) {
        Runner& r = runners[v];
        hn::StoreU(r.paid(r.now.hi + r.now.lo), Doubles(), row + v * kLanes);
        const Wide sum = shifted(times(add(r.x, shift), r.now), times(back, r.before));
        r.before = r.now;
        r.now = times(sum, inverse);
        if (n % 4 == 0) r.repay();
      }
      if (!table.empty()) std::copy_n(row, width, &table[n * count + begin]);
    }
    for (Index i = 0; i < width; ++i) {
      const Runner& r = runners[i / kLanes];
      tails[begin + i] = {lanes_of(r.paid(r.before))[i % kLanes],
                          lanes_of(r.paid(r.now))[i % kLanes]};
    }
  }
}

void sum_series(std::span<const LocalEquation> equations, std::span<LocalSolution> solutions) {
  constexpr int terms = 48;
  std::array<DoubleDouble, terms> factors;
  for (int k = 2; k < terms; ++k) factors[k] = DoubleDouble(1) / (k * (k - 1));
  for (Index begin = 0; begin < ssize(equations); begin += kLanes) {
    Wide a[4];
    Wide r[3];
    for (int i = 0; i < 4; ++i)
      a[i] = gather(equations, begin, [i](const LocalEquation& e) { return -e.a[i]; });
    for (int i = 0; i < 3; ++i)
      r[i] = gather(equations, begin, [i](const LocalEquation& e) { return -e.r[i]; });
    // The coefficients of s, and k (k - 1) times them.
    Wide s[terms];
    Wide bent[terms];
    s[0] = bent[0] = bent[1] = broadcast(0.0);
    Wide value = s[1] = broadcast(1.0);
    Wide slope = value;
    for (int k = 2; k < terms; ++k) {
      Wide sum = broadcast(0.0);
      for (int i = std::min(2, k - 2); i >= 0; --i) sum = add(sum, times(r[i], s[k - 2 - i]));
      for (int i = std::min(3, k - 2); i >= 0; --i) sum = add(sum, times(a[i], bent[k - 1 - i]));
      bent[k] = tidy(sum.hi, sum.lo);
      s[k] = times(bent[k], broadcast(factors[k]));
      value = add(value, s[k]);
      slope = add(slope, times(s[k], broadcast(k)));
    }
    const auto values = lanes_of(value);
    const auto slopes = lanes_of(slope);
    for (Index i = 0; i < std::min(kLanes, ssize(equations) - begin); ++i)
      solutions[begin + i] = {values[i], slopes[i]};
  }
}

}  // namespace
}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sagitta {

HWY_EXPORT(sum_cauchy);
HWY_EXPORT(multiply_ratios);
HWY_EXPORT(recur);
HWY_EXPORT(sum_series);

void cauchy_sums(std::span<const Point> targets, std::span<const DoubleDouble> sources,
                 std::span<const DoubleDouble> charges, int powers, std::span<CauchySums> sums) {
  HWY_DYNAMIC_DISPATCH(sum_cauchy)(targets, sources, charges, powers, sums);
}

void ratio_products(std::span<const DoubleDouble> at, std::span<const Ratio> factors,
                    std::span<DoubleDouble> products) {
  HWY_DYNAMIC_DISPATCH(multiply_ratios)(at, factors, products);
}

std::vector<Tail> run_recurrence(const Tridiagonal& recurrence,
                                 std::span<const DoubleDouble> points, std::span<const Tiny> first,
                                 std::span<double> table) {
  std::vector<Tail> tails(points.size());
  HWY_DYNAMIC_DISPATCH(recur)(recurrence, points, first, table, tails);
  return tails;
}

std::vector<LocalSolution> solve_from_zeros(std::span<const LocalEquation> equations) {
  std::vector<LocalSolution> solutions(equations.size());
  HWY_DYNAMIC_DISPATCH(sum_series)(equations, solutions);
  return solutions;
}

}  // namespace sagitta
#endif
