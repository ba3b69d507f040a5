// FFTs down rows of one vector each. Highway includes this file once for each target.

#if defined(SAGITTA_ROW_FFT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SAGITTA_ROW_FFT_INL
#undef SAGITTA_ROW_FFT_INL
#else
#define SAGITTA_ROW_FFT_INL
#endif

#include "fft/dft-inl.hpp"
#include "fft/fft_kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {

/// Spreads the prefetches evenly over the butterflies.
struct Pace {
  Prefetcher upcoming;
  Index lines_in_16_rows;
};

enum class Pass { forward, back, last, filtered };

/// `filter` matches `data`. A filtered pass is the last step, the filter, and that step undone.
template <int Radix, Pass Kind, class Real>
HWY_NOINLINE void butterflies(const typename RowFft<Real>::Step& step, Index parts, Real* data,
                              const Real* filter, Pace& pace) {
  using Z = Lanes<Real>;
  const Index stride = step.rows * Z::kReals;
  const Index lines = ceil_div(pace.lines_in_16_rows * Radix, 16);
  for (Index part = 0; part < parts * Radix * stride; part += Radix * stride) {
    const Real* twiddles = reinterpret_cast<const Real*>(step.twiddles.data());
    for (Index at = part; at < part + stride; at += Z::kReals, twiddles += 2 * (Radix - 1)) {
      Z x[Radix];
#pragma GCC unroll 8
      for (int q = 0; q < Radix; ++q) {
        x[q] = Z::load(data + at + q * stride);
        if (Kind == Pass::back && q > 0) x[q] = x[q] * Z::broadcast(twiddles + 2 * (q - 1));
      }
      dft(x);
      if constexpr (Kind == Pass::filtered) {
#pragma GCC unroll 8
        for (int q = 0; q < Radix; ++q) x[q] = (x[q] * Z::load(filter + at + q * stride)).swapped();
        dft(x);
      }
#pragma GCC unroll 8
      for (int q = 0; q < Radix; ++q) {
        if (Kind == Pass::forward && q > 0) x[q] = x[q] * Z::broadcast(twiddles + 2 * (q - 1));
        x[q].store(data + at + q * stride);
      }
      pace.upcoming.fetch(lines);
    }
  }
}

/// One DFT of a prime length p, from the sums and the gaps of its entries j and p - j.
template <class Real>
struct PrimeDft {
  using Z = Lanes<Real>;

  /// Outputs in pairs, from the pair `v` on. With j = g^u and k = g^v, the root depends on u + v.
  template <int Pairs>
  HWY_INLINE void finish(int v, Pace& pace) const {
    const int half = step.radix / 2;
    for (; v + Pairs <= half; v += Pairs) {
      Z even[Pairs];
      Z odd[Pairs];
#pragma GCC unroll 6
      for (int t = 0; t < Pairs; ++t) {
        even[t] = first;
        odd[t] = {Z::all(0), Z::all(0)};
      }
      const std::complex<Real>* roots = step.roots.data() + v;
      for (int u = 0; u < half; ++u, ++roots) {
        // Or GCC carries the roots from turn to turn, and spills the sums to make room.
        asm("" : "+r"(roots));
        const Z sum = Z::load(halves + 2 * u * Z::kReals);
        const Z gap = Z::load(halves + (2 * u + 1) * Z::kReals);
#pragma GCC unroll 6
        for (int t = 0; t < Pairs; ++t) {
          even[t] = even[t].plus(roots[t].real(), sum);
          odd[t] = odd[t].plus(roots[t].imag(), gap);
        }
      }
#pragma GCC unroll 6
      for (int t = 0; t < Pairs; ++t) {
        even[t].minus_i(odd[t]).store(data + step.powers[v + t] * stride);
        even[t].plus_i(odd[t]).store(data + (step.radix - step.powers[v + t]) * stride);
      }
      pace.upcoming.fetch(ceil_div(pace.lines_in_16_rows * Pairs, 8));
    }
    if constexpr (Pairs > 1) finish<Pairs - 1>(v, pace);
  }

  Z first;
  const typename RowFft<Real>::Step& step;
  const Real* halves;
  Real* data;
  Index stride;
};

/// A forward step whose radix is any odd prime, by plain sums. They are all FMAs, so they beat a
/// convolution up to a few hundred.
template <class Real>
HWY_NOINLINE void prime_butterflies(const typename RowFft<Real>::Step& step, Index parts,
                                    Real* data, Pace& pace) {
  using Z = Lanes<Real>;
  const int radix = step.radix;
  const Index stride = step.rows * Z::kReals;
  alignas(64) Real halves[kLargestRadix * Z::kReals];
  for (Index part = 0; part < parts; ++part) {
    for (Index row = 0; row < step.rows; ++row) {
      Real* const x = data + part * radix * stride + row * Z::kReals;
      const Z first = Z::load(x);
      Z total = first;
      for (int u = 0; u < radix / 2; ++u) {
        const Z one = Z::load(x + step.powers[u] * stride);
        const Z other = Z::load(x + (radix - step.powers[u]) * stride);
        (one + other).store(halves + 2 * u * Z::kReals);
        (one - other).store(halves + (2 * u + 1) * Z::kReals);
        total = total + (one + other);
      }
      total.store(x);
      PrimeDft<Real>{first, step, halves, x, stride}
          .template finish<SAGITTA_MANY_REGISTERS ? 6 : 2>(0, pace);
      const auto* twiddles = reinterpret_cast<const Real*>(&step.twiddles[row * (radix - 1)]);
      for (int q = 1; q < radix && row > 0; ++q) {
        (Z::load(x + q * stride) * Z::broadcast(twiddles + 2 * (q - 1))).store(x + q * stride);
      }
    }
  }
}

/// Only forward and last steps may have a prime radix above 5.
template <Pass Kind, class Real>
void run_step(const typename RowFft<Real>::Step& step, Index parts, Real* data, const Real* filter,
              Pace& pace) {
  switch (step.radix) {
    case 2:
      return butterflies<2, Kind>(step, parts, data, filter, pace);
    case 3:
      return butterflies<3, Kind>(step, parts, data, filter, pace);
    case 4:
      return butterflies<4, Kind>(step, parts, data, filter, pace);
    case 5:
      return butterflies<5, Kind>(step, parts, data, filter, pace);
    case 8:
      return butterflies<8, Kind>(step, parts, data, filter, pace);
    default:
      return prime_butterflies(step, parts, data, pace);
  }
}

/// The FFTs down the rows. With a filter they go back as well, which leaves the convolution with
/// its parts swapped and needs no reordering. Large parts go depth first, to stay in cache.
template <class Real>
void row_ffts(std::span<const typename RowFft<Real>::Step> steps, Index parts, Real* data,
              const Real* filter, Pace& pace) {
  if (steps.empty()) return;
  const auto& step = steps.front();
  if (steps.size() == 1) {
    return (filter != nullptr ? run_step<Pass::filtered, Real>
                              : run_step<Pass::last, Real>)(step, parts, data, filter, pace);
  }
  run_step<Pass::forward>(step, parts, data, filter, pace);
  const Index reals = step.rows * Lanes<Real>::kReals;
  const Index together = std::max<Index>(8192 / (reals * sizeof(Real)), 1);
  for (Index part = 0; part < parts * step.radix; part += together) {
    row_ffts(steps.subspan(1), std::min(together, parts * step.radix - part), data + part * reals,
             filter != nullptr ? filter + part * reals : nullptr, pace);
  }
  if (filter != nullptr) run_step<Pass::back>(step, parts, data, filter, pace);
}

}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
