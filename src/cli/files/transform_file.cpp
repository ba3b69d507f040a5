#include <cmath>

#include "cli/collectives.hpp"
#include "cli/commands.hpp"
#include "cli/files/finisher.hpp"
#include "cli/files/parallel_writer.hpp"

namespace sagitta::cli {
namespace {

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
                                    io::Format format, const Communicator& world) {
  const io::Input* input = pipeline.reader().input();
  const Conversion& conversion = pipeline.job().conversions[0];
  const bool reads = from_root(world, input != nullptr && !input->contents().positions.empty()) &&
                     conversion.from.nodes;
  const bool writes =
      conversion.to.nodes && (format == io::Format::netcdf || format == io::Format::netcdf4);
  if (!reads && !writes) return {};
  std::vector<double> nodes = pipeline.operation(0).positions();
  on_root(world, [&] {
    if (reads)
      io::in_context(arguments.inputs[0],
                     [&] { check_positions(input->contents().positions, nodes); });
  });
  return nodes;
}

/// From here on NaN means missing, so it must not stem from an overflow.
void mark_missing(const FilePipeline& pipeline, const FilePipeline::Results& done,
                  const ParallelWriter& writer) {
  if (done.conversion.role == Role::copy) return;
  for (Index row = 0; row < done.rows.fields(); ++row) {
    const Index product = done.products[row];
    if (product < 0) continue;
    if (!std::ranges::all_of(done.rows[row], [](double x) { return std::isfinite(x); }))
      throw Error(writer.name_of(product) + ": the result overflows double precision");
    if (!pipeline.inputs_with(io::Gaps::everywhere, product).empty())
      std::ranges::fill(done.rows[row], NAN);
  }
}

}  // namespace

Outcome transform_file(const Arguments& arguments, const Communicator& world) {
  const io::Format format = io::format_of(arguments.output);
  if (arguments.deflation > 0 && format != io::Format::netcdf && format != io::Format::netcdf4)
    throw Error("--compress needs an output that ends in .nc or .nc4");
  FilePipeline pipeline(arguments, world);
  io::Contents& output = pipeline.job().output;
  output.positions = plane_positions(pipeline, arguments, format, world);
  io::Target target =
      from_root(world, io::Target::of(arguments.output, output, arguments.deflation));
  target.with_coastlines = true;

  Finisher finisher(pipeline);
  ParallelWriter::Finish finish;
  if (from_root(world, finisher.has_work(arguments)))
    finish = std::bind_front(&Finisher::finish, &finisher);
  ParallelWriter writer(arguments.output, target, output, finish, pipeline.reader().io_ranks(),
                        world);
  const Index products = ssize(pipeline.job().products);
  pipeline.run(
      format == io::Format::png ? std::min(products, io::kMostMaps) : products,
      !target.is_addressed(),
      [&](const FilePipeline::Results& done) {
        world.together([&] { mark_missing(pipeline, done, writer); });
        writer.write_parts(done.products, done.conversion.to_size(), done.operation.to_part(),
                           done.rows);
      },
      [&](Range window) { writer.end_window(window); });

  io::Notes notes = writer.commit();
  notes.merge(pipeline.notes());
  return {"", io::as_notice(notes)};
}

}  // namespace sagitta::cli
