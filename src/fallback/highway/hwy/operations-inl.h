// Vectors of floats and doubles, with Highway's names and meanings. highway.h includes this file
// once for each target.

HWY_BEFORE_NAMESPACE();
namespace hwy::HWY_NAMESPACE {

template <class Real, int N>
struct Vector {
  typedef Real Raw __attribute__((vector_size(N * sizeof(Real))));
  typedef Real InMemory
      __attribute__((vector_size(N * sizeof(Real)), aligned(sizeof(Real)), may_alias));

  HWY_INLINE Vector operator+(Vector b) const { return {raw + b.raw}; }
  HWY_INLINE Vector operator-(Vector b) const { return {raw - b.raw}; }
  HWY_INLINE Vector operator*(Vector b) const { return {raw * b.raw}; }
  HWY_INLINE Vector operator/(Vector b) const { return {raw / b.raw}; }

  Raw raw;
};

/// All of a lane's bits are set, or none.
template <class Real, int N>
struct Bits {
  using Integer = std::conditional_t<sizeof(Real) == 8, std::int64_t, std::int32_t>;
  typedef Integer Raw __attribute__((vector_size(N * sizeof(Real))));

  Raw raw;
};

template <class Real, int N>
struct Simd {
  using T = Real;
  using Vec = Vector<Real, N>;
  using Mask = Bits<Real, N>;
  using Half = Simd<Real, N / 2>;
  static constexpr std::size_t kLanes = N;
};

template <class Real, int N>
Simd<Real, N> tag_of(Vector<Real, N>);

template <class Real>
using ScalableTag = Simd<Real, HWY_MAX_BYTES / sizeof(Real)>;
template <class D>
using Vec = typename D::Vec;
template <class D>
using Mask = typename D::Mask;
template <class D>
using Half = typename D::Half;
template <class V>
using DFromV = decltype(tag_of(std::declval<V>()));

template <class D>
HWY_INLINE constexpr std::size_t MaxLanes(D) {
  return D::kLanes;
}

namespace detail {

template <int N>
inline constexpr auto kEachLane = std::make_integer_sequence<int, N>();

template <class D, int... I>
HWY_INLINE Vec<D> repeat(typename D::T x, std::integer_sequence<int, I...>) {
  return {typename Vec<D>::Raw{(static_cast<void>(I), x)...}};
}

template <class D, int... I>
HWY_INLINE Vec<D> count(std::integer_sequence<int, I...>) {
  return {typename Vec<D>::Raw{static_cast<typename D::T>(I)...}};
}

template <class V, int First, class Whole, int... I>
HWY_INLINE V part(Whole x, std::integer_sequence<int, I...>) {
  return {typename V::Raw{x.raw[First + I]...}};
}

template <class Real, int N, int... I>
HWY_INLINE Vector<Real, 2 * N> join(Vector<Real, N> low, Vector<Real, N> high,
                                    std::integer_sequence<int, I...>) {
#if __has_builtin(__builtin_shufflevector)
  return {__builtin_shufflevector(low.raw, high.raw, I..., (N + I)...)};
#else
  return {typename Vector<Real, 2 * N>::Raw{low.raw[I]..., high.raw[I]...}};
#endif
}

template <class Real, int N, class Source, int... I>
HWY_INLINE Vector<Real, N> shuffle(Vector<Real, N> a, Vector<Real, N> b, Source,
                                   std::integer_sequence<int, I...>) {
#ifdef __clang__
  return {__builtin_shufflevector(a.raw, b.raw, Source()(I)...)};
#else
  return {__builtin_shuffle(a.raw, b.raw,
                            typename Bits<Real, N>::Raw{static_cast<int>(Source()(I))...})};
#endif
}

/// Lane i is lane source(i) of a followed by b.
template <class Real, int N, class Source>
HWY_INLINE Vector<Real, N> shuffle(Vector<Real, N> a, Vector<Real, N> b, Source source) {
  return shuffle(a, b, source, kEachLane<N>);
}

/// The lanes in 16 bytes, within which shuffles are cheap.
template <class Real, int N>
inline constexpr int kBlock = std::min<int>(N, 16 / sizeof(Real));

/// Within each `Block` lanes, one half of a's alternating with that of b's.
template <int Block, bool Upper, class Real, int N>
HWY_INLINE Vector<Real, N> interleave(Vector<Real, N> a, Vector<Real, N> b) {
  if constexpr (Block * sizeof(Real) == 32) {
    // AVX2 has no such instruction, and GCC does not find the shortest way.
    return shuffle(interleave<N / 2, false>(a, b), interleave<N / 2, true>(a, b),
                   [](int i) { return (i / (N / 2) * 2 + Upper) * (N / 2) + i % (N / 2); });
  } else {
    return shuffle(a, b, [](int i) {
      return i / Block * Block + (Upper * Block + i % Block) / 2 + i % 2 * N;
    });
  }
}

/// The even or the odd lanes of a, and then those of b.
template <bool Odd, class Real, int N>
HWY_INLINE Vector<Real, N> every_other(Vector<Real, N> a, Vector<Real, N> b) {
  if constexpr (sizeof(a) == 32) {
    // Again for AVX2: within each half, and then the two middle quarters change places.
    const auto x = shuffle(a, b, [](int i) {
      return i / (N / 2) * (N / 2) + i / (N / 4) % 2 * N + i % (N / 4) * 2 + Odd;
    });
    return shuffle(x, x, [](int i) {
      return std::array{0, 2, 1, 3}[i / (N / 4)] * (N / 4) + i % (N / 4);
    });
  } else {
    return shuffle(a, b, [](int i) { return 2 * i + Odd; });
  }
}

template <class Real, int N>
HWY_INLINE Bits<Real, N> bits_of(Vector<Real, N> x) {
  return {reinterpret_cast<typename Bits<Real, N>::Raw>(x.raw)};
}

}  // namespace detail

// Making, loading and storing

template <class D>
HWY_INLINE Vec<D> Set(D, typename D::T x) {
  return detail::repeat<D>(x, detail::kEachLane<D::kLanes>);
}

template <class D>
HWY_INLINE Vec<D> Zero(D d) {
  return Set(d, 0);
}

template <class D>
HWY_INLINE Vec<D> Iota(D d, typename D::T first) {
  return Set(d, first) + detail::count<D>(detail::kEachLane<D::kLanes>);
}

template <class Real, int N>
HWY_INLINE Real GetLane(Vector<Real, N> x) {
  return x.raw[0];
}

template <class D>
HWY_INLINE Vec<D> LoadU(D, const typename D::T* from) {
  return {*reinterpret_cast<const typename Vec<D>::InMemory*>(from)};
}

template <class D>
HWY_INLINE Vec<D> Load(D d, const typename D::T* from) {
  return LoadU(d, static_cast<decltype(from)>(__builtin_assume_aligned(from, sizeof(Vec<D>))));
}

template <class D>
HWY_INLINE void StoreU(Vec<D> x, D, typename D::T* to) {
  *reinterpret_cast<typename Vec<D>::InMemory*>(to) = x.raw;
}

template <class D>
HWY_INLINE void Store(Vec<D> x, D d, typename D::T* to) {
  StoreU(x, d, static_cast<decltype(to)>(__builtin_assume_aligned(to, sizeof(x))));
}

// What the vector extensions cannot say: a store past the caches, roots, and a b + c in one
// rounding.

#ifdef __x86_64__
#if HWY_TARGET == HWY_AVX3
#define SAGITTA_X86(name) _mm512_##name
#elif HWY_TARGET == HWY_AVX2
#define SAGITTA_X86(name) _mm256_##name
#else
#define SAGITTA_X86(name) _mm_##name
#endif
#endif

using WholeDoubles = Vec<ScalableTag<double>>;
using WholeFloats = Vec<ScalableTag<float>>;

#ifdef SAGITTA_X86
HWY_INLINE void Stream(WholeDoubles x, ScalableTag<double>, double* to) {
  SAGITTA_X86(stream_pd)(to, x.raw);
}
HWY_INLINE void Stream(WholeFloats x, ScalableTag<float>, float* to) {
  SAGITTA_X86(stream_ps)(to, x.raw);
}
#if HWY_TARGET == HWY_AVX3
// GCC 12 warns of its own forms without a mask.
HWY_INLINE WholeDoubles Sqrt(WholeDoubles x) { return {_mm512_maskz_sqrt_pd(0xff, x.raw)}; }
HWY_INLINE WholeFloats Sqrt(WholeFloats x) { return {_mm512_maskz_sqrt_ps(0xffff, x.raw)}; }
#else
HWY_INLINE WholeDoubles Sqrt(WholeDoubles x) { return {SAGITTA_X86(sqrt_pd)(x.raw)}; }
HWY_INLINE WholeFloats Sqrt(WholeFloats x) { return {SAGITTA_X86(sqrt_ps)(x.raw)}; }
#endif
#if HWY_NATIVE_FMA
HWY_INLINE WholeDoubles MulAdd(WholeDoubles a, WholeDoubles b, WholeDoubles c) {
  return {SAGITTA_X86(fmadd_pd)(a.raw, b.raw, c.raw)};
}
HWY_INLINE WholeFloats MulAdd(WholeFloats a, WholeFloats b, WholeFloats c) {
  return {SAGITTA_X86(fmadd_ps)(a.raw, b.raw, c.raw)};
}
#endif
#undef SAGITTA_X86
#elif HWY_ARCH_ARM_A64
HWY_INLINE WholeDoubles Sqrt(WholeDoubles x) { return {vsqrtq_f64(x.raw)}; }
HWY_INLINE WholeFloats Sqrt(WholeFloats x) { return {vsqrtq_f32(x.raw)}; }
HWY_INLINE WholeDoubles MulAdd(WholeDoubles a, WholeDoubles b, WholeDoubles c) {
  return {vfmaq_f64(c.raw, a.raw, b.raw)};
}
HWY_INLINE WholeFloats MulAdd(WholeFloats a, WholeFloats b, WholeFloats c) {
  return {vfmaq_f32(c.raw, a.raw, b.raw)};
}
#endif

// For other processors, and parts of a vector.

template <class D>
HWY_INLINE void Stream(Vec<D> x, D d, typename D::T* to) {
  Store(x, d, to);
}

template <class Real, int N>
HWY_INLINE Vector<Real, N> Sqrt(Vector<Real, N> x) {
  for (int i = 0; i < N; ++i) x.raw[i] = std::sqrt(x.raw[i]);
  return x;
}

template <class Real, int N>
HWY_INLINE Vector<Real, N> MulAdd(Vector<Real, N> a, Vector<Real, N> b, Vector<Real, N> c) {
  if constexpr (!HWY_NATIVE_FMA) return a * b + c;
  for (int i = 0; i < N; ++i) c.raw[i] = std::fma(a.raw[i], b.raw[i], c.raw[i]);
  return c;
}

// Arithmetic

template <class V>
HWY_INLINE V Add(V a, V b) {
  return a + b;
}
template <class V>
HWY_INLINE V Sub(V a, V b) {
  return a - b;
}
template <class V>
HWY_INLINE V Mul(V a, V b) {
  return a * b;
}
template <class V>
HWY_INLINE V Div(V a, V b) {
  return a / b;
}
template <class V>
HWY_INLINE V Neg(V x) {
  return {-x.raw};
}
template <class V>
HWY_INLINE V MulSub(V a, V b, V c) {
  return MulAdd(a, b, Neg(c));
}
template <class V>
HWY_INLINE V NegMulAdd(V a, V b, V c) {
  return MulAdd(Neg(a), b, c);
}
template <class V>
HWY_INLINE V Min(V a, V b) {
  return {a.raw < b.raw ? a.raw : b.raw};
}
template <class V>
HWY_INLINE V Max(V a, V b) {
  return {a.raw > b.raw ? a.raw : b.raw};
}

template <class V>
HWY_INLINE V Abs(V x) {
  const auto sign = detail::bits_of(Neg(Zero(DFromV<V>())));
  return {reinterpret_cast<typename V::Raw>(detail::bits_of(x).raw & ~sign.raw)};
}

// Masks

template <class Real, int N>
HWY_INLINE Bits<Real, N> Eq(Vector<Real, N> a, Vector<Real, N> b) {
  return {reinterpret_cast<typename Bits<Real, N>::Raw>(a.raw == b.raw)};
}
template <class Real, int N>
HWY_INLINE Bits<Real, N> Gt(Vector<Real, N> a, Vector<Real, N> b) {
  return {reinterpret_cast<typename Bits<Real, N>::Raw>(a.raw > b.raw)};
}
template <class Real, int N>
HWY_INLINE Bits<Real, N> Lt(Vector<Real, N> a, Vector<Real, N> b) {
  return Gt(b, a);
}
template <class Real, int N>
HWY_INLINE Bits<Real, N> And(Bits<Real, N> a, Bits<Real, N> b) {
  return {a.raw & b.raw};
}

template <class M, class V>
HWY_INLINE V IfThenElse(M mask, V yes, V no) {
  // That is AVX2's blend. SSE2 has no such comparison, and the others select bits in one step.
  if constexpr (HWY_TARGET == HWY_AVX2) return {mask.raw < 0 ? yes.raw : no.raw};
  return {reinterpret_cast<typename V::Raw>((mask.raw & detail::bits_of(yes).raw) |
                                            (~mask.raw & detail::bits_of(no).raw))};
}
template <class M, class V>
HWY_INLINE V IfThenElseZero(M mask, V yes) {
  return {reinterpret_cast<typename V::Raw>(mask.raw & detail::bits_of(yes).raw)};
}
template <class M, class V>
HWY_INLINE V IfThenZeroElse(M mask, V no) {
  return IfThenElseZero(M{~mask.raw}, no);
}

// Across lanes

template <class D>
HWY_INLINE Vec<D> Reverse(D, Vec<D> x) {
  return detail::shuffle(x, x, [](int i) { return i ^ (D::kLanes - 1); });
}
template <class D>
HWY_INLINE Vec<D> Reverse4(D, Vec<D> x) {
  return detail::shuffle(x, x, [](int i) { return i ^ 3; });
}

template <class D>
HWY_INLINE Vec<D> ConcatEven(D, Vec<D> high, Vec<D> low) {
  return detail::every_other<false>(low, high);
}
template <class D>
HWY_INLINE Vec<D> ConcatOdd(D, Vec<D> high, Vec<D> low) {
  return detail::every_other<true>(low, high);
}

template <class Real, int N>
HWY_INLINE Vector<Real, N> InterleaveLower(Simd<Real, N>, Vector<Real, N> a, Vector<Real, N> b) {
  return detail::interleave<detail::kBlock<Real, N>, false>(a, b);
}
template <class Real, int N>
HWY_INLINE Vector<Real, N> InterleaveUpper(Simd<Real, N>, Vector<Real, N> a, Vector<Real, N> b) {
  return detail::interleave<detail::kBlock<Real, N>, true>(a, b);
}

template <class D, class V>
HWY_INLINE Vec<D> LowerHalf(D, V x) {
  return detail::part<Vec<D>, 0>(x, detail::kEachLane<D::kLanes>);
}
template <class D, class V>
HWY_INLINE Vec<D> UpperHalf(D, V x) {
#if HWY_TARGET <= HWY_AVX2
  // GCC would permute the whole vector.
  if constexpr (sizeof(x) == 32)
    return {reinterpret_cast<typename Vec<D>::Raw>(
        _mm256_extractf128_ps(reinterpret_cast<__m256>(x.raw), 1))};
#endif
  return detail::part<Vec<D>, D::kLanes>(x, detail::kEachLane<D::kLanes>);
}
template <class D>
HWY_INLINE Vec<D> Combine(D, Vec<Half<D>> high, Vec<Half<D>> low) {
  return detail::join(low, high, detail::kEachLane<D::kLanes / 2>);
}

template <class D>
HWY_INLINE Vec<D> SumOfLanes(D d, Vec<D> x) {
  if constexpr (D::kLanes == 2) {
    return x + Reverse(d, x);
  } else {
    const Half<D> half;
    const auto sums = SumOfLanes(half, LowerHalf(half, x) + UpperHalf(half, x));
    return Combine(d, sums, sums);
  }
}

template <class D>
HWY_INLINE Vec<D> MinOfLanes(D d, Vec<D> x) {
  auto least = x.raw[0];
  for (std::size_t i = 1; i < D::kLanes; ++i) least = x.raw[i] < least ? x.raw[i] : least;
  return Set(d, least);
}
template <class D>
HWY_INLINE Vec<D> MaxOfLanes(D d, Vec<D> x) {
  return Neg(MinOfLanes(d, Neg(x)));
}

template <class D>
HWY_INLINE void LoadInterleaved2(D d, const typename D::T* from, Vec<D>& a, Vec<D>& b) {
  const Vec<D> low = LoadU(d, from);
  const Vec<D> high = LoadU(d, from + D::kLanes);
  a = ConcatEven(d, high, low);
  b = ConcatOdd(d, high, low);
}

template <class D>
HWY_INLINE void LoadInterleaved4(D d, const typename D::T* from, Vec<D>& v0, Vec<D>& v1, Vec<D>& v2,
                                 Vec<D>& v3) {
  Vec<D> even[2];
  Vec<D> odd[2];
  LoadInterleaved2(d, from, even[0], odd[0]);
  LoadInterleaved2(d, from + 2 * D::kLanes, even[1], odd[1]);
  v0 = ConcatEven(d, even[1], even[0]);
  v1 = ConcatEven(d, odd[1], odd[0]);
  v2 = ConcatOdd(d, even[1], even[0]);
  v3 = ConcatOdd(d, odd[1], odd[0]);
}

template <class D>
HWY_INLINE void StoreInterleaved2(Vec<D> a, Vec<D> b, D d, typename D::T* to) {
  StoreU(detail::interleave<D::kLanes, false>(a, b), d, to);
  StoreU(detail::interleave<D::kLanes, true>(a, b), d, to + D::kLanes);
}

template <class D>
HWY_INLINE void StoreInterleaved4(Vec<D> v0, Vec<D> v1, Vec<D> v2, Vec<D> v3, D d,
                                  typename D::T* to) {
  using detail::interleave;
  constexpr int n = D::kLanes;
  StoreInterleaved2(interleave<n, false>(v0, v2), interleave<n, false>(v1, v3), d, to);
  StoreInterleaved2(interleave<n, true>(v0, v2), interleave<n, true>(v1, v3), d, to + 2 * n);
}

}  // namespace hwy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
