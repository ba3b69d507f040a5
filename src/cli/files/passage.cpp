#include "cli/files/passage.hpp"

#include <numbers>

#include "cli/files/porters.hpp"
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

/// That of --grid, or else of a map.
std::optional<Space> named_grid(const Arguments& arguments, const Space& from) {
  if (from.domain && arguments.grid)
    return Space::of(*from.domain, DomainGrid::parse(*arguments.grid));
  if (arguments.grid) return Space::of(Grid::parse(*arguments.grid));
  if (draws_map(arguments) && !from.domain) return Space::of(Grid::parse(io::kMapGrid));
  return {};
}

/// Consecutive orders, so that a rank's coefficients are one piece of a file.
Layout file_layout(Index truncation, const Communicator& world) {
  std::vector<double> sizes(truncation + 1);
  std::iota(sizes.rbegin(), sizes.rend(), 1);
  return {indices(split_by_cost(sizes, world.size())[world.rank()])};
}

/// The rank's doubles of a field.
Range part_on(const SpherePlan& plan, Kind kind) {
  if (kind == Kind::values) {
    const Index first = plan.points().empty() ? 0 : plan.points()[0].first;
    return {first, first + plan.values_size()};
  }
  const Index m = plan.orders().empty() ? 0 : plan.orders()[0];
  const Index first = m * (2 * plan.truncation() + 3 - m);
  return {first, first + 2 * plan.spectral_size()};
}

class SpherePassage final : public Passage {
 public:
  SpherePassage(const Leg& leg, const Arguments& arguments, const Communicator& world)
      : leg_(leg), world_(world) {
    const auto plan_for = [&](const Space& space, Index truncation) {
      Options options = arguments.options_for(truncation);
      // Coefficients alone need only a layout, which the least plan gives.
      if (!space.grid) options = {.route = Route::givens, .threads = options.threads};
      return std::make_shared<SpherePlan>(space.grid.value_or(Grid::parse("gauss:1x1")), truncation,
                                          world.get(), options, file_layout(truncation, world));
    };
    const Index degree = leg.from.grid ? leg.truncation : leg.from.truncation;
    last_ = plan_for(leg.to.grid ? leg.to : leg.from, leg.truncation);
    const bool shared =
        degree == leg.truncation && (!leg.from.grid || leg.from.grid == last_->grid());
    first_ = shared ? last_ : plan_for(leg.from, degree);
  }

  Range from_part() const override { return part_on(*first_, leg_.from.kind()); }
  Range to_part() const override { return part_on(*last_, leg_.to.kind()); }

  Rows carry(const Selection& selection, Rows rows) const override {
    const Index fields = ssize(selection.fields());
    if (leg_.from.grid) {
      Rows spectral(world_, fields, 2 * first_->spectral_size());
      selection.analyze(*first_, rows.view(), spectral.pairs());
      rows = std::move(spectral);
      turn(rows.pairs(), leg_.to.first_longitude - leg_.from.first_longitude);
    }
    if (first_ != last_) {
      Rows moved(world_, fields, 2 * last_->spectral_size());
      first_->change_truncation(rows.pairs(), *last_, moved.pairs());
      rows = std::move(moved);
    }
    if (!leg_.to.grid) return rows;
    Rows values(world_, fields, last_->values_size());
    selection.synthesize(*last_, rows.pairs(), values.view());
    return values;
  }

  Fields<double> power_spectra(const Rows& to) const override {
    return last_->power_spectra(to.pairs());
  }

 private:
  /// Moves the origin of longitudes eastwards by a, for which X(n,m) gains exp(i m a).
  void turn(SpectralView<double> spectral, double degrees) const {
    for (Index field = 0; field < spectral.fields() && degrees != 0; ++field) {
      std::complex<double> phase;
      for_each_coefficient(*first_, [&](Index i, Index n, Index m) {
        if (n == m) phase = std::polar(1.0, m * degrees * (std::numbers::pi / 180));
        spectral.set(field, i, spectral.get(field, i) * phase);
      });
    }
  }

  const Leg& leg_;
  const Communicator& world_;
  std::shared_ptr<const SpherePlan> first_;
  std::shared_ptr<const SpherePlan> last_;
};

class PlanePassage final : public Passage {
 public:
  PlanePassage(const Leg& leg, const Arguments& arguments, const Communicator& world)
      : leg_(leg),
        world_(world),
        plan_(*leg.from.domain, leg.truncation, world.get(), arguments.options_for(leg.truncation),
              leg.from.nodes ? leg.from.nodes : leg.to.nodes) {}

  Range from_part() const override { return part_in(leg_.from); }
  Range to_part() const override { return part_in(leg_.to); }

  Rows carry(const Selection& selection, Rows from) const override {
    Rows to(world_, ssize(selection.fields()), to_part().size());
    if (leg_.to.nodes) {
      plan_.synthesize(as_coefficients<const double>(plan_.domain(), from.view()), to.view());
    } else {
      plan_.analyze(from.view(), as_coefficients(plan_.domain(), to.view()));
    }
    return to;
  }

  std::vector<double> positions() const override {
    const auto [first, count] = plan_.values_part();
    const Rows own(world_, 2, count);
    const Index fields = world_.rank() == 0 ? 2 : 0;
    std::vector<double> all;
    world_.together([&] {
      const DomainPlan::Nodes nodes = plan_.nodes();
      std::ranges::copy(nodes.x, own[0].begin());
      std::ranges::copy(nodes.y, own[1].begin());
      all.resize(fields * plan_.grid().size());
    });
    Porters(world_, 1).gather(own.view(), {first, first + count},
                              {all.data(), fields, plan_.grid().size()});
    return all;
  }

 private:
  Range part_in(const Space& space) const {
    const auto [first, count] = space.nodes ? plan_.values_part() : plan_.spectral_part();
    const Index parts = space.is_complex() ? 2 : 1;
    return {parts * first, parts * (first + count)};
  }

  const Leg& leg_;
  const Communicator& world_;
  DomainPlan plan_;
};

}  // namespace

Leg::Leg(const Arguments& arguments, Space source)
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

double Leg::bytes() const {
  const bool stops_between =
      from.kind() == to.kind() || (!from.grid && from.truncation != truncation);
  return 8.0 * (from.size() + to.size()) +
         (stops_between && !from.domain ? spectral_bytes(truncation) : 0);
}

std::unique_ptr<Passage> make_passage(const Leg& leg, const Arguments& arguments,
                                      const Communicator& world) {
  if (leg.from.domain) return std::make_unique<PlanePassage>(leg, arguments, world);
  return std::make_unique<SpherePassage>(leg, arguments, world);
}

}  // namespace sagitta::cli
