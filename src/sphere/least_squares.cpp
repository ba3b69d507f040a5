#include "sphere/least_squares.hpp"

#include <bit>
#include <cmath>
#include <limits>

#include "sphere/at_points.hpp"
#include "support/checks.hpp"
#include "support/threads.hpp"
#include "support/views.hpp"

namespace sagitta {
namespace {

/// Conjugate gradients for S' W S x = S' W b + c, where S is synthesis and W has the grid's
/// weights. With c = 0, x is nearest to the values b. With b = 0, W S x is the adjoint of that, on
/// c.
///
/// The steps are in y = x / D. D multiplies a wind's degree n by sqrt(n (n + 1)) / a, and leaves
/// all else alone. The columns of S D are then orthonormal wherever the quadrature is exact.
///
/// The *rows* of an array are all scalars, then each pair's u or vorticity, then its v or
/// divergence. A *field* is a scalar or a pair, and has its own step lengths.
template <class Real>
class LeastSquares {
 public:
  LeastSquares(const BasicSpherePlan<Real>& plan, Index scalars, Index pairs)
      : plan_(plan), scalars_(scalars), pairs_(pairs) {
    std::vector<double> weights = plan.grid().weights();
    for (Index ring = 0; ring < ssize(weights); ++ring)
      weights[ring] /= plan.grid().ring_points(ring);
    weights_ = at_points(plan, weights);
    for (Index n = 0; n <= plan.truncation(); ++n) {
      const double of_wind = std::sqrt(n * (n + 1.0)) / plan.options().radius;
      pair_factors_.push_back(plan.options().spin == 0 ? of_wind : n >= plan.options().spin);
    }
  }

  // On a part of the sphere, a start from zero keeps out all that the grid cannot see.
  std::vector<Fit> fit(const ValuesSet<const Real>& values, const SpectralSet<Real>& spectral,
                       const Stopping& stopping) {
    for_each_row([&](Index row, Index) {
      const ValuesView<const Real> from =
          row_of(std::array{values.scalars, values.u, values.v}, row);
      for (Index i = 0; i < residual_.size(); ++i) residual_(row, i) = from(0, i);
    });
    take_units(plan_.grid_norms(residual_));
    for_each_row([&](Index row, Index field) { scale(residual_, row, 1 / units_[field]); });
    const std::vector<double> sizes = mean_squares(residual_);
    if (plan_.grid().max_truncation() >= 0) {
      plan_.analyze(as_set(residual_), as_set(x_));
      plan_.synthesize(as_set(x_), as_set(image_));
      for_each_row([&](Index row, Index) { add(residual_, row, -1, image_); });
    }
    std::vector<Fit> fits = iterate(sizes, mean_squares(residual_), stopping);
    measure(mean_squares(residual_), sizes, fits);
    for_each_row([&](Index row, Index field) {
      const SpectralView<Real> to =
          row_of(std::array{spectral.scalars, spectral.vorticity, spectral.divergence}, row);
      for (Index i = 0; i < x_.size() && to.fields() > 0; ++i)
        to.set(0, i, x_(row, i) * static_cast<Real>(units_[field]));
    });
    return fits;
  }

  std::vector<Fit> adjoint(const SpectralSet<const Real>& spectral, const ValuesSet<Real>& values,
                           const Stopping& stopping) {
    source_ = plan_.make_spectral(rows());
    std::vector<GridNorms> ranges(rows());
    for_each_row([&](Index row, Index) {
      const SpectralView<const Real> from =
          row_of(std::array{spectral.scalars, spectral.vorticity, spectral.divergence}, row);
      for (Index i = 0; i < source_.size() && from.fields() > 0; ++i)
        source_(row, i) = from.get(0, i);
    });
    precondition(source_);
    std::ranges::transform(plan_.norms(source_), ranges.begin(),
                           [](double norm) { return GridNorms{.maximum = norm}; });
    take_units(ranges);
    for_each_row([&](Index row, Index field) { scale(source_, row, 1 / units_[field]); });
    const std::vector<double> sizes = squared_norms(source_);
    std::vector<Fit> fits = iterate(sizes, sizes, stopping);
    measure(slopes_, sizes, fits);
    for_each_row([&](Index row, Index field) {
      const ValuesView<Real> to = row_of(std::array{values.scalars, values.u, values.v}, row);
      for (Index i = 0; i < to.size(); ++i)
        to(0, i) = static_cast<Real>(-units_[field] * weights_[i] * residual_(row, i));
    });
    return fits;
  }

 private:
  using Spectra = Fields<std::complex<Real>>;

