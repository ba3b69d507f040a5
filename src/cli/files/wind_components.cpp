#include "cli/files/wind_components.hpp"

#include <array>
#include <regex>

#include "io/labels/parameter.hpp"
#include "io/labels/units.hpp"
#include "io/text.hpp"

namespace sagitta::cli {
namespace {

using io::mentions;

/// A usual name, with any digits before or after it, as in 10u, u10, u_2, uwnd and CDO's svo.
std::optional<WindComponent> by_usual_name(const std::string& name) {
  static const std::regex form(
      R"((\d*)(?:([uv])(?:|a|as|wnd|wind|_wind|grd)|(s?vo|vort?)|s?d|div)([\d_]*))");
  std::smatch parts;
  if (!std::regex_match(name, parts, form)) return {};
  const int side = parts[2] == "u" || parts[3].matched ? 0 : 1;
  return WindComponent{!parts[2].matched, side, parts.str(1) + ' ' + parts.str(4)};
}

/// A name with a direction in it, such as UBOT, wind_u or eastward_wind.
std::optional<WindComponent> by_likely_name(const std::string& name) {
  static const std::regex form(R"((.*?)(east|north)(.*)|(|.*?[\d_])([uv])(.*))");
  std::smatch parts;
  if (!std::regex_match(name, parts, form)) return {};
  const int first = parts[2].matched ? 1 : 4;
  const int side = parts[first + 1] == "u" || parts[first + 1] == "east" ? 0 : 1;
  return WindComponent{false, side, parts.str(first) + '?' + parts.str(first + 2), false};
}

std::optional<WindComponent> by_standard_name(const io::Quantity& quantity) {
  const std::string standard = quantity.standard_name();
  if (io::is_among(standard, {"x_wind", "grid_eastward_wind"})) return WindComponent{false, 0};
  if (io::is_among(standard, {"y_wind", "grid_northward_wind"})) return WindComponent{false, 1};
  const io::Parameter* parameter =
      io::parameter_of(io::Quantity("", {{"standard_name", standard}}));
  const std::array<std::string, 4> names{"u", "v", "vo", "d"};
  for (int k = 0; k < 4 && parameter != nullptr; ++k) {
    if (names[k] == parameter->short_name) return WindComponent{k >= 2, k % 2};
  }
  return {};
}

std::optional<WindComponent> find_component(const io::Quantity& quantity) {
  const std::string name = io::lowercase(io::base_name(quantity.name())).substr(0, 256);
  const std::string& units = quantity.attribute("units");
  const bool is_speed = io::conversion(units, "m s-1").has_value();
  std::optional<WindComponent> named = by_usual_name(name);
  if (!named) named = by_likely_name(name);

  if (const std::string standard = quantity.standard_name(); !standard.empty()) {
    std::optional<WindComponent> stated = by_standard_name(quantity);
    if (!stated)
      return mentions(standard, {"ward_wind"}) && is_speed ? by_likely_name(standard) : stated;
    const bool agrees =
        named && named->is_derivative == stated->is_derivative && named->side == stated->side;
    stated->family = agrees ? named->family : " ";
    return stated;
  }

  const std::string text = io::lowercase(quantity.attribute("long_name"));
  if (!named || mentions(text, {"ocean", "sea water", "current", "stress"})) return {};
  // sd is also the depth of snow, and vo an ocean's current.
  if (named->is_derivative)
    return io::conversion(units, "s-1") || !io::has_dimension(units) ? named : std::nullopt;
  // CESM's U10 is a speed.
  if (mentions(text, {"speed"}) &&
      !mentions(text, {"zonal", "meridional", "east", "north", "component"}))
    named->is_certain = false;
  return named->is_certain || is_speed ? named : std::nullopt;
}

}  // namespace

std::optional<WindComponent> component_of(const io::Quantity& quantity) {
  return io::remembered(quantity, [&] { return find_component(quantity); });
}

bool is_wind(const io::Quantity& quantity) {
  const std::optional<WindComponent> component = component_of(quantity);
  return component && component->is_certain && !component->is_derivative;
}

}  // namespace sagitta::cli
