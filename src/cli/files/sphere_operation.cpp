#include <cmath>
#include <numbers>

#include "cli/files/field_operation.hpp"
#include "cli/problem.hpp"
#include "plan/distribution.hpp"
#include "sagitta/points.hpp"
#include "sphere/at_points.hpp"

namespace sagitta::cli {
namespace {

constexpr double kRadians = std::numbers::pi / 180;

/// Gives each rank consecutive orders, and on a nested grid consecutive cells, so that its part is
/// contiguous in a file.
Layout file_layout(const std::optional<Grid>& grid, Index truncation, Index max_order,
                   const Communicator& world) {
  std::vector<double> sizes(truncation + 1);
  std::iota(sizes.rbegin(), sizes.rend(), 1);
  if (max_order >= 0) sizes.resize(max_order + 1);
  Layout layout{indices(split_by_cost(sizes, world.size())[world.rank()])};
  if (grid && grid->is_nested() && world.size() > 1) {
    const Range cells = part_of({0, grid->points()}, world.rank(), world.size());
    layout.points.emplace(cells.empty() ? 0 : 1, IndexRun{cells.begin, cells.size()});
  }
  return layout;
}

/// Which doubles of a whole field this rank holds.
Range part_on(const SpherePlan& plan, const io::Space& space, const Communicator& world) {
  if (space.points) return part_of({0, space.size()}, world.rank(), world.size());
  if (space.grid) {
    const Index first = plan.points().empty() ? 0 : plan.points()[0].first;
    return {first, first + plan.values_size()};
  }
  const Index m = plan.orders().empty() ? 0 : plan.orders()[0];
  const Index first = m * (2 * plan.truncation() + 3 - m);
  return {first, first + 2 * plan.spectral_size()};
}

bool is_pole(double latitude) { return std::abs(latitude) == 90; }

/// Turns the values of U = u cos(latitude) into u, in place. On a pole, where both vanish, the
/// quotient's limit is -dU/dlat in the north and +dU/dlat in the south, from U's gradient.
void divide_by_cosine(std::span<const double> latitudes, ValuesView<const double> north,
                      double radius, ValuesView<double> values) {
  std::vector<double> cosines;
  cosines.reserve(latitudes.size());
  for (const double latitude : latitudes)
    cosines.push_back(std::sin((90 - std::abs(latitude)) * std::numbers::pi / 180));
  for (Index field = 0; field < values.fields(); ++field) {
    for (Index i = 0; i < values.size(); ++i) {
      values(field, i) = is_pole(latitudes[i])
                             ? (latitudes[i] > 0 ? -1 : 1) * radius * north(field, i)
                             : values(field, i) / cosines[i];
    }
  }
}

void keep_worst(const std::vector<Fit>& fits, Fit& worst) {
  for (const Fit& fit : fits) {
    worst = {std::max(worst.residual, fit.residual), std::max(worst.iterations, fit.iterations),
             worst.converged && fit.converged};
  }
}

/// The turn that brings this point to the north pole, and the north pole to the meridian 0.
EulerAngles raising(Location pole) { return {-180 - pole.longitude, 90 - pole.latitude, 0}; }

/// The weight of each degree, or nothing without a filter. The taper is that of Sardeshmukh and
/// Hoskins (1984), and falls to a tenth at the top.
std::vector<double> filter_weights(const Arguments& arguments, Index truncation) {
  if (!arguments.band && !arguments.taper) return {};
  const auto [low, high] = arguments.band.value_or(std::array{Index{0}, truncation});
  const double top = std::min(high, arguments.truncation.value_or(high));
  std::vector<double> weights(truncation + 1);
  for (Index n = low; n <= std::min(high, truncation); ++n) {
    const double ratio = n == 0 ? 0 : n * (n + 1.0) / (top * (top + 1));
    weights[n] = arguments.taper ? std::pow(0.1, ratio * ratio) : 1;
  }
  return weights;
}

class SphereOperation final : public FieldOperation {
 public:
  SphereOperation(const Conversion& conversion, const Arguments& arguments,
                  const Communicator& world, KnownPlans& plans)
      : conversion_(conversion),
        arguments_(arguments),
        world_(world),
        weights_(filter_weights(arguments, conversion.truncation)) {
    const io::Space& from = conversion.from;
    if (from.is_sampled()) input_plan_ = plan_for(from.grid, conversion.truncation, plans);
    output_plan_ = plan_for(conversion.to.grid, conversion.truncation, plans);
    if (!from.is_sampled())
      input_plan_ = plan_for(is_vector() ? default_grid(from.truncation).grid : std::nullopt,
                             from.truncation, plans);
    const io::Space& scattered = from.points ? from : conversion.to;
    if (!scattered.points) return;
    const Range own = part_on(*output_plan_, scattered, world);
    const Options options = options_for(conversion.truncation);
    point_plan_.emplace(std::span(*scattered.points).subspan(own.begin, own.size()),
                        conversion.truncation, world.get(), arguments.tolerance.value_or(0),
                        options, file_layout({}, conversion.truncation, options.max_order, world));
  }

