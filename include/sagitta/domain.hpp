#pragma once

// Orthonormal polynomials on plane domains. docs/domains.md gives each one's basis, the order of
// its coefficients, and its grid.

#include <mpi.h>

#include <array>
#include <concepts>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sagitta/fields.hpp"
#include "sagitta/layout.hpp"
#include "sagitta/options.hpp"

namespace sagitta {

/// The shape of an array of values or of a series. Its last index varies fastest.
struct DomainGrid {
  Index rings = 0;
  Index points = 0;  ///< on each ring

  /// gauss:<R>x<L>.
  static DomainGrid parse(std::string_view name);
  std::string name() const;
  Index size() const { return rings * points; }
  bool operator==(const DomainGrid&) const = default;
};

/// A region or a curve in the plane, with a weight.
class Domain {
 public:
  enum class Shape {
    disk,             ///< (1 - r^2)^b for r <= 1
    triangle,         ///< x^a y^b (1 - x - y)^c for x, y, 1 - x - y >= 0
    rectangle,        ///< (1-x)^a (1+x)^b (1-y)^c (1+y)^d for |x|, |y| <= 1
    wedge,            ///< t^a (1 - t)^c on the legs (t, 1) and (1, t), for 0 <= t <= 1
    square_boundary,  ///< |t|^a (1 - t^2)^c on the sides (t, +-1) and (+-1, t)
    deltoid,          ///< the discriminant to the power -1/2 or 1/2
  };
  using Vertex = std::array<double, 2>;

  /// `weight` lists the exponents in the order above. Those left out are 0, or -1/2 on the deltoid.
  /// `vertices`, if given, are the images of (0, 0), (1, 0) and (0, 1) under an affine map. They
  /// move the nodes, and change nothing else.
  explicit Domain(Shape shape, std::vector<double> weight = {}, std::vector<Vertex> vertices = {});
  /// disk, triangle, rectangle, wedge, square-boundary or deltoid.
  static Shape parse_shape(std::string_view name);

  Shape shape() const { return shape_; }
  std::string name() const;
  const std::vector<double>& weight() const { return weight_; }
  const std::vector<Vertex>& vertices() const { return vertices_; }

  /// Only the disk has complex coefficients.
  bool is_complex() const { return shape_ == Shape::disk; }
  Index coefficients(Index truncation) const;
  /// The truncation that has this many coefficients. Throws if none has.
  Index truncation_of(Index count) const;
  /// The smallest grid on which analysis is exact.
  DomainGrid least_grid(Index truncation) const;
  /// The highest truncation that analysis on a grid can give. Throws if the domain has no such
  /// grid.
  Index max_truncation(DomainGrid grid) const;

  bool operator==(const Domain&) const = default;

 private:
  Shape shape_;
  std::vector<double> weight_;
  std::vector<Vertex> vertices_;
};

/// A borrowed real or complex array of shape (fields, size). Real may be const.
template <class Real>
struct CoefficientsView {
  template <std::convertible_to<ValuesView<Real>> Array>
  // NOLINTNEXTLINE(bugprone-forwarding-reference-overload): the constraint keeps copies out
  CoefficientsView(Array&& array) : real(array) {}
  template <std::convertible_to<SpectralView<Real>> Array>
  // NOLINTNEXTLINE(bugprone-forwarding-reference-overload): likewise
  CoefficientsView(Array&& array)
      : real(SpectralView<Real>(array).real()), imag(SpectralView<Real>(array).imag()) {}

  ValuesView<Real> real;
  std::optional<ValuesView<Real>> imag;
};

/// Transforms between the polynomials up to a degree T and a grid, in double precision.
///
/// Unless a Layout says otherwise, each rank's arrays hold a consecutive part of a field, in rank
/// order; a part may be empty. The constructor and all transforms are collective. Each transform
/// adds its times to `seconds`, if given. Of the options, `ring_limit` and `radius` do not apply.
class DomainPlan {
 public:
  struct Nodes {
    std::vector<double> x;
    std::vector<double> y;
    std::vector<double> weights;  ///< of the quadrature, under which the basis is orthonormal
  };
  using In = CoefficientsView<const double>;
  using Out = CoefficientsView<double>;

  /// The plan works on its own duplicate of `comm`. The default grid is the least one.
  DomainPlan(const Domain& domain, Index truncation, MPI_Comm comm, const Options& options = {},
             std::optional<DomainGrid> grid = {}, const Layout& layout = {});
  DomainPlan(DomainPlan&&) noexcept;
  DomainPlan& operator=(DomainPlan&&) noexcept;
  ~DomainPlan();

  void synthesize(In spectral, ValuesView<double> values, StageSeconds* seconds = nullptr) const;
  /// Needs T <= domain().max_truncation(grid()).
  void analyze(ValuesView<const double> values, Out spectral,
               StageSeconds* seconds = nullptr) const;
  /// The adjoints, under plain sums. On the disk, orders above 0 count twice, as on the sphere.
  void synthesize_adjoint(ValuesView<const double> values, Out spectral,
                          StageSeconds* seconds = nullptr) const;
  void analyze_adjoint(In spectral, ValuesView<double> values,
                       StageSeconds* seconds = nullptr) const;

  /// The Chebyshev-Fourier series on the disk, and the double Chebyshev series on the triangle and
  /// the rectangle. They lose digits for exponents above 1. The first call builds their tables.
  void to_series(In spectral, Out series, StageSeconds* seconds = nullptr) const;
  /// Inverts `to_series`, and projects any other series orthogonally on the domain.
  void from_series(In series, Out spectral, StageSeconds* seconds = nullptr) const;
  void to_series_adjoint(In series, Out spectral, StageSeconds* seconds = nullptr) const;
  void from_series_adjoint(In spectral, Out series, StageSeconds* seconds = nullptr) const;

  /// Where a layout lists the orders or the points, only the `count` of that part has a meaning.
  IndexRun spectral_part() const;
  IndexRun values_part() const;
  IndexRun series_part() const;
  /// This rank's orders and points, as its arrays hold them. On the wedge and the square's
  /// boundary an order is a degree, and there are none unless a layout lists them.
  std::span<const Index> orders() const;
  std::span<const IndexRun> points() const;
  /// Of this rank's values.
  Nodes nodes() const;

  const Domain& domain() const;
  Index truncation() const;
  DomainGrid grid() const;
  /// Empty on a domain without series.
  DomainGrid series_shape() const;
  /// The options in force, with every automatic choice made. Within a parallel region in which
  /// OpenMP nests no other, `threads` is 1.
  const Options& options() const;
  /// Bytes of tables on this rank.
  Index bytes() const;

 private:
  struct Impl;
  Impl& impl() const;

  std::unique_ptr<Impl> impl_;
};

/// A report for people on the plan that `ranks` ranks would make. It does not call MPI.
std::string describe_plan(const Domain& domain, Index truncation, int ranks,
                          const Options& options = {}, std::optional<DomainGrid> grid = {});

/// The degree and the order of a Zernike polynomial. A negative order stands for a sine.
struct Zernike {
  Index degree = 0;
  Index order = 0;

  /// Noll counts from 1, and ANSI Z80.28 from 0.
  static Zernike from_noll(Index j);
  static Zernike from_ansi(Index j);
  Index noll() const;
  Index ansi() const;
  /// Where a field on the disk holds the coefficient of this degree and of |order|.
  Index place(Index truncation) const;
  bool operator==(const Zernike&) const = default;
};

}  // namespace sagitta
