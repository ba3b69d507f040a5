#pragma once

#include <complex>
#include <map>
#include <span>

#include "fft/fftw.hpp"
#include "fft/real_dft.hpp"
#include "sagitta/fields.hpp"
#include "support/range.hpp"

namespace sagitta {

/// One ring of one field.
template <class Real>
struct RingValues {
  ValuesView<Real> array;
  Index field;
  Range points;
};

/// The real Fourier series on rings of some lengths, unnormalised both ways, each by FFTW or by
/// RealDft. A spectrum holds the orders up to `highest`, which may pass the Nyquist limit, and has
/// room for those up to that limit too. It and the scratch space must be aligned as a Buffer is.
template <class Real>
class RingFfts {
 public:
  using Complex = std::complex<Real>;

  RingFfts(std::span<const Index> lengths, int threads);

  /// Destroys the spectrum.
  void synthesize(Complex* spectrum, Index highest, const RingValues<Real>& values, Real* scratch,
                  Prefetcher upcoming) const;
  void analyze(const RingValues<const Real>& values, Index highest, Complex* spectrum,
               Real* scratch, const Prefetcher& upcoming) const;

  Index scratch_size() const { return longest_ + work_size_; }
  Index bytes() const { return bytes_; }

 private:
  struct Method {
    typename Fftw<Real>::Plan to_values;
    typename Fftw<Real>::Plan to_spectrum;
    RealDftTables<Real> own;  ///< used if there are no plans

    /// Whether it can work on the caller's values where they are.
    bool suits(std::span<const Real> values) const;
  };

  RealDft<Real> dft_;
  std::map<Index, Method> methods_;
  Index longest_ = 0;
  Index work_size_ = 0;
  Index bytes_ = 0;
};

/// The size of RealDft's tables for these lengths, near enough for a prediction.
double ring_fft_bytes(std::span<const Index> lengths, Index real_bytes);

}  // namespace sagitta
