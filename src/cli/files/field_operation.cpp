#include "cli/files/field_operation.hpp"

#include <numbers>

#include "cli/files/io_ranks.hpp"
#include "cli/plane_problem.hpp"
#include "io/output.hpp"
#include "plan/distribution.hpp"

namespace sagitta::cli {
namespace {

using io::Kind;
using io::Space;

bool draws_map(const Arguments& arguments) {
  return arguments.command != Command::spectrum &&
         io::format_of(arguments.output) == io::Format::png;
}

/// The output grid that --grid names, or else the pixels of a map if the output is one.
std::optional<Space> named_grid(const Arguments& arguments, const Space& from) {
  if (from.domain && arguments.grid)
    return Space::of(*from.domain, DomainGrid::parse(*arguments.grid));
  if (arguments.grid) return Space::of(Grid::parse(*arguments.grid));
  if (draws_map(arguments) && !from.domain) return Space::of(Grid::parse(io::kMapGrid));
  return {};
}

/// Gives each rank consecutive orders, so that its coefficients are contiguous in a file.
Layout file_layout(Index truncation, const Communicator& world) {
  std::vector<double> sizes(truncation + 1);
  std::iota(sizes.rbegin(), sizes.rend(), 1);
  return {indices(split_by_cost(sizes, world.size())[world.rank()])};
}

/// Which doubles of a whole field this rank holds, as coefficients or as values.
Range part_on(const SpherePlan& plan, Kind kind) {
  if (kind == Kind::values) {
    const Index first = plan.points().empty() ? 0 : plan.points()[0].first;
    return {first, first + plan.values_size()};
  }
  const Index m = plan.orders().empty() ? 0 : plan.orders()[0];
  const Index first = m * (2 * plan.truncation() + 3 - m);
  return {first, first + 2 * plan.spectral_size()};
}

class SphereOperation final : public FieldOperation {
 public:
  SphereOperation(const Conversion& conversion, const Arguments& arguments,
                  const Communicator& world)
      : conversion_(conversion), world_(world) {
    const auto plan_for = [&](const Space& space, Index truncation) {
      Options options = arguments.options_for(truncation);
      // Without a grid the plan only distributes coefficients, so take the cheapest to build.
      if (!space.grid) options = {.route = Route::givens, .threads = options.threads};
      return std::make_shared<SpherePlan>(space.grid.value_or(Grid::parse("gauss:1x1")), truncation,
                                          world.get(), options, file_layout(truncation, world));
    };
    const Index degree = conversion.from.grid ? conversion.truncation : conversion.from.truncation;
    output_plan_ =
        plan_for(conversion.to.grid ? conversion.to : conversion.from, conversion.truncation);
    const bool shared = degree == conversion.truncation &&
                        (!conversion.from.grid || conversion.from.grid == output_plan_->grid());
    input_plan_ = shared ? output_plan_ : plan_for(conversion.from, degree);
  }

  Range from_part() const override { return part_on(*input_plan_, conversion_.from.kind()); }
  Range to_part() const override { return part_on(*output_plan_, conversion_.to.kind()); }

  FieldBuffer apply(const FieldBatch& batch, FieldBuffer rows) const override {
    const Index fields = ssize(batch.fields());
    if (conversion_.from.grid) {
      FieldBuffer spectral(world_, fields, 2 * input_plan_->spectral_size());
      batch.analyze(*input_plan_, rows.view(), spectral.pairs());
      rows = std::move(spectral);
      shift_longitudes(rows.pairs(),
                       conversion_.to.first_longitude - conversion_.from.first_longitude);
    }
    if (input_plan_ != output_plan_) {
      FieldBuffer moved(world_, fields, 2 * output_plan_->spectral_size());
      input_plan_->change_truncation(rows.pairs(), *output_plan_, moved.pairs());
      rows = std::move(moved);
    }
    if (!conversion_.to.grid) return rows;
    FieldBuffer values(world_, fields, output_plan_->values_size());
    batch.synthesize(*output_plan_, rows.pairs(), values.view());
    return values;
  }

  Fields<double> power_spectra(const FieldBuffer& to) const override {
    return output_plan_->power_spectra(to.pairs());
  }

