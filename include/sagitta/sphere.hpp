#pragma once

#include <mpi.h>

#include <complex>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "sagitta/fields.hpp"
#include "sagitta/grid.hpp"
#include "sagitta/groups.hpp"
#include "sagitta/layout.hpp"
#include "sagitta/options.hpp"
#include "sagitta/types.hpp"

namespace sagitta {

/// Of a field on the whole grid. The mean has the grid's weights. A NaN in the field makes all NaN.
struct GridNorms {
  double mean = 0;
  double minimum = 0;
  double maximum = 0;
};

/// When least squares stop, for each field by itself.
struct Stopping {
  /// The size of the gradient, relative to that of the data: about the error of the coefficients,
  /// where the grid resolves them. With 0 it goes on to what rounding allows.
  double tolerance = 0;
  int iterations = 100;
};

/// How least squares have ended, for a scalar, a wind or a spin pair.
struct Fit {
  /// The root mean square of what the series leaves of the data, relative to theirs.
  double residual = 0;
  int iterations = 0;
  /// False if the field is not finite, or the iterations have run out.
  bool converged = true;
};

/// In degrees. A field is turned about the fixed z axis by psi, then about y by theta, and then
/// about z by phi.
struct EulerAngles {
  double psi = 0;
  double theta = 0;
  double phi = 0;

  EulerAngles inverse() const { return {-phi, -theta, -psi}; }
};

/// Spherical harmonic transforms between a triangular truncation T and a grid:
///
///     f = sum_n X(n,0) P(n,0) + 2 Re sum_{m>0} sum_{n>=m} X(n,m) P(n,m)(sin lat) exp(i m lon),
///
/// where the mean of P^2 is 1 and there is no Condon-Shortley phase, as in GRIB. Im X(n,0) is
/// ignored on input, and zero on output.
///
/// A rank's *spectral* array, (fields, spectral_size()), holds X(m,m) ... X(T,m) for each of its
/// orders in turn. Its *values* array, (fields, values_size()), holds its points. Either may be
/// empty. The constructor, and every function that takes arrays, is collective.
///
/// Real is double or float.
template <class Real>
class BasicSpherePlan {
 public:
  using Complex = std::complex<Real>;
  using ToValues = FieldGroup<const Real, Real>;
  using ToSpectral = FieldGroup<Real, const Real>;

  /// The plan works on its own duplicate of `comm`. MPI_COMM_SELF serves even if MPI is not
  /// running, and the plan then never calls it.
  BasicSpherePlan(const Grid& grid, Index truncation, MPI_Comm comm, const Options& options = {},
                  const Layout& layout = {});
  BasicSpherePlan(BasicSpherePlan&&) noexcept;
  BasicSpherePlan& operator=(BasicSpherePlan&&) noexcept;
  ~BasicSpherePlan();

  /// @name Transforms
  /// Each adds its times to `seconds`, if given.
  /// @{

  void synthesize(SpectralView<const Real> spectral, ValuesView<Real> values,
                  StageSeconds* seconds = nullptr) const {
    synthesize({.scalars = spectral}, {.scalars = values}, seconds);
  }
  /// Needs T <= grid().max_truncation().
  void analyze(ValuesView<const Real> values, SpectralView<Real> spectral,
               StageSeconds* seconds = nullptr) const {
    analyze({.scalars = values}, {.scalars = spectral}, seconds);
  }

  /// Scalars, winds and derivatives in one exchange. A missing vorticity or divergence is zero.
  void synthesize(const SpectralSet<const Real>& spectral, const ValuesSet<Real>& values,
                  StageSeconds* seconds = nullptr) const;
  /// Takes no derivatives.
  void analyze(const ValuesSet<const Real>& values, const SpectralSet<Real>& spectral,
               StageSeconds* seconds = nullptr) const;

  /// The adjoints, which overwrite their outputs. The inner product is the plain sum on the grid,
  /// and sum X(n,0) Y(n,0) + 2 Re sum_{m>0} X(n,m) conj Y(n,m) on coefficients.
  void synthesize_adjoint(const ValuesSet<const Real>& values, const SpectralSet<Real>& spectral,
                          StageSeconds* seconds = nullptr) const;
  void analyze_adjoint(const SpectralSet<const Real>& spectral, const ValuesSet<Real>& values,
                       StageSeconds* seconds = nullptr) const;

