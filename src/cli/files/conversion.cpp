#include "cli/files/conversion.hpp"

#include "cli/problem.hpp"
#include "io/output.hpp"

namespace sagitta::cli {
namespace {

void require_sphere(const Arguments& arguments, const io::Space& from) {
  const bool transforms =
      arguments.command == Command::synthesize || arguments.command == Command::analyze;
  if (transforms && !arguments.wind && !arguments.filters() && !arguments.iterate &&
      !arguments.fills_smoothly &&
      (from.nodes || arguments.truncation.value_or(from.truncation) == from.truncation)) {
    return;
  }
  throw Error(
      "regrid, derive, spectrum, --wind, --iterate, --fill smooth and filters need the sphere, and "
      "the input has " +
      from.name());
}

/// Throws unless analysis, or least squares, can go from these values to the truncation.
void require_reach(const Arguments& arguments, const io::Space& values, Index reach,
                   Index truncation) {
  if (values.grid && values.latitudes.empty() && reach == values.max_truncation())
    reach = reach_of(*values.grid, arguments.options_for(truncation).max_order);
  if (!values.is_partial()) return require_analysis(values.name(), reach, truncation);
  if (!arguments.iterate || truncation < 0) {
    throw Error(values.name() +
                " is only a part of the sphere: analysis there needs --iterate "
                "and --truncation");
  }
}

}  // namespace

io::Space default_grid(Index truncation) {
  return io::Space::of(Grid::parse("F" + std::to_string(truncation + 1)));
}

bool draws_map(const Arguments& arguments) {
  return arguments.command != Command::spectrum &&
         io::format_of(arguments.output) == io::Format::png;
}

Conversion Conversion::of(const Arguments& arguments, const io::Space& from, Index reach,
                          const std::optional<io::Space>& target) {
  const Command command = arguments.command;
  const bool has_values = from.kind() == io::Kind::values;
  Index truncation = arguments.truncation.value_or(std::min(reach, from.usual_truncation()));
  if (from.domain) require_sphere(arguments, from);
  if (has_values && !arguments.adjoint) require_reach(arguments, from, reach, truncation);
  if (truncation < 0) throw Error("the adjoint from " + from.name() + " needs --truncation");

  io::Space to = io::Space::of(truncation, from.domain);
  if (command == Command::analyze || command == Command::spectrum || command == Command::rotate) {
    // They give coefficients.
  } else if (target) {
    to = *target;
    // Degrees that the new grid cannot hold would fold onto others.
    if ((command == Command::regrid || has_values) && !arguments.truncation &&
        !draws_map(arguments) && !to.is_partial())
      truncation = std::min(truncation, to.usual_truncation());
  } else if (has_values) {
    to = from;
  } else if (from.domain) {
    to = io::Space::of(*from.domain, from.domain->least_grid(truncation));
  } else if (command != Command::regrid) {
    to = default_grid(truncation);
  }

  if (arguments.adjoint && !has_values)
    require_reach(arguments, to, to.max_truncation(), truncation);

  if (const auto& band = arguments.band) {
    if (band->front() > truncation)
      throw Error("--band starts above the truncation, which is T" + std::to_string(truncation));
    if (to.is_sampled() && !arguments.iterate) truncation = std::min(truncation, band->back());
  }
  return {from, truncation, to};
}

bool Conversion::derives_component(Index result) const {
  using enum Diagnostic;
  return !derives.empty() &&
         ((derives[result] >= u && derives[result] <= vdiv) || derives[result] >= gradient_east);
}

double Conversion::bytes(bool iterates) const {
  double grids = 8.0 * (inputs() * from_size() + results() * to_size());
  if (from.domain || role == Role::copy) return grids;
  const bool stops_between =
      from.kind() == to.kind() || (!from.is_sampled() && from.truncation != truncation);
  double series = stops_between ? inputs() : 0;
  for (const Diagnostic diagnostic : derives) {
    using enum Diagnostic;
    if (diagnostic == psi || diagnostic == chi || diagnostic == laplacian) ++series;
    if (diagnostic == absvo || diagnostic == rws)
      grids += 8.0 * (diagnostic == rws ? 6 : 1) * to.size();
  }
  if (iterates && (from.grid || to.grid)) {
    series += 3 * inputs();
    grids += 24.0 * inputs() * (from.grid ? from : to).size();
  }
  if (!from.is_sampled() && (role == Role::wind || role == Role::weighted_wind))
    grids += 16.0 * default_grid(from.truncation).size();
  return grids + series * spectral_bytes(truncation);
}

}  // namespace sagitta::cli
