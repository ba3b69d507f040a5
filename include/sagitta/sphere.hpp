#pragma once

#include <mpi.h>

#include <complex>
#include <map>
#include <memory>
#include <span>
#include <string>

#include "sagitta/fields.hpp"
#include "sagitta/grid.hpp"
#include "sagitta/options.hpp"
#include "sagitta/types.hpp"

namespace sagitta {

/// Seconds that this rank spent in each stage, by the stage's name.
using StageSeconds = std::map<std::string, double>;

/// Spherical harmonic transforms between a triangular truncation T and a grid:
///
///   f = sum_n X(n,0) P(n,0) + 2 Re sum_{m>0} sum_{n>=m} X(n,m) P(n,m)(sin lat) exp(i m lon),
///
/// where the mean of P^2 is 1 and there is no Condon-Shortley phase, as in GRIB.
///
/// A rank's *spectral* array holds X(m,m) ... X(T,m) for each of its orders in turn. Its *values*
/// array holds the points of each of its rings in turn. Either may be empty.
///
/// Real is double or float.
template <class Real>
class BasicSpherePlan {
 public:
  using Complex = std::complex<Real>;

  /// Collective. The plan works on its own duplicate of `comm`.
  BasicSpherePlan(const Grid& grid, Index truncation, MPI_Comm comm, const Options& options = {});
  BasicSpherePlan(BasicSpherePlan&&) noexcept;
  BasicSpherePlan& operator=(BasicSpherePlan&&) noexcept;
  ~BasicSpherePlan();

  /// Collective. Im X(n,0) is ignored. The call adds its times to `seconds`, if given.
  void synthesize(FieldsView<const Complex> spectral,  // (fields, spectral_size())
                  FieldsView<Real> values,             // (fields, values_size())
                  StageSeconds* seconds = nullptr) const;

  /// Collective. Needs T <= grid().max_truncation(). Im X(n,0) comes out as zero.
  void analyze(FieldsView<const Real> values,  // (fields, values_size())
               FieldsView<Complex> spectral,   // (fields, spectral_size())
               StageSeconds* seconds = nullptr) const;

  /// Collective. The bivariate Fourier series: for each of this rank's orders, C(0,m) ... C(T,m) in
  ///
  ///   sum_n X(n,m) P(n,m)(cos t) = sum_k C(k,m) cos(k t)  for even m,
  ///                                sum_k C(k,m) sin(k t)  for odd m.
  void to_fourier(FieldsView<const Complex> spectral,  // (fields, spectral_size())
                  FieldsView<Complex> fourier) const;  // (fields, fourier_size())

  /// Collective. Inverts `to_fourier`, and projects any other series orthogonally on the sphere.
  void from_fourier(FieldsView<const Complex> fourier,    // (fields, fourier_size())
                    FieldsView<Complex> spectral) const;  // (fields, spectral_size())

  Fields<Complex> make_spectral(Index fields) const { return {fields, spectral_size()}; }
  Fields<Complex> make_fourier(Index fields) const { return {fields, fourier_size()}; }
  Fields<Real> make_values(Index fields) const { return {fields, values_size()}; }

  /// This rank's orders and rings. Each list is a consecutive run, and the runs follow each other
  /// in rank order.
  std::span<const Index> orders() const;
  std::span<const Index> rings() const;

  Index spectral_size() const;
  Index fourier_size() const;
  Index values_size() const;

  const Grid& grid() const;
  Index truncation() const;
  /// The options in force, with every automatic choice made.
  const Options& options() const;
  /// Bytes of tables on this rank. FFTW's own tables and a call's buffers are not counted.
  Index bytes() const;
  /// Flops of one field's synthesis on this rank, for the stages whose arithmetic is counted. A
  /// ring of L points counts as 2.5 L log2 L.
  std::map<std::string, double> flops() const;

 private:
  struct Impl;
  std::unique_ptr<const Impl> impl_;
};

using SpherePlan = BasicSpherePlan<double>;
using FloatSpherePlan = BasicSpherePlan<float>;

/// A report for people on the plan that `ranks` ranks would make: its tree, arrows, rank groups,
/// memory and flops, as the cost model predicts them. It builds nothing and does not call MPI.
template <class Real = double>
std::string describe_plan(const Grid& grid, Index truncation, int ranks,
                          const Options& options = {});

}  // namespace sagitta
