#include "sphere/least_squares.hpp"

#include <cmath>
#include <limits>

#include "sphere/at_points.hpp"
#include "support/range.hpp"
#include "support/threads.hpp"

namespace sagitta {
namespace {

constexpr int kMostFitIterations = 100;

/// Conjugate gradients for the least |b - S D y| in the grid's weights W, where S is synthesis. D
/// multiplies a wind's degree n by sqrt(n (n + 1)) / a, and leaves a scalar alone. The columns of
/// S D are then orthonormal wherever the quadrature is exact.
///
/// The *rows* of an array are all scalars, then each wind's u or vorticity, then its v or
/// divergence. A *field* is a scalar or a wind, and has its own step lengths.
class LeastSquares {
 public:
  LeastSquares(const SpherePlan& plan, const ValuesSet<const double>& values)
      : plan_(plan), scalars_(values.scalars.fields()), winds_(values.u.fields()) {
    std::vector<double> weights = plan.grid().weights();
    for (Index ring = 0; ring < ssize(weights); ++ring)
      weights[ring] /= plan.grid().ring_points(ring);
    weights_ = at_points(plan, weights);
    for (Index n = 0; n <= plan.truncation(); ++n)
      wind_factors_.push_back(std::sqrt(n * (n + 1.0)) / plan.options().radius);
    plan.analyze(values, as_set(x_));
    take_values(values);
  }

  Fit solve() {
    const std::vector<double> sizes = mean_squares(residual_);
    plan_.synthesize(as_set(x_), as_set(image_));
    for_each_row([&](Index row, Index field) { add(residual_, -1 / units_[field], image_, row); });
    const std::vector<double> floors = rounding_floors(sizes);
    std::vector<double> slopes = find_gradient();
    // A field with a NaN is never open.
    const auto is_open = [&](Index field) { return std::isgreater(slopes[field], floors[field]); };
    const std::vector<Index> all = indices({0, fields()});

    Fit fit;
    Spectra direction = gradient_;
    for (; fit.iterations < kMostFitIterations && std::ranges::any_of(all, is_open);
         ++fit.iterations) {
      plan_.synthesize(as_set(direction), as_set(image_));
      const std::vector<double> curvatures = mean_squares(image_);
      for_each_row([&](Index row, Index field) {
        if (!is_open(field)) return;
        const double step = slopes[field] / curvatures[field];
        add(x_, step * units_[field], direction, row);
        add(residual_, -step, image_, row);
      });
      const std::vector<double> next = find_gradient();
      for_each_row([&](Index row, Index field) {
        if (!is_open(field)) return;
        const double kept = next[field] / slopes[field];
        for (Index i = 0; i < direction.size(); ++i)
          direction(row, i) = gradient_(row, i) + kept * direction(row, i);
      });
      slopes = next;
    }

    const std::vector<double> left = mean_squares(residual_);
    for (const Index field : all) {
      const double residual = sizes[field] == 0 ? 0 : std::sqrt(left[field] / sizes[field]);
      if (std::isnan(residual) || std::isgreater(residual, fit.residual)) fit.residual = residual;
      fit.converged &= std::islessequal(slopes[field], floors[field]);
    }
    return fit;
  }

  /// To those arrays that have fields. The plan checks their shapes.
  void copy_to(const SpectralSet<double>& spectral) {
    const std::vector<double> ones(plan_.truncation() + 1, 1.0);
    const SpectralSet<double> x = as_set(x_);
    for (const auto& [from, to] : {std::pair{x.scalars, spectral.scalars},
                                   {x.vorticity, spectral.vorticity},
                                   {x.divergence, spectral.divergence}}) {
      if (to.fields() > 0) plan_.filter(ones, from, to);
    }
  }

 private:
  using Spectra = Fields<std::complex<double>>;

  Index fields() const { return scalars_ + winds_; }
  Index rows() const { return scalars_ + 2 * winds_; }
  Index field_of(Index row) const { return row < fields() ? row : row - winds_; }

  template <class Visit>
  void for_each_row(const Visit& visit) const {
    parallel_for(rows(), plan_.options().threads,
                 [&](Index row, int) { visit(row, field_of(row)); });
  }

  template <class T>
  static void add(Fields<T>& sum, double factor, const Fields<T>& term, Index row) {
    for (Index i = 0; i < sum.size(); ++i) sum(row, i) += factor * term(row, i);
  }

