#pragma once

#include <complex>
#include <vector>

#include "support/buffer.hpp"

namespace sagitta {

// Complex arrays here are *split*: `lanes` real parts, then as many imaginary parts, and so on.

/// A cyclic convolution's FFT, of length lanes^2 times the radices. Seen as rows of one vector
/// each, the data goes through decimation in frequency down to squares of lanes by lanes, whose
/// last two steps stay in registers. The way back undoes the same steps, so nothing is ever
/// reordered.
template <class Real>
struct ConvolutionFft {
  struct Step {
    int radix;
    Index rows;                                ///< of each part that it makes
    std::vector<std::complex<Real>> twiddles;  ///< radix - 1 for each row
  };

  Index length = 0;
  std::vector<Step> steps;
  Buffer<Real> lane_twiddles;  ///< split
};

/// The tables of a real DFT of length 2 half. With c(k) = exp(i pi k^2 / half), the complex DFT of
/// length `half` behind it is c times the convolution of c z with the conjugate of c.
template <class Real>
struct ChirpTables {
  Index half = 0;
  const ConvolutionFft<Real>* fft = nullptr;
  Buffer<Real> chirp;   ///< split, and zero from `half` to the end of its last vector
  Buffer<Real> filter;  ///< the convolution's spectrum
  /// exp(i pi k / half): split for the first vector, and then for the first k of each vector.
  Buffer<Real> turns;
};

/// One target's kernels. Tables are laid out for its lanes. `work` holds fft->length split numbers.
template <class Real>
struct ChirpKernels {
  Index lanes;
  void (*spectrum)(const ConvolutionFft<Real>& fft, Real* data);
  void (*synthesize)(const ChirpTables<Real>& tables, const std::complex<Real>* spectrum,
                     Real* values, Real* work);
  void (*analyze)(const ChirpTables<Real>& tables, const Real* values, Index orders,
                  std::complex<Real>* spectrum, Real* work);
};

template <class Real>
ChirpKernels<Real> chirp_kernels();

}  // namespace sagitta
