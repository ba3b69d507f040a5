#include "sphere/ring_fft.hpp"

#include "support/buffer.hpp"

namespace sagitta {
namespace {

/// A plan runs on other arrays only if they are aligned like its own.
bool suits_plan(const double* values, Index stride) {
  return stride == 1 && fftw_alignment_of(const_cast<double*>(values)) == 0;
}

}  // namespace

template <class Real>
RingFft<Real>::RingFft(Index length) : length_(length) {
  prepare_fftw();
  const Buffer<Real> values(length);
  const Buffer<fftw_complex> spectrum(length / 2 + 1);
  const auto n = static_cast<int>(length);
  to_values_.reset(fftw_plan_dft_c2r_1d(n, spectrum.data(), values.data(), FFTW_ESTIMATE));
  to_spectrum_.reset(fftw_plan_dft_r2c_1d(n, values.data(), spectrum.data(), FFTW_ESTIMATE));
}

template <class Real>
void RingFft<Real>::synthesize(Complex* spectrum, Real* values, Index stride, Real* scratch) const {
  const bool in_place = suits_plan(values, stride);
  fftw_execute_dft_c2r(to_values_.get(), reinterpret_cast<fftw_complex*>(spectrum),
                       in_place ? values : scratch);
  for (Index i = 0; i < length_ && !in_place; ++i) values[i * stride] = scratch[i];
}

template <class Real>
void RingFft<Real>::analyze(const Real* values, Index stride, Complex* spectrum,
                            Real* scratch) const {
  const bool in_place = suits_plan(values, stride);
  for (Index i = 0; i < length_ && !in_place; ++i) scratch[i] = values[i * stride];
  // An out-of-place r2c plan leaves its input as it is.
  fftw_execute_dft_r2c(to_spectrum_.get(), in_place ? const_cast<Real*>(values) : scratch,
                       reinterpret_cast<fftw_complex*>(spectrum));
}

template class RingFft<double>;

}  // namespace sagitta