  SpectralSet<double> as_set(Spectra& all) const {
    return {all.slice(0, scalars_), all.slice(scalars_, winds_), all.slice(fields(), winds_)};
  }
  ValuesSet<double> as_set(Fields<double>& all) const {
    return {all.slice(0, scalars_), all.slice(scalars_, winds_), all.slice(fields(), winds_)};
  }

  /// Into the residual, in units of a power of two near each field's largest, so that no square
  /// overflows or vanishes.
  void take_values(const ValuesSet<const double>& values) {
    for_each_row([&](Index row, Index field) {
      const auto& array = row < scalars_ ? values.scalars : row < fields() ? values.u : values.v;
      const Index own = row < scalars_ ? row : field - scalars_;
      for (Index i = 0; i < residual_.size(); ++i) residual_(row, i) = array(own, i);
    });
    units_.assign(fields(), std::numeric_limits<double>::min());
    const std::vector<GridNorms> norms = plan_.grid_norms(residual_);
    for (Index row = 0; row < rows(); ++row) {
      const double largest = std::fmax(-norms[row].minimum, norms[row].maximum);
      double& unit = units_[field_of(row)];
      if (std::isnormal(largest)) unit = std::max(unit, std::ldexp(1.0, std::ilogb(largest)));
    }
    for_each_row([&](Index row, Index field) {
      for (Index i = 0; i < residual_.size(); ++i) residual_(row, i) /= units_[field];
    });
  }

  /// Of each field.
  std::vector<double> mean_squares(const Fields<double>& values) {
    for_each_row([&](Index row, Index) {
      for (Index i = 0; i < values.size(); ++i) scratch_(row, i) = values(row, i) * values(row, i);
    });
    const std::vector<GridNorms> norms = plan_.grid_norms(scratch_);
    std::vector<double> sums(fields());
    for (Index row = 0; row < rows(); ++row) sums[field_of(row)] += norms[row].mean;
    return sums;
  }

  /// The squared gradients that rounding alone explains: that of the values, and that of the
  /// adjoint on what no series can fit. Steps beyond them would make the iteration diverge.
  std::vector<double> rounding_floors(const std::vector<double>& sizes) {
    constexpr double epsilon = std::numeric_limits<double>::epsilon();
    std::vector<double> floors = mean_squares(residual_);
    for (Index field = 0; field < fields(); ++field) {
      floors[field] =
          epsilon * epsilon * (sizes[field] + 16 * (plan_.truncation() + 1) * floors[field]);
    }
    return floors;
  }

  /// Returns each field's |s|^2 for s = D S' W residual, and keeps D s, the step in x = D y.
  std::vector<double> find_gradient() {
    for_each_row([&](Index row, Index) {
      for (Index i = 0; i < scratch_.size(); ++i)
        scratch_(row, i) = weights_[i] * residual_(row, i);
    });
    plan_.synthesize_adjoint(as_set(scratch_), as_set(gradient_));
    const SpectralView<double> winds = gradient_.slice(scalars_, 2 * winds_);
    plan_.filter(wind_factors_, winds, winds);
    const std::vector<double> norms = plan_.norms(gradient_);
    plan_.filter(wind_factors_, winds, winds);
    std::vector<double> sums(fields());
    for (Index row = 0; row < rows(); ++row) sums[field_of(row)] += norms[row] * norms[row];
    return sums;
  }

  const SpherePlan& plan_;
  Index scalars_;
  Index winds_;
  std::vector<double> weights_;       ///< W, of each point
  std::vector<double> wind_factors_;  ///< D, of each degree
  std::vector<double> units_;         ///< of each field, in all arrays but x_
  Spectra x_ = plan_.make_spectral(rows());
  Spectra gradient_ = plan_.make_spectral(rows());
  Fields<double> residual_ = plan_.make_values(rows());
  Fields<double> image_ = plan_.make_values(rows());
  Fields<double> scratch_ = plan_.make_values(rows());
};

}  // namespace

Fit analyze_by_least_squares(const SpherePlan& plan, const ValuesSet<const double>& values,
                             const SpectralSet<double>& spectral) {
  LeastSquares problem(plan, values);
  const Fit fit = problem.solve();
  problem.copy_to(spectral);
  return fit;
}

}  // namespace sagitta