  Range from_part() const override { return part_on(*input_plan_, conversion_.from, world_); }

  /// The rank with the highest order also has the zeros that follow it in a file.
  Range to_part() const override {
    Range part = part_on(*output_plan_, conversion_.to, world_);
    const Index highest = options_for(conversion_.truncation).max_order;
    if (!conversion_.to.is_sampled() && std::ranges::count(output_plan_->orders(), highest) > 0)
      part.end = conversion_.to.size();
    return part;
  }

  FieldBuffer apply(FieldBuffer rows, Fit& worst) const override {
    if (!conversion_.from.is_sampled() && is_vector())
      rows = synthesize_scalars(*input_plan_, rows, conversion_.role == Role::weighted_wind);
    if (conversion_.from.is_sampled() || is_vector()) rows = to_coefficients(rows, worst);
    if (input_plan_->truncation() != output_plan_->truncation()) {
      FieldBuffer moved(world_, rows.fields(), 2 * output_plan_->spectral_size());
      input_plan_->change_truncation(rows.pairs(), *output_plan_, moved.pairs());
      rows = std::move(moved);
    }
    filter_and_turn(rows.pairs());
    if (!conversion_.to.is_sampled()) return padded(std::move(rows));
    if (arguments_.command == Command::derive) return diagnose(rows);
    return to_values(rows, worst);
  }

  Fields<double> power_spectra(const FieldBuffer& to) const override {
    return output_plan_->power_spectra(to.pairs(output_plan_->spectral_size()));
  }

 private:
  bool is_vector() const {
    return conversion_.role == Role::wind || conversion_.role == Role::weighted_wind;
  }

  Options options_for(Index truncation) const {
    Options options = arguments_.options_for(truncation);
    options.radius = conversion_.radius;
    // Then only scalars come this way.
    if (options.spin > truncation) options.spin = 0;
    return options;
  }

  std::shared_ptr<const SpherePlan> plan_for(const std::optional<Grid>& grid, Index truncation,
                                             KnownPlans& plans) const {
    std::erase_if(plans, [](const auto& known) { return known.expired(); });
    Options options = options_for(truncation);
    for (const auto& known : plans) {
      auto plan = known.lock();
      if (plan->truncation() == truncation && plan->options().radius == options.radius &&
          (!grid || (plan->grid() == *grid && plan->options().spin == options.spin)))
        return plan;
    }
    // Without a grid the plan only distributes coefficients, so take the cheapest to build.
    if (!grid) {
      options = {.route = Route::givens,
                 .threads = options.threads,
                 .radius = options.radius,
                 .max_order = options.max_order};
    }
    auto plan = std::make_shared<const SpherePlan>(
        grid.value_or(Grid::parse("gauss:1x1")), truncation, world_.get(), options,
        file_layout(grid, truncation, options.max_order, world_));
    plans.push_back(plan);
    return plan;
  }

