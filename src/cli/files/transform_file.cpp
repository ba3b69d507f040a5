#include "cli/collectives.hpp"
#include "cli/commands.hpp"
#include "cli/files/conveyor.hpp"
#include "cli/files/sink.hpp"

namespace sagitta::cli {
namespace {

io::Contents results_of(const Conveyor& conveyor) {
  const io::Contents& input = *conveyor.source().contents();
  io::Contents results;
  for (Index field = 0; field < input.fields(); ++field) {
    const Leg& leg = conveyor.leg_of(field);
    const Role role = conveyor.source().roles()[field];
    const bool changes = role.is_paired() && leg.from.kind() != leg.to.kind();
    results.add(changes ? label_after(input, field, role) : input.labels[field], leg.to);
  }
  return results;
}

/// Values at other points than the grid's would give wrong coefficients without a word.
void check_positions(const std::vector<double>& given, const std::vector<double>& nodes) {
  const auto [least, most] = std::ranges::minmax(nodes);
  const double tolerance = 1e-6 * std::max({-least, most, 1e-300});
  const auto is_near = [&](double a, double b) { return std::abs(a - b) <= tolerance; };
  if (std::ranges::equal(given, nodes, is_near)) return;
  throw Error("its x and y are not the nodes of this domain, weight and grid");
}

/// Rank 0 gets the nodes that a NetCDF output lists, and checks those of a NetCDF input.
std::vector<double> plane_positions(Conveyor& conveyor, const Arguments& arguments,
                                    const Communicator& world) {
  const io::Contents* input = conveyor.source().contents();
  const bool reads = from_each_rank(world, input != nullptr ? input->positions.size() : 0)[0] > 0 &&
                     conveyor.leg_of(0).from.nodes;
  const bool writes =
      conveyor.leg_of(0).to.nodes && io::format_of(arguments.output) == io::Format::netcdf;
  if (!reads && !writes) return {};
  std::vector<double> nodes = conveyor.passage(0).positions();
  on_root(world, [&] {
    if (reads) io::in_context(arguments.input, [&] { check_positions(input->positions, nodes); });
  });
  return nodes;
}

bool takes_weighted_wind_as_scalar(const Conveyor& conveyor) {
  const io::Contents& input = *conveyor.source().contents();
  return std::ranges::any_of(indices({0, input.fields()}), [&](Index field) {
    const Leg& leg = conveyor.leg_of(field);
    return !leg.from.grid && leg.to.grid && is_wind(input.labels[field]);
  });
}

}  // namespace

Outcome transform_file(const Arguments& arguments, const Communicator& world) {
  const io::Format format = io::format_of(arguments.output);
  Conveyor conveyor(arguments, world);
  std::vector<double> positions = plane_positions(conveyor, arguments, world);
  std::optional<io::Contents> results;
  world.together([&] {
    if (conveyor.source().contents() == nullptr) return;
    results = results_of(conveyor);
    results->positions = std::move(positions);
  });

  Sink sink(arguments.output, std::move(results), conveyor.source().porters(), world);
  const Index fields = conveyor.source().fields();
  conveyor.run(
      format == io::Format::png ? std::min(fields, io::kMostMaps) : fields,
      [&](const Conveyor::Load& load) {
        sink.deliver(load.selection.fields(), load.batch, load.leg.to.size(),
                     load.passage.to_part(), load.rows);
      },
      [&](Range batch) { sink.end(batch); });

  std::vector<std::string> notes{sink.commit()};
  if (world.rank() == 0 && !arguments.wind && takes_weighted_wind_as_scalar(conveyor)) {
    notes.emplace_back(
        "spectral u and v hold the wind times cos(latitude) in GRIB; they were transformed as "
        "scalars, as stored, and --wind gives the wind");
  }
  std::erase(notes, "");
  return {"", notes.empty() ? "" : "note: " + io::join(notes, "; ")};
}

}  // namespace sagitta::cli
