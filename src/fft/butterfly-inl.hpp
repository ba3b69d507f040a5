// Small DFTs in registers, one in each SIMD lane. Highway includes this file once for each target.

#if defined(SAGITTA_BUTTERFLY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SAGITTA_BUTTERFLY_INL
#undef SAGITTA_BUTTERFLY_INL
#else
#define SAGITTA_BUTTERFLY_INL
#endif

#include <array>
#include <bit>
#include <numbers>

#include "kernels/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {

/// cos and sin of 2 pi k / Size, by Taylor's series.
template <int Size>
inline constexpr auto kRoots = [] {
  std::array<std::array<double, 2>, Size> roots{};
  for (int k = 0; k < Size; ++k) {
    const long double angle = 2 * std::numbers::pi_v<long double> * (2 * k < Size ? k : k - Size) / Size;
    std::array<long double, 2> sums{};
    long double term = 1;
    for (int n = 0; n < 40; term *= angle / ++n) sums[n % 2] += n % 4 < 2 ? term : -term;
    roots[k] = {static_cast<double>(sums[0]), static_cast<double>(sums[1])};
  }
  return roots;
}();

/// x[k] <- sum_n x[n] exp(-2 pi i n k / Size).
template <int Size, class Real>
HWY_INLINE void butterfly(Lanes<Real> (&x)[Size]);

/// The sums of entries n and -n meet only cosines, and their differences only sines.
template <int Size, class Real>
HWY_INLINE void odd_butterfly(Lanes<Real> (&x)[Size]) {
  using Z = Lanes<Real>;
  constexpr int half = Size / 2;
  const Z first = x[0];
  Z sums[half];
  Z gaps[half];
#pragma GCC unroll 8
  for (int n = 0; n < half; ++n) {
    sums[n] = x[n + 1] + x[Size - 1 - n];
    gaps[n] = x[n + 1] - x[Size - 1 - n];
    x[0] = x[0] + sums[n];
  }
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
    x[k] = even.minus_i(odd);
    x[Size - k] = even.plus_i(odd);
  }
}

/// For coprime lengths, which need no twiddles between them.
template <int A, int B, class Real>
HWY_INLINE void coprime_butterfly(Lanes<Real> (&x)[A * B]) {
  Lanes<Real> y[A][B];
#pragma GCC unroll 8
  for (int b = 0; b < B; ++b) {
    Lanes<Real> column[A];
#pragma GCC unroll 8
    for (int a = 0; a < A; ++a) column[a] = x[(a * B + b * A) % (A * B)];
    butterfly(column);
#pragma GCC unroll 8
    for (int a = 0; a < A; ++a) y[a][b] = column[a];
  }
#pragma GCC unroll 8
  for (int a = 0; a < A; ++a) butterfly(y[a]);
#pragma GCC unroll 16
  for (int k = 0; k < A * B; ++k) x[k] = y[k % A][k % B];
}

/// From those of the even and of the odd entries. Size is 2, 4 or 8.
template <int Size, class Real>
HWY_INLINE void halved_butterfly(Lanes<Real> (&x)[Size]) {
  using Z = Lanes<Real>;
  constexpr int half = Size / 2;
  Z even[half];
  Z odd[half];
#pragma GCC unroll 4
  for (int n = 0; n < half; ++n) {
    even[n] = x[2 * n];
    odd[n] = x[2 * n + 1];
  }
  butterfly(even);
  butterfly(odd);
#pragma GCC unroll 4
  for (int k = 0; k < half; ++k) {
    if (k == 0) {
      x[k] = even[k] + odd[k];
      x[k + half] = even[k] - odd[k];
    } else if (4 * k == Size) {
      x[k] = even[k].minus_i(odd[k]);
      x[k + half] = even[k].plus_i(odd[k]);
    } else {
      const Z turned = k == 1 ? odd[k].minus_i(odd[k]) : odd[k].plus_i(odd[k]);
      x[k] = even[k].plus(Z::all(kRoots<Size>[k][0]), turned);
      x[k + half] = even[k].plus(Z::all(-kRoots<Size>[k][0]), turned);
    }
  }
}

template <int Size, class Real>
HWY_INLINE void butterfly(Lanes<Real> (&x)[Size]) {
  constexpr int twos = 1 << std::countr_zero(unsigned{Size});
  if constexpr (twos == 1 && Size > 1) {
    odd_butterfly(x);
  } else if constexpr (twos < Size) {
    coprime_butterfly<twos, Size / twos>(x);
  } else if constexpr (Size > 1) {
    halved_butterfly(x);
  }
}

}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