  /// `sizes` are the data's squares, and `unfitted` those of what the adjoint will keep on meeting.
  /// Rounding alone explains a gradient from either, and steps beyond that would diverge.
  std::vector<Fit> iterate(const std::vector<double>& sizes, const std::vector<double>& unfitted,
                           const Stopping& stopping) {
    constexpr double epsilon = std::numeric_limits<Real>::epsilon();
    std::vector<double> floors(fields());
    for (Index field = 0; field < fields(); ++field) {
      floors[field] = std::pow(std::max(stopping.tolerance, epsilon), 2) * sizes[field] +
                      epsilon * epsilon * 16 * (plan_.truncation() + 1) * unfitted[field];
    }
    slopes_ = find_gradient();
    // A field with a NaN is never open.
    const auto is_open = [&](Index field) { return std::isgreater(slopes_[field], floors[field]); };
    const std::vector<Index> all = indices({0, fields()});

    std::vector<Fit> fits(fields());
    Spectra direction = gradient_;
    for (int step = 0; step < stopping.iterations && std::ranges::any_of(all, is_open); ++step) {
      plan_.synthesize(as_set(direction), as_set(image_));
      const std::vector<double> curvatures = mean_squares(image_);
      for_each_row([&](Index row, Index field) {
        if (!is_open(field)) return;
        add(x_, row, slopes_[field] / curvatures[field], direction);
        add(residual_, row, -slopes_[field] / curvatures[field], image_);
      });
      const std::vector<double> next = find_gradient();
      for_each_row([&](Index row, Index field) {
        if (!is_open(field)) return;
        scale(direction, row, next[field] / slopes_[field]);
        add(direction, row, 1, gradient_);
      });
      for (const Index field : all) fits[field].iterations += is_open(field);
      slopes_ = next;
    }
    for (const Index field : all) {
      fits[field].converged =
          std::isfinite(floors[field]) && std::islessequal(slopes_[field], floors[field]);
    }
    return fits;
  }

  /// Returns each field's |s|^2 for s = D (S' W residual + c), and keeps D s, the step in x.
  std::vector<double> find_gradient() {
    for_each_row([&](Index row, Index) {
      for (Index i = 0; i < image_.size(); ++i)
        image_(row, i) = static_cast<Real>(weights_[i] * residual_(row, i));
    });
    plan_.synthesize_adjoint(as_set(image_), as_set(gradient_));
    precondition(gradient_);
    if (source_.fields() > 0)
      for_each_row([&](Index row, Index) { add(gradient_, row, 1, source_); });
    std::vector<double> squares = squared_norms(gradient_);
    precondition(gradient_);
    return squares;
  }

  void precondition(Spectra& all) const {
    const SpectralView<Real> pairs = all.slice(scalars_, 2 * pairs_);
    plan_.filter(pair_factors_, pairs, pairs);
  }

  /// A power of two near each field's largest number, so that no square overflows or vanishes.
  void take_units(const std::vector<GridNorms>& ranges) {
    units_.assign(fields(), std::numeric_limits<Real>::min());
    for (Index row = 0; row < rows(); ++row) {
      const double largest = std::fmax(-ranges[row].minimum, ranges[row].maximum);
      double& unit = units_[field_of(row)];
      if (std::isnormal(largest)) unit = std::max(unit, std::ldexp(1.0, std::ilogb(largest)));
    }
  }

  /// Both are of each field.
  std::vector<double> mean_squares(const Fields<Real>& values) {
    for_each_row([&](Index row, Index) {
      for (Index i = 0; i < values.size(); ++i) squares_(row, i) = values(row, i) * values(row, i);
    });
    const std::vector<GridNorms> norms = plan_.grid_norms(squares_);
    std::vector<double> sums(fields());
    for (Index row = 0; row < rows(); ++row) sums[field_of(row)] += norms[row].mean;
    return sums;
  }
  std::vector<double> squared_norms(const Spectra& spectra) const {
    const std::vector<double> norms = plan_.norms(spectra);
    std::vector<double> sums(fields());
    for (Index row = 0; row < rows(); ++row) sums[field_of(row)] += norms[row] * norms[row];
    return sums;
  }

  static void measure(const std::vector<double>& left, const std::vector<double>& sizes,
                      std::vector<Fit>& fits) {
    for (Index field = 0; field < ssize(fits); ++field)
      fits[field].residual = sizes[field] == 0 ? 0 : std::sqrt(left[field] / sizes[field]);
  }

  Index fields() const { return scalars_ + pairs_; }
  Index rows() const { return scalars_ + 2 * pairs_; }
  Index field_of(Index row) const { return row < fields() ? row : row - pairs_; }

  /// Among a set's three arrays. It has no fields if its array has none.
  template <class View>
  View row_of(const std::array<View, 3>& set, Index row) const {
    const View& array = set[row < scalars_ ? 0 : row < fields() ? 1 : 2];
    return array.fields() == 0 ? array
                               : array.slice(row < scalars_ ? row : field_of(row) - scalars_, 1);
  }

  template <class Visit>
  void for_each_row(const Visit& visit) const {
    parallel_for(rows(), plan_.options().threads,
                 [&](Index row, int) { visit(row, field_of(row)); });
  }

