// Complex numbers in SIMD lanes, and the shuffles that bring them there. Highway includes this file
// once for each target.

#if defined(SAGITTA_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SAGITTA_LANES_INL
#undef SAGITTA_LANES_INL
#else
#define SAGITTA_LANES_INL
#endif

#include <hwy/highway.h>

#include <complex>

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
  static HWY_INLINE Lanes zero() { return {all(0), all(0)}; }
  static HWY_INLINE Lanes broadcast(const std::complex<Real>& z) {
    const auto* parts = reinterpret_cast<const Real*>(&z);
    return {hn::Set(Tag(), parts[0]), hn::Set(Tag(), parts[1])};
  }
  static HWY_INLINE Lanes load(const Real* from) {
    return {hn::Load(Tag(), from), hn::Load(Tag(), from + kCount)};
  }
  HWY_INLINE void store(Real* to) const {
    hn::Store(re, Tag(), to);
    hn::Store(im, Tag(), to + kCount);
  }

  /// From and to consecutive complex numbers, at any address.
  static HWY_INLINE Lanes load_pairs(const Real* from) {
    const Vector first = hn::LoadU(Tag(), from);
    const Vector second = hn::LoadU(Tag(), from + kCount);
#if HWY_TARGET == HWY_SCALAR
    return {first, second};
#else
    return {hn::ConcatEven(Tag(), second, first), hn::ConcatOdd(Tag(), second, first)};
#endif
  }
  HWY_INLINE void store_pairs(Real* to) const { hn::StoreInterleaved2(re, im, Tag(), to); }

  HWY_INLINE Lanes operator+(Lanes b) const { return {re + b.re, im + b.im}; }
  HWY_INLINE Lanes operator-(Lanes b) const { return {re - b.re, im - b.im}; }
  HWY_INLINE Lanes operator*(Lanes b) const {
    return {hn::NegMulAdd(im, b.im, re * b.re), hn::MulAdd(im, b.re, re * b.im)};
  }
  HWY_INLINE Lanes operator*(Vector x) const { return {re * x, im * x}; }
  /// this + x b, this + i b and this - i b.
  HWY_INLINE Lanes plus(Vector x, Lanes b) const {
    return {hn::MulAdd(x, b.re, re), hn::MulAdd(x, b.im, im)};
  }
  HWY_INLINE Lanes plus_i(Lanes b) const { return {re - b.im, im + b.re}; }
  HWY_INLINE Lanes minus_i(Lanes b) const { return {re + b.im, im - b.re}; }
  HWY_INLINE Lanes conjugate() const { return {re, hn::Neg(im)}; }
};

#if HWY_TARGET != HWY_SCALAR

/// A vector of pieces of `Piece` lanes. The one that starts in lane l lies at address(l).
template <int Piece, int First = 0, class Tag, class Address>
HWY_INLINE hn::Vec<Tag> load_pieces(Tag d, const Address& address) {
  constexpr int lanes = hn::MaxLanes(Tag());
  if constexpr (lanes == Piece) {
    return hn::LoadU(d, address(First));
  } else {
    return hn::Combine(d, load_pieces<Piece, First + lanes / 2>(hn::Half<Tag>(), address),
                       load_pieces<Piece, First>(hn::Half<Tag>(), address));
  }
}

template <int Piece, int First = 0, class Tag, class Address>
HWY_INLINE void store_pieces(hn::Vec<Tag> x, Tag d, const Address& address) {
  constexpr int lanes = hn::MaxLanes(Tag());
  if constexpr (lanes == Piece) {
    hn::StoreU(x, d, address(First));
  } else {
    const hn::Half<Tag> half;
    store_pieces<Piece, First>(hn::LowerHalf(half, x), half, address);
    store_pieces<Piece, First + lanes / 2>(hn::UpperHalf(half, x), half, address);
  }
}

/// Interleaves the first half of the vectors with the second, within each 16 bytes.
template <int Size, class Vector>
HWY_INLINE void riffle(Vector (&x)[Size]) {
  const hn::DFromV<Vector> d;
  Vector y[Size];
#pragma GCC unroll 2
  for (int n = 0; n < Size / 2; ++n) {
    y[2 * n] = hn::InterleaveLower(d, x[n], x[n + Size / 2]);
    y[2 * n + 1] = hn::InterleaveUpper(d, x[n], x[n + Size / 2]);
  }
#pragma GCC unroll 4
  for (int n = 0; n < Size; ++n) x[n] = y[n];
}

#endif

/// Shuffles are cheap within 16 bytes, which hold this many reals.
template <class Real>
inline constexpr int kBlock = 16 / sizeof(Real);

/// Lane l of x[n] becomes number n at address(l). Size is 2 or kBlock.
template <class Real, int Size, class Address>
HWY_INLINE void load_across(hn::Vec<hn::ScalableTag<Real>> (&x)[Size], const Address& address) {
  const hn::ScalableTag<Real> d;
#if HWY_TARGET == HWY_SCALAR
  for (int n = 0; n < Size; ++n) x[n] = hn::LoadU(d, address(0) + n);
#else
  constexpr int block = kBlock<Real>;
#pragma GCC unroll 4
  for (int n = 0; n < Size; ++n) {
    x[n] = load_pieces<Size>(d, [&](int lane) {
      return address(lane / block * block + n * block / Size + lane % block / Size);
    });
  }
  riffle(x);
  if constexpr (block == 4) riffle(x);
#endif
}

/// The inverse. It destroys x.
template <class Real, int Size, class Address>
HWY_INLINE void store_across(hn::Vec<hn::ScalableTag<Real>> (&x)[Size], const Address& address) {
  const hn::ScalableTag<Real> d;
#if HWY_TARGET == HWY_SCALAR
  for (int n = 0; n < Size; ++n) hn::StoreU(x[n], d, address(0) + n);
#else
  constexpr int block = kBlock<Real>;
  riffle(x);
  if constexpr (Size == 4) riffle(x);
#pragma GCC unroll 4
  for (int n = 0; n < Size; ++n) {
    store_pieces<Size>(x[n], d, [&](int lane) {
      return address(lane / block * block + n * block / Size + lane % block / Size);
    });
  }
#endif
}

}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
