#pragma once

#include <functional>
#include <map>
#include <span>

#include "fft/fft_kernels.hpp"
#include "sagitta/options.hpp"

namespace sagitta {

/// The real Fourier series on rings of some lengths, one in each SIMD lane, unnormalised both ways.
/// A spectrum may have orders beyond the Nyquist limit, and needs room for one more than it has.
/// The points lie in `work`, from where the kernels take them to rows.
template <class Real>
class RingFfts {
 public:
  struct Ring : RealDft<Real> {
    Table table;  ///< of its places and turns
    /// With FFTW as the back end, which takes one lane after another.
    std::function<void(std::complex<Real>*, Real*)> to_values;
    std::function<void(Real*, std::complex<Real>*)> to_spectrum;
  };

  RingFfts(std::span<const Index> lengths, Fft back_end, const TableMaker& make_tables);

  const FftKernels<Real>& kernels() const { return kernels_; }
  const Ring& ring(Index points) const { return rings_.at(points); }

  /// Destroys the spectrum. Both bring `upcoming` into cache meanwhile.
  void synthesize(const Ring& ring, Real* spectrum, Index orders, Real* work,
                  const LineList& upcoming) const;
  /// Gives twice the sums.
  void analyze(const Ring& ring, Real* work, Index orders, Real* spectrum,
               const LineList& upcoming) const;

  /// In reals.
  Index work_size() const { return work_size_; }
  Index bytes() const { return bytes_; }
  void list(Tables& tables);

 private:
  FftKernels<Real> kernels_ = fft_kernels<Real>();
  DftPlanner<Real> planner_;
  std::map<Index, Ring> rings_;
  Index work_size_ = 0;
  Index bytes_ = 0;
};

/// Throws if the options ask for a part of FFTW that this build is without.
void require_back_ends(const Options& options);

/// The size of our tables for these lengths, near enough for a prediction.
double ring_fft_bytes(std::span<const Index> lengths, Index real_bytes);

}  // namespace sagitta
