#include "panel/fft_kernels.hpp"

#include "panel/targets.hpp"
#include "support/range.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "panel/fft_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "panel/dft-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {
namespace {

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
    default:
      return butterflies<8, Kind>(step, parts, data, filter, pace);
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

/// The first step, from source(k), which gives the entries from k on.
template <class Real, class Source>
HWY_INLINE void into_lanes(const VectorFft<Real>& fft, const Source& source, Real* rows) {
  using Z = Lanes<Real>;
  const Index count = fft.length / Z::kCount;
  for (Index row = 0; row < count; row += Z::kCount) {
    const Real* twiddles = fft.first_twiddles.data() + row * Z::kReals;
    Z x[Z::kCount];
#pragma GCC unroll 16
    for (int n = 0; n < Z::kCount; ++n) x[n] = source(row + n * count);
    dft(x);
#pragma GCC unroll 16
    for (int n = 1; n < Z::kCount; ++n) x[n] = x[n] * Z::load(twiddles + n * Z::kReals);
    transpose(x);
#pragma GCC unroll 16
    for (int n = 0; n < Z::kCount; ++n) x[n].store(rows + (row + n) * Z::kReals);
  }
}

/// The first step undone, for the first half of the entries.
template <class Real>
HWY_NOINLINE void out_of_lanes(const VectorFft<Real>& fft, const Real* rows, Real* split) {
  using Z = Lanes<Real>;
  const Index count = fft.length / Z::kCount;
  for (Index row = 0; row < count; row += Z::kCount) {
    const Real* twiddles = fft.first_twiddles.data() + row * Z::kReals;
    Z x[Z::kCount];
#pragma GCC unroll 16
    for (int n = 0; n < Z::kCount; ++n) x[n] = Z::load(rows + (row + n) * Z::kReals);
    transpose(x);
#pragma GCC unroll 16
    for (int n = 1; n < Z::kCount; ++n) x[n] = x[n] * Z::load(twiddles + n * Z::kReals);
    dft(x);
#pragma GCC unroll 16
    for (int n = 0; 2 * n < Z::kCount; ++n) x[n].swapped().store(split + 2 * (row + n * count));
  }
}

/// The FFT of the first `Share`-th of `split` and zeros, or its convolution if there is a filter.
template <int Share, class Real>
HWY_NOINLINE void transform(const VectorFft<Real>& fft, const Real* split, const Real* filter,
                            Real* rows, const Prefetcher& upcoming) {
  using Z = Lanes<Real>;
  const Index end = fft.length / std::min(Share, Z::kCount);
  into_lanes(
      fft,
      [&](Index k) HWY_ATTR {
        return k < end ? Z::load(split + 2 * k) : Z{Z::all(0), Z::all(0)};
      },
      rows);
  const Index passes = std::max<Index>(Share * ssize(fft.rest.steps) - Share + 1, 1);
  Pace pace{upcoming, ceil_div(16 * Z::kCount * upcoming.lines(), passes * fft.length)};
  row_ffts<Real>(fft.rest.steps, 1, rows, filter, pace);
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
HWY_INLINE Lanes<Real> packed(const RealDftTables<Real>& tables, const Real* x, Index k,
                              bool back) {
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
HWY_INLINE void complex_dft(const RealDftTables<Real>& tables, const Source& source, Real* result,
                            Real* work, const Prefetcher& upcoming) {
  using Z = Lanes<Real>;
  const VectorFft<Real>& fft = *tables.fft;
  const Index half = tables.half;
  Real* const rows = work;
  Real* const split = work + 2 * fft.length;
  Index k = 0;
  if (fft.length == half) {
    for (; k < half; k += Z::kCount) source(k).swapped().store(split + 2 * k);
    transform<1, Real>(fft, split, nullptr, rows, upcoming);
    for (k = 0; k < half; k += Z::kCount) {
      store_pairs(Z::load(rows + fft.rest.row_of[k / Z::kCount] * Z::kReals).swapped(), result, k,
                  half);
    }
    return;
  }
  const Real* chirp = tables.chirp.data();
  for (; k < half; k += Z::kCount) (source(k) * Z::load(chirp + 2 * k)).store(split + 2 * k);
  for (; k < fft.length / std::min(2, Z::kCount); k += Z::kCount) {
    Z{Z::all(0), Z::all(0)}.store(split + 2 * k);
  }
  transform<2>(fft, split, tables.filter.data(), rows, upcoming);
  out_of_lanes(fft, rows, split);
  for (k = 0; k < half; k += Z::kCount) {
    store_pairs(Z::load(split + 2 * k) * Z::load(chirp + 2 * k), result, k, half);
  }
}

template <class Real>
void synthesize_ring(const RealDftTables<Real>& tables, const std::complex<Real>* spectrum,
                     Real* values, Real* work, const Prefetcher& upcoming) {
  const Real* x = reinterpret_cast<const Real*>(spectrum);
  complex_dft(
      tables, [&](Index k) HWY_ATTR { return packed(tables, x, k, false); }, values, work,
      upcoming);
}

template <class Real>
void analyze_ring(const RealDftTables<Real>& tables, const Real* values, Index orders,
                  std::complex<Real>* spectrum, Real* work, const Prefetcher& upcoming) {
  const Index half = tables.half;
  Real* const z = work + 2 * tables.fft->length;
  complex_dft(
      tables, [&](Index k) HWY_ATTR { return load_pairs(values, k, half).conjugate(); }, z, work,
      upcoming);
  std::copy_n(z, 2, z + 2 * half);
  for (Index k = 0; k < orders; k += Lanes<Real>::kCount) {
    store_pairs(packed(tables, z, k, true), reinterpret_cast<Real*>(spectrum), k, orders);
  }
}

template <class Real>
void panel_fft(const PanelFft<Real>& job) {
  using Z = Lanes<Real>;
  const Panel<Real> panel = job.panel;
  const Index cells = panel.columns / 2;
  const auto factor = [](const Tap<Real>& tap) HWY_ATTR {
    return Z::broadcast(reinterpret_cast<const Real*>(&tap.factor));
  };
  Pace idle{};
  for (Index cell = 0; cell < cells; cell += Z::kCount) {
    std::fill_n(job.work, job.fft.row_of.size() * Z::kReals, Real{0});
    for (const Tap<Real>& tap : job.in) {
      Real* entry = job.work + tap.entry * Z::kReals;
      (Z::load(entry) + load_pairs<Real>(panel[tap.row], cell, cells) * factor(tap)).store(entry);
    }
    row_ffts<Real>(job.fft.steps, 1, job.work, nullptr, idle);
    for (auto tap = job.out.begin(); tap != job.out.end();) {
      const Index row = tap->row;
      Z sum{Z::all(0), Z::all(0)};
      for (; tap != job.out.end() && tap->row == row; ++tap) {
        sum = sum + Z::load(job.work + job.fft.row_of[tap->entry] * Z::kReals) * factor(*tap);
      }
      store_pairs(sum, panel[row], cell, cells);
    }
  }
}

template <class Real>
void filter_spectrum(const VectorFft<Real>& fft, const Real* split, Real* result) {
  transform<1, Real>(fft, split, nullptr, result, {});
}

template <class Real>
FftKernels<Real> kernels() {
  return {Lanes<Real>::kCount, panel_fft<Real>, filter_spectrum<Real>, synthesize_ring<Real>,
          analyze_ring<Real>};
}

SAGITTA_IN_BOTH_PRECISIONS(kernels);

}  // namespace
}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sagitta {

SAGITTA_EXPORT(kernels);

template <class Real>
FftKernels<Real> fft_kernels() {
  return SAGITTA_DISPATCH(kernels, Real)();
}

template FftKernels<double> fft_kernels();
template FftKernels<float> fft_kernels();

}  // namespace sagitta
#endif
