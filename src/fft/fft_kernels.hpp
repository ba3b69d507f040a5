#pragma once

#include <complex>
#include <vector>

#include "kernels/panel.hpp"
#include "kernels/prefetch.hpp"

namespace sagitta {

// Complex arrays here are *split*: `lanes` real parts, then as many imaginary parts, and so on.

inline constexpr Index kLargestRadix = 330;

/// One complex FFT in each lane, down rows of one vector each, by decimation in frequency.
template <class Real>
struct RowFft {
  struct Step {
    int radix;
    Index rows;                                ///< of each part that it makes
    std::vector<std::complex<Real>> twiddles;  ///< radix - 1 for each row
    /// For a prime radix above 5 with the primitive root g: g^u, and exp(2 pi i g^u / radix).
    std::vector<int> powers = {};
    std::vector<std::complex<Real>> roots = {};
  };

  RowFft() = default;
  /// `rows` has no prime factor above kLargestRadix.
  explicit RowFft(Index rows);

  std::vector<Step> steps;
  std::vector<Index> row_of;  ///< each frequency, at the end
};

/// A single FFT whose length is a multiple of lanes^2. Its first step has the radix `lanes`, and
/// turns its outputs into the lanes.
template <class Real>
struct VectorFft {
  Index length = 0;
  Buffer<Real> first_twiddles;  ///< split
  RowFft<Real> rest;
};

/// Links a panel's row to an entry of an FFT.
template <class Real>
struct Tap {
  Index row;
  Index entry;
  std::complex<Real> factor;
};

/// An FFT down a panel, in place, with each pair of columns as one complex series. Entries are sums
/// over the taps `in`, and rows become sums over the taps `out`, which are sorted by row.
template <class Real>
struct PanelFft {
  const RowFft<Real>& fft;
  std::span<const Tap<Real>> in;
  std::span<const Tap<Real>> out;
  Panel<Real> panel;
  Real* work;  ///< 2 kLine for each entry, aligned as a Buffer is
};

/// A single FFT whose entries are the rows of a plane. FFTs go down its columns, and after twiddles
/// and a transpose, across. The other direction always lies in the lanes.
template <class Real>
struct PlaneFft {
  RowFft<Real> down;
  RowFft<Real> across;
  Buffer<Real>
      twiddles;  ///< split, for each vector of columns, with rows up to a multiple of lanes
};

/// The tables of a real DFT of length 2 half, behind which is a complex one of length `half`.
///
/// That is the plane's FFT if there is no other. An `fft` that is longer convolves (Bluestein):
/// with c(k) = exp(i pi k^2 / half), the DFT of z is c times the convolution of c z with the
/// conjugate of c.
template <class Real>
struct RealDftTables {
  Index half = 0;
  /// The entries are visited in rows of this width.
  Index width = 0;
  /// exp(i pi k / half): split for the first row, and whole for the first k of each row.
  Buffer<Real> first_turns;
  Buffer<std::complex<Real>> row_turns;

  PlaneFft<Real> plane;

  const VectorFft<Real>* fft = nullptr;
  Buffer<Real> chirp;   ///< split, and zero from `half` to the end of its last vector
  Buffer<Real> filter;  ///< the convolution's spectrum, as the FFT leaves it

  /// Work space is twice this many reals and two more. Its second part may take the DFT's result.
  Index work = 0;
};

/// One target's kernels. Tables are laid out for its lanes.
template <class Real>
struct FftKernels {
  Index lanes;
  void (*on_panel)(const PanelFft<Real>& job);
  void (*spectrum)(const VectorFft<Real>& fft, const Real* split, Real* result);
  void (*synthesize)(const RealDftTables<Real>& tables, const std::complex<Real>* spectrum,
                     Real* values, Real* work, const Prefetcher& upcoming);
  void (*analyze)(const RealDftTables<Real>& tables, const Real* values, Index orders,
                  std::complex<Real>* spectrum, Real* work, const Prefetcher& upcoming);
};

template <class Real>
FftKernels<Real> fft_kernels();

}  // namespace sagitta