  // Rows hold scalars, or the first fields of all pairs and then their second ones.

  static ValuesSet<double> values_in(const FieldBuffer& rows, bool are_pairs) {
    const Index half = rows.fields() / 2;
    if (!are_pairs) return {.scalars = rows.view()};
    return {.u = rows.view().slice(0, half), .v = rows.view().slice(half, half)};
  }

  SpectralSet<double> series_in(const FieldBuffer& rows, bool are_pairs) const {
    const Index half = rows.fields() / 2;
    if (!are_pairs) return {.scalars = rows.pairs()};
    // A spin's gradient part comes first, and the library takes it for the divergence.
    const Index curl = conversion_.role == Role::spin ? half : 0;
    return {.vorticity = rows.pairs().slice(curl, half),
            .divergence = rows.pairs().slice(half - curl, half)};
  }

  FieldBuffer to_coefficients(const FieldBuffer& values, Fit& worst) const {
    FieldBuffer spectral(world_, values.fields(), 2 * input_plan_->spectral_size());
    const bool are_pairs = is_vector() || conversion_.role == Role::spin;
    const ValuesSet<const double> from = values_in(values, are_pairs);
    const SpectralSet<double> to = series_in(spectral, are_pairs);
    if (conversion_.from.points) {
      point_plan_->synthesize_adjoint(from, to);
    } else if (arguments_.adjoint) {
      input_plan_->synthesize_adjoint(from, to);
    } else if (arguments_.iterate && conversion_.from.grid) {
      keep_worst(input_plan_->least_squares(from, to, arguments_.stopping()), worst);
    } else {
      input_plan_->analyze(from, to);
    }
    return spectral;
  }

  FieldBuffer to_values(const FieldBuffer& spectral, Fit& worst) const {
    const bool are_pairs = conversion_.inputs() == 2;
    const bool are_weighted = conversion_.role == Role::weighted_component;
    if (!are_pairs && !arguments_.adjoint && !point_plan_)
      return synthesize_scalars(*output_plan_, spectral, are_weighted);
    FieldBuffer values(world_, spectral.fields(), to_part().size());
    const SpectralSet<const double> from = series_in(spectral, are_pairs);
    const ValuesSet<double> to = values_in(values, are_pairs);
    if (point_plan_) {
      point_plan_->synthesize(from, to);
      if (are_weighted) divide_at_points(spectral, values.view());
    } else if (!arguments_.adjoint) {
      output_plan_->synthesize(from, to);
    } else if (arguments_.iterate) {
      keep_worst(output_plan_->least_squares_adjoint(from, to, arguments_.stopping()), worst);
    } else {
      output_plan_->analyze_adjoint(from, to);
    }
    return values;
  }

  FieldBuffer synthesize_scalars(const SpherePlan& plan, const FieldBuffer& scalars,
                                 bool are_weighted) const {
    FieldBuffer values(world_, scalars.fields(), plan.values_size());
    plan.synthesize(scalars.pairs(), values.view());
    if (!are_weighted) return values;
    const std::vector<double> latitudes = plan.grid().latitudes();
    const FieldBuffer north(world_, std::ranges::any_of(latitudes, is_pole) ? values.fields() : 0,
                            plan.values_size());
    if (north.fields() > 0)
      plan.synthesize({.scalars = scalars.pairs()}, {.scalars_north = north.view()});
    divide_by_cosine(at_points(plan, latitudes), north.view(), conversion_.radius, values.view());
    return values;
  }

  /// A scalar's gradient is the wind whose divergence is its Laplacian.
  void divide_at_points(const FieldBuffer& scalars, ValuesView<double> values) const {
    const std::vector<Location>& points = *conversion_.to.points;
    const Index fields =
        std::ranges::any_of(points, is_pole, &Location::latitude) ? values.fields() : 0;
    const FieldBuffer gradient(world_, 2 * fields, values.size());
    const ValuesSet<double> wind = values_in(gradient, true);
    if (fields > 0) {
      const FieldBuffer divergence(world_, fields, 2 * output_plan_->spectral_size());
      output_plan_->laplacian(scalars.pairs(), divergence.pairs());
      point_plan_->synthesize({.divergence = divergence.pairs()}, wind);
    }
    std::vector<double> latitudes;
    for (const Index i : indices(to_part())) latitudes.push_back(points[i].latitude);
    divide_by_cosine(latitudes, wind.v, conversion_.radius, values);
  }

