#include "cli/files/result_labels.hpp"

#include "io/labels/level.hpp"
#include "io/labels/parameter.hpp"
#include "io/text.hpp"

namespace sagitta::cli {
namespace {

io::Attributes identity_of_diagnostic(Diagnostic diagnostic) {
  if (const io::Parameter* common = io::parameter_named(std::string(name_of(diagnostic))))
    return identity_of(*common);
  const auto part_of_wind = [](const char* long_name, Index id) {
    return io::Attributes{
        {"long_name", long_name}, {"units", "m s-1"}, {"GRIB_paramId", io::Attribute::of(id)}};
  };
  switch (diagnostic) {
    case Diagnostic::udiv:
      return part_of_wind("U component of divergent wind", 11);
    case Diagnostic::vdiv:
      return part_of_wind("V component of divergent wind", 12);
    case Diagnostic::urot:
      return part_of_wind("U component of rotational wind", 13);
    case Diagnostic::vrot:
      return part_of_wind("V component of rotational wind", 14);
    default:
      return {{"long_name", "Rossby wave source"}, {"units", "s-2"}};
  }
}

/// In GRIB 1, only the parameter of a wind such as 10u tells its height.
void state_height(io::Label& label) {
  const std::string& name = label.quantity.attribute("GRIB_shortName");
  if (!io::is_among(name, {"10u", "100u", "200u"}) || level_of(label).value) return;
  const io::LevelType& type = *io::level_type_named("heightAboveGround");
  const io::Attributes attributes{
      {"standard_name", type.standard_name}, {"units", type.units}, {"positive", type.positive}};
  label.coordinates.push_back({{type.name, attributes, {io::Link::scalar}}, std::stod(name)});
  label.quantity = label.quantity.with({{io::kLevelType, type.name}});
}

}  // namespace

io::Label wind_result(io::Label label, Diagnostic diagnostic, const std::string& sources) {
  state_height(label);
  io::Attributes identity = identity_of_diagnostic(diagnostic);
  // A NetCDF variable's name may be all that tells one wind from another.
  if (!label.origin && !label.is_unnamed()) identity["derived_from"] = sources;
  label.quantity = renamed(label.quantity, std::string(name_of(diagnostic)), identity);
  return label;
}

io::Label scalar_result(io::Label label, Diagnostic diagnostic, bool is_one_of_many) {
  const io::Quantity source = label.quantity;
  const std::string own_name = io::base_name(source.name());
  const std::string name(name_of(diagnostic));
  const bool is_east = diagnostic == Diagnostic::gradient_east;
  const bool is_laplacian = diagnostic == Diagnostic::laplacian;
  const std::string what =
      is_laplacian ? "Laplacian" : (is_east ? "Eastward gradient" : "Northward gradient");
  const std::string& long_name = source.attribute("long_name");
  std::string units = source.attribute("units");
  if (!units.empty())
    units = (io::is_among(units, {"1", "~"}) ? "" : units + ' ') + (is_laplacian ? "m-2" : "m-1");
  label.quantity =
      renamed(source, is_one_of_many ? name + '_' + own_name : name,
              {{"long_name", what + " of " + (long_name.empty() ? own_name : long_name)},
               {"units", units},
               {"derived_from", own_name}});
  return label;
}

io::Label spin_result(io::Label label, Index spin, bool to_values, Index side,
                      const std::string& sources) {
  constexpr std::array parts{"Gradient part", "Curl part", "Real part", "Imaginary part"};
  const Index k = (to_values ? 2 : 0) + side;
  io::Attributes identity{
      {"long_name", std::string(parts[k]) + " of a field of spin " + std::to_string(spin)},
      {"units", label.quantity.attribute("units")}};
  if (!label.is_unnamed()) identity["derived_from"] = sources;
  label.quantity = renamed(label.quantity, std::string(1, "EBQU"[k]), identity);
  return label;
}

io::Label adjoint_result(io::Label label, bool to_values) {
  const std::string name = io::base_name(label.quantity.name());
  label.quantity =
      renamed(label.quantity, name,
              {{"long_name", "Adjoint of " + std::string(to_values ? "analysis" : "synthesis") +
                                 " for " + name}});
  return label;
}

io::Label on_rotated_grid(io::Label label, bool is_component, bool for_grib) {
  io::Attributes changes{{io::kAlongGrid, is_component ? io::Attribute::of(1) : ""}};
  if (is_component && !for_grib) {
    const std::string standard = label.quantity.standard_name();
    const std::string& long_name = label.quantity.attribute("long_name");
    if (io::mentions(standard, {"eastward", "northward"}) && !standard.starts_with("grid_"))
      changes["standard_name"] =
          io::is_among(standard, {"eastward_wind", "northward_wind"}) ? "grid_" + standard : "";
    changes["long_name"] = (long_name.empty() ? io::base_name(label.quantity.name()) : long_name) +
                           ", along the rotated grid";
  }
  label.quantity = label.quantity.with(changes);
  return label;
}

io::Label component_as_scalar(io::Label label, bool to_values) {
  const bool was_marked = !label.quantity.attribute(io::kWindFactor).empty();
  const char* const mark = to_values ? "cos(latitude)" : "1";
  label.quantity = label.quantity.with({{io::kWindFactor, was_marked ? "" : mark}});
  return label;
}

}  // namespace sagitta::cli
