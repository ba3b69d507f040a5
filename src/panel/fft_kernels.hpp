#pragma once

#include <complex>
#include <vector>

#include "panel/prefetch.hpp"
#include "support/buffer.hpp"

namespace sagitta {

// Complex arrays here are *split*: `lanes` real parts, then as many imaginary parts, and so on.

/// A complex FFT whose length is a multiple of lanes^2, by decimation in frequency. The first step
/// has the radix `lanes`, and turns its outputs into the lanes. That leaves one FFT in each lane,
/// down rows of one vector each.
template <class Real>
struct VectorFft {
  struct Step {
    int radix;
    Index rows;                                ///< of each part that it makes
    std::vector<std::complex<Real>> twiddles;  ///< radix - 1 for each row
  };

  Index length = 0;
  Buffer<Real> first_twiddles;  ///< split
  std::vector<Step> steps;
  std::vector<Index> row_of;  ///< each vector of frequencies, at the end
};

/// The tables of a real DFT of length 2 half, behind which is a complex one of length `half`.
///
/// Unless the FFT has that length, it convolves (Bluestein): with c(k) = exp(i pi k^2 / half), the
/// DFT of z is c times the convolution of c z with the conjugate of c.
template <class Real>
struct RealDftTables {
  Index half = 0;
  const VectorFft<Real>* fft = nullptr;
  /// exp(i pi k / half): split for the first vector, and then for the first k of each vector.
  Buffer<Real> turns;
  Buffer<Real> chirp;   ///< split, and zero from `half` to the end of its last vector
  Buffer<Real> filter;  ///< the convolution's spectrum, as the FFT leaves it
};

/// One target's kernels. Tables are laid out for its lanes. `work` holds twice fft->length complex
/// numbers, and one more.
template <class Real>
struct FftKernels {
  Index lanes;
  void (*spectrum)(const VectorFft<Real>& fft, const Real* split, Real* result);
  void (*synthesize)(const RealDftTables<Real>& tables, const std::complex<Real>* spectrum,
                     Real* values, Real* work, const Prefetcher& upcoming);
  void (*analyze)(const RealDftTables<Real>& tables, const Real* values, Index orders,
                  std::complex<Real>* spectrum, Real* work, const Prefetcher& upcoming);
};

template <class Real>
FftKernels<Real> fft_kernels();

}  // namespace sagitta