  FieldBuffer padded(FieldBuffer rows) const {
    if (options_for(conversion_.truncation).max_order < 0) return rows;
    FieldBuffer whole(world_, rows.fields(), to_part().size());
    for (Index field = 0; field < rows.fields(); ++field)
      std::fill(std::ranges::copy(rows[field], whole[field].begin()).out, whole[field].end(), 0);
    return whole;
  }

  /// Filters act on the upright sphere. A turn takes in the shifts of both grids' longitudes.
  void filter_and_turn(SpectralView<double> spectral) const {
    const io::Space& from = conversion_.from;
    const io::Space& to = conversion_.to;
    const auto turn = [&](EulerAngles angles) {
      angles.psi += from.first_longitude;
      angles.phi -= to.first_longitude;
      output_plan_->rotate(angles, spectral, spectral);
    };
    if (from.pole) turn(raising(*from.pole).inverse());
    filter_and_shift(spectral, arguments_.turns() ? 0 : to.first_longitude - from.first_longitude);
    if (to.pole) turn(raising(*to.pole));
    if (arguments_.euler) turn(*arguments_.euler);
  }

  /// Multiplying X(n,m) by exp(i m a) moves longitude 0 eastwards by the angle a.
  void filter_and_shift(SpectralView<double> spectral, double degrees) const {
    // Plans that turn hold all orders.
    const bool cuts = arguments_.max_order && arguments_.turns();
    if (degrees == 0 && weights_.empty() && !cuts) return;
    for (Index field = 0; field < spectral.fields(); ++field) {
      std::complex<double> phase;
      for_each_coefficient(*output_plan_, [&](Index i, Index n, Index m) {
        if (n == m)
          phase = std::polar(cuts && m > *arguments_.max_order ? 0.0 : 1.0, m * degrees * kRadians);
        spectral.set(field, i,
                     spectral.get(field, i) * (weights_.empty() ? phase : weights_[n] * phase));
      });
    }
  }

  FieldBuffer diagnose(const FieldBuffer& rows) const {
    const Index tasks = rows.fields() / conversion_.inputs();
    SpectralSet<const double> spectral;
    const Role role = conversion_.role;
    if (role == Role::scalar) spectral.scalars = rows.pairs();
    if (role == Role::vorticity || conversion_.inputs() == 2)
      spectral.vorticity = rows.pairs().slice(0, tasks);
    if (role >= Role::divergence)
      spectral.divergence = rows.pairs().slice(rows.fields() - tasks, tasks);
    FieldBuffer values(world_, tasks * conversion_.results(), output_plan_->values_size());
    std::vector<ValuesView<double>> results;
    for (Index k = 0; k < conversion_.results(); ++k)
      results.push_back(values.view().slice(k * tasks, tasks));
    derive<double>(*output_plan_, spectral, conversion_.derives, results,
                   arguments_.omega.value_or(kEarthRotation));
    return values;
  }

  const Conversion& conversion_;
  Arguments arguments_;
  const Communicator& world_;
  std::vector<double> weights_;
  std::shared_ptr<const SpherePlan> input_plan_;
  std::shared_ptr<const SpherePlan> output_plan_;
  /// For the end that has scattered points. That end's other plan has no grid.
  std::optional<PointPlan> point_plan_;
};

}  // namespace

std::unique_ptr<FieldOperation> make_sphere_operation(const Conversion& conversion,
                                                      const Arguments& arguments,
                                                      const Communicator& world,
                                                      KnownPlans& plans) {
  return std::make_unique<SphereOperation>(conversion, arguments, world, plans);
}

}  // namespace sagitta::cli
