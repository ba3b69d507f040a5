#pragma once

#include <map>
#include <string>

#include "cli/arguments.hpp"
#include "model/cases.hpp"
#include "sagitta/grid.hpp"

namespace sagitta::cli {

/// What fixes a run's physics and where it starts: the command line's choices, or else a
/// checkpoint's, or else the case's.
struct ModelSetup {
  using Settings = std::map<std::string, std::string>;

  /// `stored` is empty unless the run restarts. Throws if the command line contradicts it.
  ModelSetup(const Arguments& arguments, const Settings& stored);

  /// What a checkpoint after so many steps stores.
  Settings settings_at(Index steps) const;
  /// The nearest whole number of steps.
  Index steps_in(double seconds) const;

  Settings settings;
  Index truncation;
  std::string grid;
  double radius;
  model::Case start;
  double time_step;
  double diffusion;
  Index first_step;
  Index last_step;
};

}  // namespace sagitta::cli