 private:
  /// Moves longitude 0 eastwards by the angle a, by multiplying X(n,m) by exp(i m a).
  void shift_longitudes(SpectralView<double> spectral, double degrees) const {
    for (Index field = 0; field < spectral.fields() && degrees != 0; ++field) {
      std::complex<double> phase;
      for_each_coefficient(*input_plan_, [&](Index i, Index n, Index m) {
        if (n == m) phase = std::polar(1.0, m * degrees * (std::numbers::pi / 180));
        spectral.set(field, i, spectral.get(field, i) * phase);
      });
    }
  }

  const Conversion& conversion_;
  const Communicator& world_;
  std::shared_ptr<const SpherePlan> input_plan_;
  std::shared_ptr<const SpherePlan> output_plan_;
};

class PlaneOperation final : public FieldOperation {
 public:
  PlaneOperation(const Conversion& conversion, const Arguments& arguments,
                 const Communicator& world)
      : conversion_(conversion),
        world_(world),
        plan_(*conversion.from.domain, conversion.truncation, world.get(),
              arguments.options_for(conversion.truncation),
              conversion.from.nodes ? conversion.from.nodes : conversion.to.nodes) {}

  Range from_part() const override { return part_in(conversion_.from); }
  Range to_part() const override { return part_in(conversion_.to); }

  FieldBuffer apply(const FieldBatch& batch, FieldBuffer from) const override {
    FieldBuffer to(world_, ssize(batch.fields()), to_part().size());
    if (conversion_.to.nodes) {
      plan_.synthesize(as_coefficients<const double>(plan_.domain(), from.view()), to.view());
    } else {
      plan_.analyze(from.view(), as_coefficients(plan_.domain(), to.view()));
    }
    return to;
  }

  std::vector<double> positions() const override {
    const auto [first, count] = plan_.values_part();
    const FieldBuffer own(world_, 2, count);
    const Index fields = world_.rank() == 0 ? 2 : 0;
    std::vector<double> all;
    world_.together([&] {
      const DomainPlan::Nodes nodes = plan_.nodes();
      std::ranges::copy(nodes.x, own[0].begin());
      std::ranges::copy(nodes.y, own[1].begin());
      all.resize(fields * plan_.grid().size());
    });
    IoRanks(world_, 1).gather(own.view(), {first, first + count},
                              {all.data(), fields, plan_.grid().size()});
    return all;
  }

 private:
  Range part_in(const Space& space) const {
    const auto [first, count] = space.nodes ? plan_.values_part() : plan_.spectral_part();
    const Index parts = space.is_complex() ? 2 : 1;
    return {parts * first, parts * (first + count)};
  }

  const Conversion& conversion_;
  const Communicator& world_;
  DomainPlan plan_;
};

}  // namespace

Conversion::Conversion(const Arguments& arguments, Space source)
    : from(std::move(source)), truncation(arguments.truncation.value_or(from.max_truncation())) {
  const Command command = arguments.command;
  if (from.domain && (command == Command::regrid || command == Command::spectrum || arguments.wind))
    throw Error("regrid, spectrum and --wind need the sphere, and the input has " + from.name());
  if (from.kind() == Kind::values) require_analysis(from.name(), from.max_truncation(), truncation);

  to = Space::of(truncation, from.domain);
  if (command == Command::analyze || command == Command::spectrum) return;
  if (const std::optional<Space> grid = named_grid(arguments, from)) {
    to = *grid;
    // Degrees that the new grid cannot hold would fold onto others.
    if (command == Command::regrid && !arguments.truncation && !draws_map(arguments))
      truncation = std::min(truncation, to.max_truncation());
  } else if (command == Command::regrid) {
    if (!arguments.truncation) throw Error("regrid needs --truncation, --grid or both");
    if (from.grid) to = from;
  } else if (from.domain) {
    to = Space::of(*from.domain, from.domain->least_grid(truncation));
  } else {
    to = Space::of(Grid::parse("F" + std::to_string(truncation + 1)));
  }
}

double Conversion::bytes() const {
  const bool stops_between =
      from.kind() == to.kind() || (!from.grid && from.truncation != truncation);
  return 8.0 * (from.size() + to.size()) +
         (stops_between && !from.domain ? spectral_bytes(truncation) : 0);
}

std::unique_ptr<FieldOperation> make_operation(const Conversion& conversion,
                                               const Arguments& arguments,
                                               const Communicator& world) {
  if (conversion.from.domain) return std::make_unique<PlaneOperation>(conversion, arguments, world);
  return std::make_unique<SphereOperation>(conversion, arguments, world);
}

}  // namespace sagitta::cli
