#pragma once

#include <mpi.h>

#include <complex>
#include <memory>
#include <span>
#include <vector>

#include "sagitta/sphere.hpp"

namespace sagitta {

/// Synthesis at scattered points, by the bivariate Fourier series and a non-uniform FFT.
///
/// Each rank gives its own points, anywhere on the sphere, and its values array holds those. The
/// spectral arrays are as a BasicSpherePlan's. The constructor, and every function that takes
/// arrays, is collective.
template <class Real>
class BasicPointPlan {
 public:
  using Complex = std::complex<Real>;

  /// `tolerance` bounds the relative error in the root mean square; 0 asks for the least that Real
  /// allows. A layout may list orders, but no points.
  BasicPointPlan(std::span<const Location> points, Index truncation, MPI_Comm comm,
                 double tolerance = 0, const Options& options = {}, const Layout& layout = {});
  BasicPointPlan(BasicPointPlan&&) noexcept;
  BasicPointPlan& operator=(BasicPointPlan&&) noexcept;
  ~BasicPointPlan();

  /// Scalars, and winds or spin pairs. On a pole, east and north are those of the point's meridian.
  void synthesize(const SpectralSet<const Real>& spectral, const ValuesSet<Real>& values,
                  StageSeconds* seconds = nullptr) const;
  /// Under the inner products of BasicSpherePlan. Its bits are the same however the ranks divide
  /// one list of points in their order.
  void synthesize_adjoint(const ValuesSet<const Real>& values, const SpectralSet<Real>& spectral,
                          StageSeconds* seconds = nullptr) const;

  Fields<Complex> make_spectral(Index fields) const { return {fields, spectral_size()}; }
  Fields<Real> make_values(Index fields) const { return {fields, values_size()}; }

  std::span<const Index> orders() const;
  Index spectral_size() const;
  Index values_size() const;
  Index truncation() const;
  /// Of tables on this rank.
  Index bytes() const;

 private:
  struct Impl;
  Impl& impl() const;

  std::unique_ptr<Impl> impl_;
};

using PointPlan = BasicPointPlan<double>;
using FloatPointPlan = BasicPointPlan<float>;

}  // namespace sagitta
