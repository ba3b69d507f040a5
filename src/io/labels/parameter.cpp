#include "io/labels/parameter.hpp"

#include <array>
#include <cmath>
#include <set>

#include "io/text.hpp"

namespace sagitta::io {
namespace {

// Of those with one standard name, the general one comes first.
constexpr std::array<Parameter, 26> kParameters{{
    {1, "strf", "atmosphere_horizontal_streamfunction", "Stream function", "m2 s-1", "psi",
     "stream"},
    {2, "vp", "atmosphere_horizontal_velocity_potential", "Velocity potential", "m2 s-1", "chi",
     "potential"},
    {3, "pt", "air_potential_temperature", "Potential temperature", "K", "theta", "potential"},
    {129, "z", "geopotential", "Geopotential", "m2 s-2", "", "geopotential"},
    {130, "t", "air_temperature", "Temperature", "K", "air ta", "temp"},
    {131, "u", "eastward_wind", "U component of wind", "m s-1", "uwnd ua ugrd", "wind velocity"},
    {132, "v", "northward_wind", "V component of wind", "m s-1", "vwnd va vgrd", "wind velocity"},
    {133, "q", "specific_humidity", "Specific humidity", "kg kg-1", "shum hus", "specific"},
    {134, "sp", "surface_air_pressure", "Surface pressure", "Pa", "ps aps", "pressure"},
    {135, "w", "lagrangian_tendency_of_air_pressure", "Vertical velocity", "Pa s-1", "omega wap",
     "omega velocity"},
    {138, "vo", "atmosphere_relative_vorticity", "Vorticity (relative)", "s-1", "svo", "vorticity"},
    {151, "msl", "air_pressure_at_mean_sea_level", "Mean sea level pressure", "Pa", "slp psl",
     "pressure"},
    {152, "lnsp", "", "Logarithm of surface pressure", "1", "lsp", "log"},
    {155, "d", "divergence_of_wind", "Divergence", "s-1", "sd", "divergence"},
    {156, "gh", "geopotential_height", "Geopotential height", "m", "hgt zg", "geopotential"},
    {157, "r", "relative_humidity", "Relative humidity", "%", "rhum hur", "relative"},
    {165, "10u", "eastward_wind", "10 metre U wind component", "m s-1", "u10",
     "component east zonal"},
    {166, "10v", "northward_wind", "10 metre V wind component", "m s-1", "v10",
     "component north meridional"},
    {167, "2t", "air_temperature", "2 metre temperature", "K", "t2m tas", "temp"},
    {235, "skt", "surface_temperature", "Skin temperature", "K", "", "skin"},
    {34, "sst", "sea_surface_temperature", "Sea surface temperature", "K", "", "sea"},
    {3041, "absv", "atmosphere_absolute_vorticity", "Absolute vorticity", "s-1", "absvo",
     "absolute"},
    {10, "ws", "wind_speed", "Wind speed", "m s-1", "", "speed"},
    {60, "pv", "ertel_potential_vorticity", "Potential vorticity", "K m2 kg-1 s-1", "",
     "potential"},
    {228002, "orog", "surface_altitude", "Orography", "m", "", "orography altitude"},
    {54, "pres", "air_pressure", "Pressure", "Pa", "", "pressure"},
}};

template <class Matches>
const Parameter* first_parameter(const Matches& matches) {
  const auto found = std::ranges::find_if(kParameters, matches);
  return found == kParameters.end() ? nullptr : &*found;
}

/// CF's older and newer names for the same thing.
std::string current_standard_name(const std::string& name) {
  static const std::map<std::string, std::string> aliases{
      {"air_pressure_at_sea_level", "air_pressure_at_mean_sea_level"},
      {"atmosphere_upward_relative_vorticity", "atmosphere_relative_vorticity"},
      {"atmosphere_upward_absolute_vorticity", "atmosphere_absolute_vorticity"},
      {"omega", "lagrangian_tendency_of_air_pressure"},
      {"vertical_air_velocity_expressed_as_tendency_of_pressure",
       "lagrangian_tendency_of_air_pressure"}};
  return aliases.contains(name) ? aliases.at(name) : name;
}

}  // namespace

const Parameter* parameter_with_id(Index id) {
  return first_parameter([&](const Parameter& parameter) { return parameter.id == id; });
}

const Parameter* parameter_named(const std::string& short_name) {
  return first_parameter([&](const Parameter& parameter) {
    return short_name == parameter.short_name ||
           std::ranges::count(words_of(parameter.names), short_name) > 0;
  });
}

std::optional<Index> stated_parameter_id(const Quantity& quantity) {
  const auto whole = [&](const char* key) -> Index {
    const double number = quantity.number(key).value_or(0);
    return number >= 1 && number < 1e9 ? std::llround(number) : 0;
  };
  if (const Index id = whole("GRIB_paramId")) return id;
  // ECHAM also calls its table 128, but shares only the model's state with ECMWF's.
  const Parameter* parameter = parameter_with_id(whole("code"));
  if (parameter == nullptr || parameter->id < 129 || parameter->id > 167) return {};
  const bool has_long_name = !quantity.attribute("long_name").empty();
  if (whole("table") == 128 ||
      (whole("table") == 0 && has_long_name && long_name_agrees(quantity, *parameter))) {
    return parameter->id;
  }
  return {};
}

bool long_name_agrees(const Quantity& quantity, const Parameter& parameter) {
  const std::string text = lowercase(quantity.attribute("long_name"));
  const auto has = [&](const std::string& word) { return mentions(text, {word}); };
  if (text.empty() || text == lowercase(base_name(quantity.name()))) return true;
  const std::string own = lowercase(std::string(parameter.long_name) + parameter.standard_name);
  for (const std::string other :
       {"ocean",          "sea water", "sea surface", "current",   "soil",
        "skin",           "sea ice",   "dew",         "virtual",   "potential temp",
        "potential vort", "absolute",  "speed",       "tendency",  "stress",
        "gust",           "anomal",    "difference",  "deviation", "spread",
        "error",          "bias"}) {
    if (has(other) && !mentions(own, {other})) return false;
  }
  return std::ranges::any_of(words_of(parameter.words), has);
}

bool is_difference(const Quantity& quantity) {
  const auto text = [&](const char* key) { return lowercase(quantity.attribute(key)); };
  return mentions(text("cell_methods"), {"standard_deviation", ": range"}) ||
         mentions(text("units_metadata"), {"difference"}) ||
         mentions(text("long_name"), {"anomal"});
}

const Parameter* parameter_of(const Quantity& quantity) {
  const std::string standard = current_standard_name(quantity.standard_name());
  if (const std::optional<Index> id = stated_parameter_id(quantity)) {
    // A program that changes a variable may leave its old id behind.
    const Parameter* stated = parameter_with_id(*id);
    if (standard.empty() || (stated != nullptr && standard == stated->standard_name)) return stated;
  }
  const std::string& short_name = quantity.attribute("GRIB_shortName");
  const Parameter* named =
      parameter_named(short_name.empty() ? lowercase(base_name(quantity.name())) : short_name);
  if (standard.empty()) {
    return named != nullptr && long_name_agrees(quantity, *named) ? named : nullptr;
  }
  if (named != nullptr && standard == named->standard_name) return named;
  return first_parameter([&](const Parameter& one) { return standard == one.standard_name; });
}

Quantity renamed(const Quantity& quantity, const std::string& name, const Attributes& identity) {
  // Any other attribute may be about the old quantity.
  static const std::set<std::string> kept{
      "cell_methods", "cell_measures", "grid_mapping",  "level_type",       "_FillValue",
      "GRIB_centre",  "GRIB_pv",       "GRIB_stepType", "GRIB_totalNumber", "GRIB_typeOfLevel"};
  Attributes attributes = quantity.attributes();
  std::erase_if(attributes, [](const auto& entry) { return !kept.contains(entry.first); });
  return Quantity(group_of(quantity.name()) + name, attributes).with(identity);
}

Attributes identity_of(const Parameter& parameter) {
  Attributes identity{{"standard_name", parameter.standard_name},
                      {"long_name", parameter.long_name},
                      {"units", parameter.units},
                      {"GRIB_shortName", parameter.short_name},
                      {"GRIB_paramId", Attribute::of(parameter.id)}};
  if (parameter.id < 255)
    identity.insert({{"code", Attribute::of(parameter.id)}, {"table", Attribute::of(128)}});
  return identity;
}

}  // namespace sagitta::io
