#pragma once

#include <complex>

#include "support/fftw.hpp"

namespace sagitta {

/// The real FFT of one ring length L, unnormalised both ways. The spectrum has L / 2 + 1 entries.
/// Spectra and scratch space must be aligned as a Buffer is; values may lie anywhere.
template <class Real>
class RingFft {
 public:
  using Complex = std::complex<Real>;

  explicit RingFft(Index length);

  /// Destroys the spectrum.
  void synthesize(Complex* spectrum, Real* values, Index stride, Real* scratch) const;
  void analyze(const Real* values, Index stride, Complex* spectrum, Real* scratch) const;

  Index scratch_size() const { return length_; }

 private:
  Index length_;
  FftwPlan to_values_;
  FftwPlan to_spectrum_;
};

}  // namespace sagitta
