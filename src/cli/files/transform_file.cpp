#include "cli/collectives.hpp"
#include "cli/commands.hpp"
#include "cli/files/file_pipeline.hpp"
#include "cli/files/parallel_writer.hpp"

namespace sagitta::cli {
namespace {

io::Contents results_of(const FilePipeline& pipeline) {
  const io::Contents& input = *pipeline.reader().contents();
  io::Contents results;
  for (Index field = 0; field < input.fields(); ++field) {
    const Conversion& conversion = pipeline.conversion_of(field);
    const WindRole role = pipeline.reader().roles()[field];
    const bool changes = role.is_paired() && conversion.from.kind() != conversion.to.kind();
    results.add(changes ? label_after(input, field, role) : input.labels[field], conversion.to);
  }
  return results;
}

/// Throws unless a file's x and y are the plan's nodes. Values at other points would silently give
/// wrong coefficients.
void check_positions(const std::vector<double>& given, const std::vector<double>& nodes) {
  const auto [least, most] = std::ranges::minmax(nodes);
  const double tolerance = 1e-6 * std::max({-least, most, 1e-300});
  const auto is_near = [&](double a, double b) { return std::abs(a - b) <= tolerance; };
  if (std::ranges::equal(given, nodes, is_near)) return;
  throw Error("its x and y are not the nodes of this domain, weight and grid");
}

/// On a plane domain, returns on rank 0 the x and y for a NetCDF output, and checks those of a
/// NetCDF input.
std::vector<double> plane_positions(FilePipeline& pipeline, const Arguments& arguments,
                                    const Communicator& world) {
  const io::Contents* input = pipeline.reader().contents();
  const bool reads = from_each_rank(world, input != nullptr ? input->positions.size() : 0)[0] > 0 &&
                     pipeline.conversion_of(0).from.nodes;
  const bool writes =
      pipeline.conversion_of(0).to.nodes && io::format_of(arguments.output) == io::Format::netcdf;
  if (!reads && !writes) return {};
  std::vector<double> nodes = pipeline.operation(0).positions();
  on_root(world, [&] {
    if (reads) io::in_context(arguments.input, [&] { check_positions(input->positions, nodes); });
  });
  return nodes;
}

bool takes_weighted_wind_as_scalar(const FilePipeline& pipeline) {
  const io::Contents& input = *pipeline.reader().contents();
  return std::ranges::any_of(indices({0, input.fields()}), [&](Index field) {
    const Conversion& conversion = pipeline.conversion_of(field);
    return !conversion.from.grid && conversion.to.grid && is_wind(input.labels[field]);
  });
}

}  // namespace

Outcome transform_file(const Arguments& arguments, const Communicator& world) {
  const io::Format format = io::format_of(arguments.output);
  FilePipeline pipeline(arguments, world);
  std::vector<double> positions = plane_positions(pipeline, arguments, world);
  std::optional<io::Contents> results;
  world.together([&] {
    if (pipeline.reader().contents() == nullptr) return;
    results = results_of(pipeline);
    results->positions = std::move(positions);
  });

  ParallelWriter writer(arguments.output, std::move(results), pipeline.reader().io_ranks(), world);
  const Index fields = pipeline.reader().fields();
  pipeline.run(
      format == io::Format::png ? std::min(fields, io::kMostMaps) : fields,
      [&](const FilePipeline::Results& done) {
        writer.write_parts(done.batch.fields(), done.window, done.conversion.to.size(),
                           done.operation.to_part(), done.rows);
      },
      [&](Range window) { writer.end_window(window); });

  std::vector<std::string> notes{writer.commit()};
  if (world.rank() == 0 && !arguments.wind && takes_weighted_wind_as_scalar(pipeline)) {
    notes.emplace_back(
        "spectral u and v hold the wind times cos(latitude) in GRIB; they were transformed as "
        "scalars, as stored, and --wind gives the wind");
  }
  std::erase(notes, "");
  return {"", notes.empty() ? "" : "note: " + io::join(notes, "; ")};
}

}  // namespace sagitta::cli
