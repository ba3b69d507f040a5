#include "fft/fft_kernels.hpp"

#include "kernels/targets.hpp"
#include "support/range.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fft/fft_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "fft/row_fft-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {
namespace {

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

/// With k = row width + column, a = x(k) and b = conj x(half - k): a + b + i exp(i pi k / half)
/// (a - b). It turns the spectrum of a real ring into that of its even points plus i times its odd
/// ones.
template <class Real>
struct Packing {
  using Z = Lanes<Real>;

  Packing(const RealDftTables<Real>& tables, const Real* entries)
      : x(entries),
        half(tables.half),
        width(tables.width),
        first_turns(tables.first_turns.data()),
        row_turns(reinterpret_cast<const Real*>(tables.row_turns.data())) {}

  HWY_INLINE Z operator()(Index row, Index column) const {
    const typename Z::Tag d;
    const Index k = row * width + column;
    const Z a = load_pairs(x, k, half + 1);
    const Z mirror = load_pairs(x, half - k - (Z::kCount - 1), half + 1);
    const Z b{hn::Reverse(d, mirror.re), hn::Neg(hn::Reverse(d, mirror.im))};
    const Z turn = Z::load(first_turns + 2 * column) * Z::broadcast(row_turns + 2 * row);
    return (a + b).plus_i(turn * (a - b));
  }

  const Real* x;
  Index half;
  Index width;
  const Real* first_turns;
  const Real* row_turns;
};

// These three make the complex DFT with the sign +, from source(row, column) to `result`,
// interleaved.

template <class Real, class Source>
HWY_INLINE void by_plane(const RealDftTables<Real>& tables, const Source& source, Real* result,
                         Real* work, const Prefetcher& upcoming) {
  using Z = Lanes<Real>;
  const auto& [down, across, twiddles] = tables.plane;
  const Index half = tables.half;
  const Index height = ssize(down.row_of);
  const Index width = tables.width;
  const Index band = round_up(width, Z::kCount) * Z::kReals;
  Real* const bands = work + height * Z::kReals;
  const Index passes = std::max<Index>(ssize(down.steps) + ssize(across.steps), 1);
  Pace pace{upcoming, ceil_div(16 * Z::kCount * upcoming.lines(), passes * half)};
  const Real* twiddle = twiddles.data();
  for (Index column = 0; column < width; column += Z::kCount) {
    for (Index row = 0; row < height; ++row)
      source(row, column).swapped().store(work + row * Z::kReals);
    row_ffts<Real>(down.steps, 1, work, nullptr, pace);
    Real* to = bands + column * Z::kReals;
    for (Index k = 0; k < height; k += Z::kCount, to += band, twiddle += Z::kCount * Z::kReals) {
      Z x[Z::kCount];
#pragma GCC unroll 16
      for (int n = 0; n < Z::kCount; ++n) {
        x[n] = Z::load(work + down.row_of[std::min(k + n, height - 1)] * Z::kReals) *
               Z::load(twiddle + n * Z::kReals);
      }
      transpose(x);
#pragma GCC unroll 16
      for (int n = 0; n < Z::kCount; ++n) x[n].store(to + n * Z::kReals);
    }
  }
  // The last band goes first, since the others overwrite what its spare lanes leave.
  for (Index k = (height - 1) / Z::kCount * Z::kCount; k >= 0; k -= Z::kCount) {
    Real* const rows = bands + k / Z::kCount * band;
    row_ffts<Real>(across.steps, 1, rows, nullptr, pace);
    const Index* row_of = across.row_of.data();
    for (Index first = k; first < half; first += height) {
      store_pairs(Z::load(rows + *row_of++ * Z::kReals).swapped(), result, first, half);
    }
  }
}

template <class Real, class Source>
HWY_INLINE void by_one_fft(const RealDftTables<Real>& tables, const Source& source, Real* result,
                           Real* work, const Prefetcher& upcoming) {
  using Z = Lanes<Real>;
  const VectorFft<Real>& fft = *tables.fft;
  const Index vectors = tables.half / Z::kCount;
  Real* const split = work + 2 * fft.length;
  for (Index v = 0; v < vectors; ++v) source(v, 0).swapped().store(split + v * Z::kReals);
  transform<1, Real>(fft, split, nullptr, work, upcoming);
  for (Index v = 0; v < vectors; ++v) {
    store_pairs(Z::load(work + fft.rest.row_of[v] * Z::kReals).swapped(), result, v * Z::kCount,
                vectors * Z::kCount);
  }
}

template <class Real, class Source>
HWY_INLINE void by_convolution(const RealDftTables<Real>& tables, const Source& source,
                               Real* result, Real* work, const Prefetcher& upcoming) {
  using Z = Lanes<Real>;
  const VectorFft<Real>& fft = *tables.fft;
  const Index half = tables.half;
  Real* const rows = work;
  Real* const split = work + 2 * fft.length;
  const Real* chirp = tables.chirp.data();
  Index k = 0;
  for (; k < half; k += Z::kCount) {
    (source(k / Z::kCount, 0) * Z::load(chirp + 2 * k)).store(split + 2 * k);
  }
  for (; k < fft.length / std::min(2, Z::kCount); k += Z::kCount) {
    Z{Z::all(0), Z::all(0)}.store(split + 2 * k);
  }
  transform<2>(fft, split, tables.filter.data(), rows, upcoming);
  out_of_lanes(fft, rows, split);
  for (k = 0; k < half; k += Z::kCount) {
    store_pairs(Z::load(split + 2 * k) * Z::load(chirp + 2 * k), result, k, half);
  }
}

template <class Real, class Source>
HWY_INLINE void complex_dft(const RealDftTables<Real>& tables, const Source source, Real* result,
                            Real* work, const Prefetcher& upcoming) {
  if (tables.fft == nullptr) return by_plane(tables, source, result, work, upcoming);
  if (tables.fft->length == tables.half) return by_one_fft(tables, source, result, work, upcoming);
  by_convolution(tables, source, result, work, upcoming);
}

template <class Real>
void synthesize_ring(const RealDftTables<Real>& tables, const std::complex<Real>* spectrum,
                     Real* values, Real* work, const Prefetcher& upcoming) {
  complex_dft(tables, Packing(tables, reinterpret_cast<const Real*>(spectrum)), values, work,
              upcoming);
}

template <class Real>
void analyze_ring(const RealDftTables<Real>& tables, const Real* values, Index orders,
                  std::complex<Real>* spectrum, Real* work, const Prefetcher& upcoming) {
  const Index half = tables.half;
  const Index width = tables.width;
  Real* const z = work + tables.work;
  const auto source = [=](Index row, Index column) HWY_ATTR {
    return load_pairs(values, row * width + column, half).conjugate();
  };
  complex_dft(tables, source, z, work, upcoming);
  std::copy_n(z, 2, z + 2 * half);
  const Packing packing(tables, z);
  for (Index row = 0, column = 0; row * width + column < orders;) {
    store_pairs(packing(row, column).conjugate().scaled(0.5), reinterpret_cast<Real*>(spectrum),
                row * width + column, orders);
    column += Lanes<Real>::kCount;
    if (column < width) continue;
    column = 0;
    ++row;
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