  /// The coefficients whose synthesis is nearest to the values, in the grid's weights, by conjugate
  /// gradients. A grid that covers only a part of the sphere takes any truncation. Every rank gets
  /// the fit of each scalar, and then of each wind or spin pair.
  std::vector<Fit> least_squares(const ValuesSet<const Real>& values,
                                 const SpectralSet<Real>& spectral,
                                 const Stopping& stopping = {}) const;
  /// The adjoint of the exact solution, by the same iteration.
  std::vector<Fit> least_squares_adjoint(const SpectralSet<const Real>& spectral,
                                         const ValuesSet<Real>& values,
                                         const Stopping& stopping = {}) const;

  /// The four transforms, for any number of groups of arrays in one exchange. A hook needs one
  /// field set or spread fields, and takes all fields through the exchange in one batch.
  void synthesize_groups(std::span<const ToValues> groups, const OrderHook<Real>& hook = {},
                         StageSeconds* seconds = nullptr) const;
  void analyze_groups(std::span<const ToSpectral> groups, StageSeconds* seconds = nullptr) const;
  /// With `add`, the result is added to the spectral arrays.
  void synthesize_adjoint_groups(std::span<const ToSpectral> groups, bool add = false,
                                 StageSeconds* seconds = nullptr) const;
  void analyze_adjoint_groups(std::span<const ToValues> groups,
                              StageSeconds* seconds = nullptr) const;

  /// Complex fields, f = sum_n sum_{|m|<=n} X(n,m) P(n,|m|) exp(i m lon). `positive` holds X(n,m)
  /// and `negative` X(n,-m), where order 0 is ignored on input and zero on output. `values` is
  /// complex, of shape (fields, values_size()).
  void synthesize_complex(SpectralView<const Real> positive, SpectralView<const Real> negative,
                          SpectralView<Real> values) const;
  void analyze_complex(SpectralView<const Real> values, SpectralView<Real> positive,
                       SpectralView<Real> negative) const;

  /// The bivariate Fourier series: for each of this rank's orders, C(0,m) ... C(T,m) in
  ///
  ///     sum_n X(n,m) P(n,m)(cos t) = sum_k C(k,m) cos(k t)  for even m,
  ///                                  sum_k C(k,m) sin(k t)  for odd m.
  ///
  /// `fourier` has the shape (fields, fourier_size()).
  void to_fourier(SpectralView<const Real> spectral, SpectralView<Real> fourier) const;
  /// Inverts `to_fourier`, and projects any other series orthogonally on the sphere.
  void from_fourier(SpectralView<const Real> fourier, SpectralView<Real> spectral) const;
  /// Their adjoints. Fourier series have the inner product of coefficients.
  void to_fourier_adjoint(SpectralView<const Real> fourier, SpectralView<Real> spectral) const;
  void from_fourier_adjoint(SpectralView<const Real> spectral, SpectralView<Real> fourier) const;

  /// @}
  /// @name Operators on spectral arrays
  /// `out` may be the same array as `in`.
  /// @{

  /// Multiplies degree n by factors[n], for n = 0 ... T.
  void filter(std::span<const double> factors, SpectralView<const Real> in,
              SpectralView<Real> out) const;
  void laplacian(SpectralView<const Real> in, SpectralView<Real> out) const;
  /// With the mean 0. It gives the stream function of a vorticity, and the velocity potential of a
  /// divergence.
  void inverse_laplacian(SpectralView<const Real> in, SpectralView<Real> out) const;
  /// Solves out - c Laplacian(out) = in.
  void solve_helmholtz(double c, SpectralView<const Real> in, SpectralView<Real> out) const;
  /// The coefficients of healpy, ducc0 and SHTns are (-1)^m sqrt(4 pi) X(n,m).
  void to_orthonormal(SpectralView<const Real> in, SpectralView<Real> out) const;
  void from_orthonormal(SpectralView<const Real> in, SpectralView<Real> out) const;

  /// The coefficients of the turned field. The inverse angles give the adjoint. It needs all
  /// orders. Vorticity, divergence, E and B turn as scalars do.
  void rotate(const EulerAngles& angles, SpectralView<const Real> in, SpectralView<Real> out) const;

