#include <cmath>
#include <numbers>

#include "cli/files/field_operation.hpp"
#include "cli/problem.hpp"
#include "grid/kind.hpp"
#include "plan/distribution.hpp"

namespace sagitta::cli {
namespace {

/// Gives each rank consecutive orders, so that its coefficients are contiguous in a file.
Layout file_layout(Index truncation, const Communicator& world) {
  std::vector<double> sizes(truncation + 1);
  std::iota(sizes.rbegin(), sizes.rend(), 1);
  return {indices(split_by_cost(sizes, world.size())[world.rank()])};
}

/// Which doubles of a whole field this rank holds, as coefficients or as values.
Range part_on(const SpherePlan& plan, io::Kind kind) {
  if (kind == io::Kind::values) {
    const Index first = plan.points().empty() ? 0 : plan.points()[0].first;
    return {first, first + plan.values_size()};
  }
  const Index m = plan.orders().empty() ? 0 : plan.orders()[0];
  const Index first = m * (2 * plan.truncation() + 3 - m);
  return {first, first + 2 * plan.spectral_size()};
}

/// Turns the values of U = u cos(latitude) into u, in place. On a pole, where both vanish, the
/// quotient's limit is -dU/dlat in the north and +dU/dlat in the south, from `spectral`.
void divide_by_cosine(const SpherePlan& plan, SpectralView<const double> spectral,
                      ValuesView<double> values) {
  const Grid& grid = plan.grid();
  const std::vector<double> latitudes = grid.latitudes();
  const bool has_poles = kind_of(grid).has_poles();
  Fields<double> north = plan.make_values(has_poles ? values.fields() : 0);
  if (has_poles) plan.synthesize({.scalars = spectral}, {.scalars_north = north});
  for (Index field = 0; field < values.fields(); ++field) {
    Index i = 0;
    for (const Index ring : plan.rings()) {
      const bool on_pole = has_poles && (ring == 0 || ring == grid.rings() - 1);
      const double cosine = std::sin((90 - std::abs(latitudes[ring])) * std::numbers::pi / 180);
      for (Index j = 0; j < grid.ring_points(ring); ++j, ++i) {
        values(field, i) = on_pole ? (ring == 0 ? -1 : 1) * plan.options().radius * north(field, i)
                                   : values(field, i) / cosine;
      }
    }
  }
}

/// The weight of each degree, or nothing without a filter. The taper is that of Sardeshmukh and
/// Hoskins (1984), and falls to a tenth at the top.
std::vector<double> filter_weights(const Arguments& arguments, Index truncation) {
  if (!arguments.filters()) return {};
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
        world_(world),
        iterates_(arguments.iterate),
        rotation_(arguments.omega.value_or(kEarthRotation)),
        weights_(filter_weights(arguments, conversion.truncation)) {
    const auto plan_for = [&](const std::optional<Grid>& grid, Index truncation) {
      std::erase_if(plans, [](const auto& known) { return known.expired(); });
      for (const auto& known : plans) {
        auto plan = known.lock();
        if (plan->truncation() == truncation &&
            (!grid || (plan->grid() == *grid && plan->options().radius == conversion.radius))) {
          return plan;
        }
      }
      Options options = arguments.options_for(truncation);
      // Without a grid the plan only distributes coefficients, so take the cheapest to build.
      if (!grid) options = {.route = Route::givens, .threads = options.threads};
      options.radius = conversion.radius;
      auto plan =
          std::make_shared<const SpherePlan>(grid.value_or(Grid::parse("gauss:1x1")), truncation,
                                             world.get(), options, file_layout(truncation, world));
      plans.push_back(plan);
      return plan;
    };
    const io::Space& from = conversion.from;
    if (from.grid) input_plan_ = plan_for(from.grid, conversion.truncation);
    output_plan_ = plan_for(conversion.to.grid, conversion.truncation);
    if (!from.grid)
      input_plan_ = plan_for(is_vector() ? default_grid(from.truncation).grid : std::nullopt,
                             from.truncation);
  }

  Range from_part() const override { return part_on(*input_plan_, conversion_.from.kind()); }
  Range to_part() const override { return part_on(*output_plan_, conversion_.to.kind()); }

  FieldBuffer apply(FieldBuffer rows, Fit& worst) const override {
    if (!conversion_.from.grid && is_vector())
      rows = synthesize(*input_plan_, rows, conversion_.role == Role::weighted_wind);
    if (conversion_.from.grid || is_vector()) rows = analyze(rows, worst);
    if (input_plan_->truncation() != output_plan_->truncation()) {
      FieldBuffer moved(world_, rows.fields(), 2 * output_plan_->spectral_size());
      input_plan_->change_truncation(rows.pairs(), *output_plan_, moved.pairs());
      rows = std::move(moved);
    }
    filter_and_shift(rows.pairs());
    if (!conversion_.to.grid) return rows;
    if (!conversion_.derives.empty()) return diagnose(rows);
    return synthesize(*output_plan_, rows, conversion_.role == Role::weighted_component);
  }

  Fields<double> power_spectra(const FieldBuffer& to) const override {
    return output_plan_->power_spectra(to.pairs());
  }

 private:
  bool is_vector() const {
    return conversion_.role == Role::wind || conversion_.role == Role::weighted_wind;
  }

  FieldBuffer synthesize(const SpherePlan& plan, const FieldBuffer& scalars,
                         bool are_weighted) const {
    FieldBuffer values(world_, scalars.fields(), plan.values_size());
    plan.synthesize(scalars.pairs(), values.view());
    if (are_weighted) divide_by_cosine(plan, scalars.pairs(), values.view());
    return values;
  }

  FieldBuffer analyze(const FieldBuffer& values, Fit& worst) const {
    FieldBuffer spectral(world_, values.fields(), 2 * input_plan_->spectral_size());
    ValuesSet<const double> from{.scalars = values.view()};
    SpectralSet<double> to{.scalars = spectral.pairs()};
    if (is_vector()) {
      const Index winds = values.fields() / 2;
      from = {.u = values.view().slice(0, winds), .v = values.view().slice(winds, winds)};
      to = {.vorticity = spectral.pairs().slice(0, winds),
            .divergence = spectral.pairs().slice(winds, winds)};
    }
    if (iterates_ && conversion_.from.grid) {
      for (const Fit& fit : input_plan_->least_squares(from, to))
        worst = {std::max(worst.residual, fit.residual), std::max(worst.iterations, fit.iterations),
                 worst.converged && fit.converged};
    } else {
      input_plan_->analyze(from, to);
    }
    return spectral;
  }

  /// Multiplying X(n,m) by exp(i m a) moves longitude 0 eastwards by the angle a.
  void filter_and_shift(SpectralView<double> spectral) const {
    const double degrees = conversion_.to.first_longitude - conversion_.from.first_longitude;
    if (degrees == 0 && weights_.empty()) return;
    for (Index field = 0; field < spectral.fields(); ++field) {
      std::complex<double> phase;
      for_each_coefficient(*output_plan_, [&](Index i, Index n, Index m) {
        if (n == m) phase = std::polar(1.0, m * degrees * (std::numbers::pi / 180));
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
    derive<double>(*output_plan_, spectral, conversion_.derives, results, rotation_);
    return values;
  }

  const Conversion& conversion_;
  const Communicator& world_;
  bool iterates_;
  double rotation_;
  std::vector<double> weights_;
  std::shared_ptr<const SpherePlan> input_plan_;
  std::shared_ptr<const SpherePlan> output_plan_;
};

}  // namespace

std::unique_ptr<FieldOperation> make_sphere_operation(const Conversion& conversion,
                                                      const Arguments& arguments,
                                                      const Communicator& world,
                                                      KnownPlans& plans) {
  return std::make_unique<SphereOperation>(conversion, arguments, world, plans);
}

}  // namespace sagitta::cli
