#include "panel/chirp_kernels.hpp"

#include "panel/targets.hpp"
#include "support/range.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "panel/chirp_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "panel/dft-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {
namespace {

template <int Radix, bool Back, class Real>
HWY_NOINLINE void butterflies(const typename ConvolutionFft<Real>::Step& step, Real* data) {
  using Z = Lanes<Real>;
  const Index stride = step.rows * Z::kReals;
  const Real* twiddles = reinterpret_cast<const Real*>(step.twiddles.data());
  for (Real* row = data; row < data + stride; row += Z::kReals, twiddles += 2 * (Radix - 1)) {
    Z x[Radix];
#pragma GCC unroll 8
    for (int q = 0; q < Radix; ++q) {
      x[q] = Z::load(row + q * stride);
      if (Back && q > 0) x[q] = x[q] * Z::broadcast(twiddles + 2 * (q - 1));
    }
    dft(x);
#pragma GCC unroll 8
    for (int q = 0; q < Radix; ++q) {
      if (!Back && q > 0) x[q] = x[q] * Z::broadcast(twiddles + 2 * (q - 1));
      x[q].store(row + q * stride);
    }
  }
}

template <bool Back, class Real>
void run_step(const typename ConvolutionFft<Real>::Step& step, Real* data) {
  switch (step.radix) {
    case 2:
      return butterflies<2, Back>(step, data);
    case 3:
      return butterflies<3, Back>(step, data);
    case 4:
      return butterflies<4, Back>(step, data);
    case 5:
      return butterflies<5, Back>(step, data);
    default:
      return butterflies<8, Back>(step, data);
  }
}

template <int Size, class Real>
HWY_INLINE void multiply_by(const Real* factors, Lanes<Real> (&x)[Size]) {
#pragma GCC unroll 16
  for (int n = 0; n < Size; ++n) x[n] = x[n] * Lanes<Real>::load(factors + n * Lanes<Real>::kReals);
}

template <bool Filtered, class Real>
HWY_NOINLINE void squares(Real* data, const Real* twiddles, const Real* filter, Range reals) {
  using Z = Lanes<Real>;
  for (Index at = reals.begin; at < reals.end; at += Z::kCount * Z::kReals) {
    Z x[Z::kCount];
#pragma GCC unroll 16
    for (int n = 0; n < Z::kCount; ++n) x[n] = Z::load(data + at + n * Z::kReals);
    dft(x);
    multiply_by(twiddles + at, x);
    transpose(x);
    dft(x);
    if constexpr (Filtered) {
      multiply_by(filter + at, x);
#pragma GCC unroll 16
      for (Z& z : x) z = z.swapped();
      dft(x);
      transpose(x);
      multiply_by(twiddles + at, x);
      dft(x);
    }
#pragma GCC unroll 16
    for (int n = 0; n < Z::kCount; ++n) x[n].store(data + at + n * Z::kReals);
  }
}

/// Leaves the spectrum or, if Filtered, the convolution with its parts swapped. It goes depth
/// first, so that all but the first step run in the first-level cache.
template <bool Filtered, class Real>
void convolve(const ConvolutionFft<Real>& fft, const Real* filter, Real* data, Index depth = 0,
              Index at = 0) {
  const Real* twiddles = fft.lane_twiddles.data();
  if (fft.steps.empty()) return squares<Filtered>(data, twiddles, filter, {0, 2 * fft.length});
  const auto& step = fft.steps[depth];
  const Index part = step.rows * Lanes<Real>::kReals;
  run_step<false>(step, data + at);
  if (depth + 1 == ssize(fft.steps)) {
    squares<Filtered>(data, twiddles, filter, {at, at + step.radix * part});
  } else {
    for (int q = 0; q < step.radix; ++q) {
      convolve<Filtered>(fft, filter, data, depth + 1, at + q * part);
    }
  }
  if constexpr (Filtered) run_step<true>(step, data + at);
}

/// Entries first ... first + lanes - 1 of `count` interleaved numbers, and zero for those outside.
template <class Real>
HWY_INLINE Lanes<Real> load_pairs(const Real* pairs, Index first, Index count) {
  using Z = Lanes<Real>;
  const typename Z::Tag d;
  if (HWY_LIKELY(first >= 0 && first + Z::kCount <= count)) {
    return unshuffled<Real>(hn::LoadU(d, pairs + 2 * first),
                            hn::LoadU(d, pairs + 2 * first + Z::kCount));
  }
  Real padded[Z::kReals] = {};
  const Range inside = overlap({first, first + Z::kCount}, {0, count});
  std::copy_n(pairs + 2 * inside.begin, 2 * inside.size(), padded + 2 * (inside.begin - first));
  return unshuffled<Real>(hn::LoadU(d, padded), hn::LoadU(d, padded + Z::kCount));
}

template <class Real>
HWY_INLINE void store_pairs(Lanes<Real> z, Real* pairs, Index first, Index count) {
  using Z = Lanes<Real>;
  const typename Z::Tag d;
  if (HWY_LIKELY(first + Z::kCount <= count)) {
    hn::StoreInterleaved2(z.re, z.im, d, pairs + 2 * first);
    return;
  }
  Real whole[Z::kReals];
  hn::StoreInterleaved2(z.re, z.im, d, whole);
  std::copy_n(whole, 2 * (count - first), pairs + 2 * first);
}

/// With a = x(k) and b = conj x(half - k): a + b + i exp(i pi k / half) (a - b). It turns the
/// spectrum of a real ring into that of its even points plus i times its odd ones.
template <class Real>
HWY_INLINE Lanes<Real> packed(const ChirpTables<Real>& tables, const Real* x, Index k, bool back) {
  using Z = Lanes<Real>;
  const typename Z::Tag d;
  const Z a = load_pairs(x, k, tables.half + 1);
  const Z mirror = load_pairs(x, tables.half - k - (Z::kCount - 1), tables.half + 1);
  const Z b{hn::Reverse(d, mirror.re), hn::Neg(hn::Reverse(d, mirror.im))};
  const Real* turns = tables.turns.data();
  const Z turn = Z::load(turns) * Z::broadcast(turns + Z::kReals + 2 * (k / Z::kCount));
  const Z sum = (a + b).plus_i(turn * (a - b));
  return back ? sum.conjugate().scaled(0.5) : sum;
}

/// The complex DFT with the sign +, from source(k) to `result`, interleaved.
template <class Real, class Source>
HWY_INLINE void chirp_z(const ChirpTables<Real>& tables, const Source& source, Real* result,
                        Real* work) {
  using Z = Lanes<Real>;
  const Real* chirp = tables.chirp.data();
  const Index half = tables.half;
  Index k = 0;
  for (; k < half; k += Z::kCount) (source(k) * Z::load(chirp + 2 * k)).store(work + 2 * k);
  for (; k < tables.fft->length; k += Z::kCount) Z{Z::all(0), Z::all(0)}.store(work + 2 * k);
  convolve<true>(*tables.fft, tables.filter.data(), work);
  for (k = 0; k < half; k += Z::kCount) {
    store_pairs(Z::load(work + 2 * k).swapped() * Z::load(chirp + 2 * k), result, k, half);
  }
}

template <class Real>
void synthesize_ring(const ChirpTables<Real>& tables, const std::complex<Real>* spectrum,
                     Real* values, Real* work) {
  const Real* x = reinterpret_cast<const Real*>(spectrum);
  chirp_z(
      tables, [&](Index k) HWY_ATTR { return packed(tables, x, k, false); }, values, work);
}

template <class Real>
void analyze_ring(const ChirpTables<Real>& tables, const Real* values, Index orders,
                  std::complex<Real>* spectrum, Real* work) {
  const Index half = tables.half;
  chirp_z(
      tables, [&](Index k) HWY_ATTR { return load_pairs(values, k, half).conjugate(); }, work,
      work);
  std::copy_n(work, 2, work + 2 * half);
  for (Index k = 0; k < orders; k += Lanes<Real>::kCount) {
    store_pairs(packed(tables, work, k, true), reinterpret_cast<Real*>(spectrum), k, orders);
  }
}

template <class Real>
void filter_spectrum(const ConvolutionFft<Real>& fft, Real* data) {
  convolve<false, Real>(fft, nullptr, data);
}

template <class Real>
ChirpKernels<Real> kernels() {
  return {Lanes<Real>::kCount, filter_spectrum<Real>, synthesize_ring<Real>, analyze_ring<Real>};
}

SAGITTA_IN_BOTH_PRECISIONS(kernels);

}  // namespace
}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sagitta {

SAGITTA_EXPORT(kernels);

template <class Real>
ChirpKernels<Real> chirp_kernels() {
  return SAGITTA_DISPATCH(kernels, Real)();
}

template ChirpKernels<double> chirp_kernels();
template ChirpKernels<float> chirp_kernels();

}  // namespace sagitta
#endif