  /// Cuts or pads `in` to the truncation and the layout of another plan on the same ranks. The two
  /// arrays must not overlap. `out` has the shape (fields, target.spectral_size()).
  void change_truncation(SpectralView<const Real> in, const BasicSpherePlan& target,
                         SpectralView<Real> out) const;

  /// Each degree's part of the mean square, (fields, T + 1), and each field's root mean square.
  /// Every rank gets all of them, with bits that do not depend on the ranks. `owners` is as in
  /// FieldGroup.
  Fields<double> power_spectra(SpectralView<const Real> spectral,
                               std::span<const int> owners = {}) const;
  std::vector<double> norms(SpectralView<const Real> spectral,
                            std::span<const int> owners = {}) const;
  /// The same holds for these.
  std::vector<GridNorms> grid_norms(ValuesView<const Real> values) const;

  /// @}
  /// @name Scattering and gathering
  /// Between whole fields on the rank `root` and every rank's part. Other ranks' `whole` is
  /// ignored. A whole spectral field has X(n,m) at m (2T + 1 - m) / 2 + n.
  /// @{

  void scatter(SpectralView<const Real> whole, SpectralView<Real> part, int root = 0) const;
  void scatter(ValuesView<const Real> whole, ValuesView<Real> part, int root = 0) const;
  void gather(SpectralView<const Real> part, SpectralView<Real> whole, int root = 0) const;
  void gather(ValuesView<const Real> part, ValuesView<Real> whole, int root = 0) const;

  /// With a root for each field.
  void scatter(SpectralView<const Real> whole, SpectralView<Real> part,
               const Routing& routing) const;
  void scatter(ValuesView<const Real> whole, ValuesView<Real> part, const Routing& routing) const;
  void gather(SpectralView<const Real> part, SpectralView<Real> whole,
              const Routing& routing) const;
  void gather(ValuesView<const Real> part, ValuesView<Real> whole, const Routing& routing) const;

  /// @}

  Fields<Complex> make_spectral(Index fields) const { return {fields, spectral_size()}; }
  Fields<Complex> make_fourier(Index fields) const { return {fields, fourier_size()}; }
  Fields<Real> make_values(Index fields) const { return {fields, values_size()}; }

  /// This rank's orders and points, as its arrays hold them, and the rings that it has points of.
  /// Unless a Layout says otherwise, a rank's orders ascend, but need not be consecutive; and
  /// ranks hold whole rings, in rank order.
  std::span<const Index> orders() const;
  std::span<const IndexRun> points() const;
  std::span<const Index> rings() const;

  Index spectral_size() const;
  Index fourier_size() const;
  Index values_size() const;

  const Grid& grid() const;
  Index truncation() const;
  /// The options in force, with every automatic choice made. Within a parallel region in which
  /// OpenMP nests no other, `threads` is 1.
  const Options& options() const;
  /// Bytes of tables on this rank. One that a node's ranks share counts on one of them. FFTW's own
  /// tables and a call's buffers are not counted.
  Index bytes() const;
  /// Flops of one field's synthesis on this rank, for the stages whose arithmetic is counted. A
  /// ring of L points counts as 2.5 L log2 L. A lazy plan has neither bytes nor flops until its
  /// first transform.
  std::map<std::string, double> flops() const;

 private:
  struct Impl;
  Impl& impl() const;

  std::unique_ptr<Impl> impl_;
};

using SpherePlan = BasicSpherePlan<double>;
using FloatSpherePlan = BasicSpherePlan<float>;

/// A report for people on the plan that `ranks` ranks would make: its tree, arrows, rank groups,
/// memory and flops, as the cost model predicts them. It builds nothing and does not call MPI.
template <class Real = double>
std::string describe_plan(const Grid& grid, Index truncation, int ranks,
                          const Options& options = {});

/// The orders and the points that such a plan would give each rank, if no Layout said otherwise. It
/// builds nothing and does not call MPI.
template <class Real = double>
std::vector<Layout> plan_layouts(const Grid& grid, Index truncation, int ranks,
                                 const Options& options = {});

}  // namespace sagitta
