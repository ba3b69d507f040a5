// Small DFTs in registers, one in each SIMD lane. Highway includes this file once for each target.

#if defined(SAGITTA_DFT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SAGITTA_DFT_INL
#undef SAGITTA_DFT_INL
#else
#define SAGITTA_DFT_INL
#endif

#include <hwy/highway.h>

#include <array>

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// A complex number in each lane. In memory, a vector of real parts and then one of imaginary
/// parts.
template <class Real>
struct Lanes {
  using Tag = hn::ScalableTag<Real>;
  using Vector = hn::Vec<Tag>;
  static constexpr int kCount = hn::MaxLanes(Tag());
  static constexpr int kReals = 2 * kCount;

  Vector re;
  Vector im;

  static HWY_INLINE Vector all(double x) { return hn::Set(Tag(), static_cast<Real>(x)); }
  static HWY_INLINE Lanes broadcast(const Real* z) { return {all(z[0]), all(z[1])}; }
  static HWY_INLINE Lanes load(const Real* from) {
    return {hn::Load(Tag(), from), hn::Load(Tag(), from + kCount)};
  }
  HWY_INLINE void store(Real* to) const {
    hn::Store(re, Tag(), to);
    hn::Store(im, Tag(), to + kCount);
  }

  HWY_INLINE Lanes operator+(Lanes b) const { return {re + b.re, im + b.im}; }
  HWY_INLINE Lanes operator-(Lanes b) const { return {re - b.re, im - b.im}; }
  HWY_INLINE Lanes operator*(Lanes b) const {
    return {hn::NegMulAdd(im, b.im, re * b.re), hn::MulAdd(im, b.re, re * b.im)};
  }
  /// this + x b, this + i b and this - i b.
  HWY_INLINE Lanes plus(double x, Lanes b) const {
    return {hn::MulAdd(all(x), b.re, re), hn::MulAdd(all(x), b.im, im)};
  }
  HWY_INLINE Lanes plus_i(Lanes b) const { return {re - b.im, im + b.re}; }
  HWY_INLINE Lanes minus_i(Lanes b) const { return {re + b.im, im - b.re}; }
  HWY_INLINE Lanes scaled(double x) const { return {re * all(x), im * all(x)}; }
  HWY_INLINE Lanes conjugate() const { return {re, hn::Neg(im)}; }
  /// i times the conjugate. Between two of these, a DFT is the inverse DFT.
  HWY_INLINE Lanes swapped() const { return {im, re}; }
};

/// cos(pi k / 8).
inline constexpr std::array kCosines{1.0, 0.92387953251128675613, 0.70710678118654752440,
                                     0.38268343236508977173, 0.0};

/// x[k] <- sum_n x[n] exp(-2 pi i n k / Size).
template <int Size, class Real>
HWY_INLINE void dft(Lanes<Real> (&x)[Size]) {
  using Z = Lanes<Real>;
  if constexpr (Size == 3) {
    const Z sum = x[1] + x[2];
    const Z even = x[0].plus(-0.5, sum);
    const Z odd = (x[1] - x[2]).scaled(0.86602540378443864676);
    x[0] = x[0] + sum;
    x[1] = even.minus_i(odd);
    x[2] = even.plus_i(odd);
  } else if constexpr (Size == 5) {
    constexpr std::array c{0.30901699437494742410, -0.80901699437494742410};
    constexpr std::array s{0.95105651629515357212, 0.58778525229247312917};
    const Z sums[] = {x[1] + x[4], x[2] + x[3]};
    const Z gaps[] = {x[1] - x[4], x[2] - x[3]};
#pragma GCC unroll 2
    for (int k = 0; k < 2; ++k) {
      const Z even = x[0].plus(c[k], sums[0]).plus(c[1 - k], sums[1]);
      const Z odd = gaps[0].scaled(s[k]).plus(k == 0 ? s[1] : -s[0], gaps[1]);
      x[1 + k] = even.minus_i(odd);
      x[4 - k] = even.plus_i(odd);
    }
    x[0] = x[0] + sums[0] + sums[1];
  } else if constexpr (Size > 1) {
    static_assert(16 % Size == 0);
    constexpr int half = Size / 2;
    Z even[half];
    Z odd[half];
#pragma GCC unroll 8
    for (int n = 0; n < half; ++n) {
      even[n] = x[2 * n];
      odd[n] = x[2 * n + 1];
    }
    dft(even);
    dft(odd);
#pragma GCC unroll 8
    for (int k = 0; k < half; ++k) {
      const int eighths = 16 / Size * k;  // of pi
      if (eighths == 0) {
        x[k] = even[k] + odd[k];
        x[k + half] = even[k] - odd[k];
      } else if (eighths == 4) {
        x[k] = even[k].minus_i(odd[k]);
        x[k + half] = even[k].plus_i(odd[k]);
      } else {
        // The cosine is taken out, so that every operation is an FMA.
        const double cosine = eighths < 4 ? kCosines[eighths] : -kCosines[8 - eighths];
        const auto tangent = Z::all(kCosines[eighths < 4 ? 4 - eighths : eighths - 4] / cosine);
        const Z turned{hn::MulAdd(tangent, odd[k].im, odd[k].re),
                       hn::NegMulAdd(tangent, odd[k].re, odd[k].im)};
        x[k] = even[k].plus(cosine, turned);
        x[k + half] = even[k].plus(-cosine, turned);
      }
    }
  }
}

/// The even and the odd elements of two vectors in a row.
template <class Real, class Vector>
HWY_INLINE Lanes<Real> unshuffled(Vector first, Vector second) {
#if HWY_TARGET == HWY_SCALAR
  return {first, second};
#else
  const hn::ScalableTag<Real> d;
  return {hn::ConcatEven(d, second, first), hn::ConcatOdd(d, second, first)};
#endif
}

/// Exchanges the index of x with the lane.
template <int Size, class Real>
HWY_INLINE void transpose(Lanes<Real> (&x)[Size]) {
#pragma GCC unroll 4
  for (int done = 1; done < Size; done *= 2) {
    Lanes<Real> y[Size];
#pragma GCC unroll 8
    for (int n = 0; n < Size / 2; ++n) {
      const Lanes<Real> re = unshuffled<Real>(x[2 * n].re, x[2 * n + 1].re);
      const Lanes<Real> im = unshuffled<Real>(x[2 * n].im, x[2 * n + 1].im);
      y[n] = {re.re, im.re};
      y[n + Size / 2] = {re.im, im.im};
    }
#pragma GCC unroll 16
    for (int n = 0; n < Size; ++n) x[n] = y[n];
  }
}

}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
