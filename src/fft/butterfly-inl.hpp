// Small DFTs in registers, one in each SIMD lane. Highway includes this file once for each target.

#if defined(SAGITTA_BUTTERFLY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SAGITTA_BUTTERFLY_INL
#undef SAGITTA_BUTTERFLY_INL
#else
#define SAGITTA_BUTTERFLY_INL
#endif

#include <array>
#include <bit>

#include "kernels/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {

/// cos and sin of 2 pi k / Size, by Taylor's series in integers with 80 bits after the point.
template <int Size>
inline constexpr auto kRoots = [] {
  __extension__ using Fixed = __int128;
  constexpr std::array<Fixed, 2> pi{21053343141, 6701487259};  // a fraction within 3e-22
  std::array<std::array<double, 2>, Size> roots{};
  for (int k = 0; k < Size; ++k) {
    const int turns = 2 * k < Size ? k : k - Size;
    std::array<Fixed, 2> sums{};
    Fixed term = Fixed{1} << 80;
    for (int n = 0; term != 0; term = term * 2 * turns * pi[0] / (pi[1] * Size * ++n))
      sums[n % 2] += n % 4 < 2 ? term : -term;
    roots[k] = {static_cast<double>(sums[0]) * 0x1p-80, static_cast<double>(sums[1]) * 0x1p-80};
  }
  return roots;
}();

/// Calls put(k, sum_n get(n) exp(-2 pi i n k / Size)), once it has got all entries. Taking and
/// giving them one by one keeps the fewest in registers.
template <int Size, class Get, class Put>
HWY_INLINE void butterfly(const Get& get, const Put& put);

/// The sums of entries n and -n meet only cosines, and their differences only sines.
template <int Size, class Get, class Put>
HWY_INLINE void odd_butterfly(const Get& get, const Put& put) {
  using Z = decltype(get(0));
  constexpr int half = Size / 2;
  const Z first = get(0);
  Z total = first;
  Z sums[half];
  Z gaps[half];
#pragma GCC unroll 8
  for (int n = 0; n < half; ++n) {
    const Z one = get(n + 1);
    const Z other = get(Size - 1 - n);
    sums[n] = one + other;
    gaps[n] = one - other;
    total = total + sums[n];
  }
  put(0, total);
#pragma GCC unroll 8
  for (int k = 1; k <= half; ++k) {
    Z even = first.plus(Z::all(kRoots<Size>[k][0]), sums[0]);
    Z odd = gaps[0] * Z::all(kRoots<Size>[k][1]);
#pragma GCC unroll 8
    for (int n = 1; n < half; ++n) {
      const auto& [cosine, sine] = kRoots<Size>[k * (n + 1) % Size];
      even = even.plus(Z::all(cosine), sums[n]);
      if (k * (n + 1) % Size != 0) odd = odd.plus(Z::all(sine), gaps[n]);
    }
    put(k, even.minus_i(odd));
    put(Size - k, even.plus_i(odd));
  }
}

/// For coprime lengths, which need no twiddles between them.
template <int A, int B, class Get, class Put>
HWY_INLINE void coprime_butterfly(const Get& get, const Put& put) {
  using Z = decltype(get(0));
  // 1 modulo A, and 0 modulo B.
  constexpr int unit = B % A == 1 ? B : (A - 1) * B;
  Z y[A][B];
#pragma GCC unroll 8
  for (int b = 0; b < B; ++b) {
    butterfly<A>([&](int a) SAGITTA_INLINE { return get((a * B + b * A) % (A * B)); },
                 [&](int a, Z z) SAGITTA_INLINE { y[a][b] = z; });
  }
#pragma GCC unroll 8
  for (int a = 0; a < A; ++a) {
    butterfly<B>([&](int b) SAGITTA_INLINE { return y[a][b]; },
                 [&](int b, Z z)
                     SAGITTA_INLINE { put((a * unit + b * (A * B + 1 - unit)) % (A * B), z); });
  }
}

/// From those of the even and of the odd entries. Size is 2, 4 or 8.
template <int Size, class Get, class Put>
HWY_INLINE void halved_butterfly(const Get& get, const Put& put) {
  using Z = decltype(get(0));
  constexpr int half = Size / 2;
  Z even[half];
  butterfly<half>([&](int n) SAGITTA_INLINE { return get(2 * n); },
                  [&](int k, Z z) SAGITTA_INLINE { even[k] = z; });
  butterfly<half>([&](int n) SAGITTA_INLINE { return get(2 * n + 1); },
                  [&](int k, Z odd) SAGITTA_INLINE {
                    if (k == 0) {
                      put(k, even[k] + odd);
                      put(k + half, even[k] - odd);
                    } else if (4 * k == Size) {
                      put(k, even[k].minus_i(odd));
                      put(k + half, even[k].plus_i(odd));
                    } else {
                      const Z turned = k == 1 ? odd.minus_i(odd) : odd.plus_i(odd);
                      put(k, even[k].plus(Z::all(kRoots<Size>[k][0]), turned));
                      put(k + half, even[k].plus(Z::all(-kRoots<Size>[k][0]), turned));
                    }
                  });
}

template <int Size, class Get, class Put>
HWY_INLINE void butterfly(const Get& get, const Put& put) {
  constexpr int twos = 1 << std::countr_zero(unsigned{Size});
  if constexpr (Size == 1) {
    put(0, get(0));
  } else if constexpr (twos == 1) {
    odd_butterfly<Size>(get, put);
  } else if constexpr (twos < Size) {
    coprime_butterfly<twos, Size / twos>(get, put);
  } else {
    halved_butterfly<Size>(get, put);
  }
}

}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