  template <class T>
  static void add(Fields<T>& sum, Index row, double factor, const Fields<T>& term) {
    for (Index i = 0; i < sum.size(); ++i) sum(row, i) += static_cast<Real>(factor) * term(row, i);
  }
  template <class T>
  static void scale(Fields<T>& all, Index row, double factor) {
    for (Index i = 0; i < all.size(); ++i) all(row, i) *= static_cast<Real>(factor);
  }

  SpectralSet<Real> as_set(Spectra& all) const {
    return {all.slice(0, scalars_), all.slice(scalars_, pairs_), all.slice(fields(), pairs_)};
  }
  ValuesSet<Real> as_set(Fields<Real>& all) const {
    return {all.slice(0, scalars_), all.slice(scalars_, pairs_), all.slice(fields(), pairs_)};
  }

  const BasicSpherePlan<Real>& plan_;
  Index scalars_;
  Index pairs_;
  std::vector<double> weights_;       ///< W, of each point
  std::vector<double> pair_factors_;  ///< D, of each degree
  std::vector<double> units_;         ///< of each field, in all arrays
  std::vector<double> slopes_;        ///< each field's |s|^2
  Spectra source_{0, 0};              ///< D c, in the adjoint
  Spectra x_ = plan_.make_spectral(rows());
  Spectra gradient_ = plan_.make_spectral(rows());
  Fields<Real> residual_ = plan_.make_values(rows());  ///< b - S x
  Fields<Real> image_ = plan_.make_values(rows());
  Fields<Real> squares_ = plan_.make_values(rows());
};

}  // namespace

template <class Real>
void begin_least_squares(const LocalPart& own, const SpectralSet<const Real>& spectral,
                         const ValuesSet<const Real>& values, const Stopping& stopping,
                         bool is_adjoint) {
  const Index scalars = std::max(spectral.scalars.fields(), values.scalars.fields());
  const Index pairs = std::max({spectral.vorticity.fields(), spectral.divergence.fields(),
                                values.u.fields(), values.v.fields()});
  const auto check = [&] {
    own.require_all_fields("least squares");
    require_tolerance(stopping.tolerance);
    require_within("the number of iterations", stopping.iterations, 0, 1'000'000);
    for (const auto& array :
         {values.scalars_north, values.scalars_east, values.u_east, values.v_east}) {
      if (array.fields() > 0) throw Error("least squares take no derivatives");
    }
    if (scalars > 0) {
      check_shape("spectral", spectral.scalars, scalars, own.spectral_size());
      check_shape("values", values.scalars, scalars, own.values_size());
    }
    if (pairs > 0) {
      check_shape("u", values.u, pairs, own.values_size());
      check_shape("v", values.v, pairs, own.values_size());
      if (spectral.vorticity.fields() > 0 || spectral.divergence.fields() == 0)
        check_shape("vorticity", spectral.vorticity, pairs, own.spectral_size());
      if (spectral.divergence.fields() > 0)
        check_shape("divergence", spectral.divergence, pairs, own.spectral_size());
    }
    if (is_adjoint && !own.geometry().analysis_error.empty()) {
      throw Error("least squares have an adjoint only where analysis has one, and " +
                  own.geometry().analysis_error);
    }
  };
  own.begin(
      Call::least_squares,
      {is_adjoint, scalars, pairs, std::bit_cast<Index>(stopping.tolerance), stopping.iterations},
      check);
}

template <class Real>
std::vector<Fit> fit_values(const BasicSpherePlan<Real>& plan, const ValuesSet<const Real>& values,
                            const SpectralSet<Real>& spectral, const Stopping& stopping) {
  return LeastSquares<Real>(plan, values.scalars.fields(), values.u.fields())
      .fit(values, spectral, stopping);
}

template <class Real>
std::vector<Fit> fit_adjoint(const BasicSpherePlan<Real>& plan,
                             const SpectralSet<const Real>& spectral, const ValuesSet<Real>& values,
                             const Stopping& stopping) {
  return LeastSquares<Real>(plan, values.scalars.fields(), values.u.fields())
      .adjoint(spectral, values, stopping);
}

template void begin_least_squares(const LocalPart&, const SpectralSet<const double>&,
                                  const ValuesSet<const double>&, const Stopping&, bool);
template void begin_least_squares(const LocalPart&, const SpectralSet<const float>&,
                                  const ValuesSet<const float>&, const Stopping&, bool);
template std::vector<Fit> fit_values(const SpherePlan&, const ValuesSet<const double>&,
                                     const SpectralSet<double>&, const Stopping&);
template std::vector<Fit> fit_values(const FloatSpherePlan&, const ValuesSet<const float>&,
                                     const SpectralSet<float>&, const Stopping&);
template std::vector<Fit> fit_adjoint(const SpherePlan&, const SpectralSet<const double>&,
                                      const ValuesSet<double>&, const Stopping&);
template std::vector<Fit> fit_adjoint(const FloatSpherePlan&, const SpectralSet<const float>&,
                                      const ValuesSet<float>&, const Stopping&);

}  // namespace sagitta
