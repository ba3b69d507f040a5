#include "cli/model_setup.hpp"

#include <cmath>
#include <numbers>

#include "cli/numbers.hpp"
#include "io/text.hpp"

namespace sagitta::cli {
namespace {

/// The longest time step, in seconds, that divides an hour and keeps wind x step x T / radius at
/// most 1.5. The scheme is stable up to 2.
double default_step(Index truncation, double radius, double wind) {
  const double longest = 1.5 * radius / (wind * truncation);
  return model::kHour / std::ceil(model::kHour / longest);
}

}  // namespace

ModelSetup::ModelSetup(const Arguments& arguments, const Settings& stored) {
  const auto text = [&](const std::string& key, const std::optional<std::string>& given,
                        const std::string& usual) {
    if (stored.empty()) return settings[key] = given.value_or(usual);
    if (!stored.contains(key)) throw Error("the checkpoint has no " + key);
    if (given && given != stored.at(key)) {
      throw Error("the checkpoint's " + key + " is " + stored.at(key) + ", not " + *given);
    }
    return settings[key] = stored.at(key);
  };
  const auto number = [&](const std::string& key, std::optional<double> given, double usual,
                          double least, double most) {
    const std::string chosen = text(
        key, given ? std::optional(io::exact_text(*given)) : std::nullopt, io::exact_text(usual));
    return parse_number("the " + key, chosen, least, most);
  };
  const ModelArguments& given = arguments.model;
  const std::string name = text("case", given.name, "");
  truncation = std::llround(number("truncation", arguments.truncation, 85, 2, 1e6));
  // Products of two fields have no aliases on this grid.
  grid = text("grid", arguments.grid, 'F' + std::to_string((3 * truncation + 4) / 4));
  radius = number("radius", arguments.radius, model::kEarthRadius, 1e-100, 1e100);
  start = model::make_case(name, number("tilt", given.tilt, 0, -360, 360) * std::numbers::pi / 180,
                           radius);
  time_step =
      number("step", given.step, default_step(truncation, radius, start.fastest_wind), 1e-6, 1e6);
  diffusion = number("diffusion", given.diffusion, start.steady ? 0 : 3, 0, 1e9) * model::kHour;
  first_step = std::llround(number("steps_done", {}, 0, 0, 1e15));
  last_step = steps_in(given.days.value_or(start.days) * model::kDay);
  if (last_step < first_step)
    throw Error("the checkpoint is already beyond the last day; give more --days");
}

auto ModelSetup::settings_at(Index steps) const -> Settings {
  Settings now = settings;
  now["steps_done"] = std::to_string(steps);
  return now;
}

Index ModelSetup::steps_in(double seconds) const { return std::llround(seconds / time_step); }

}  // namespace sagitta::cli
