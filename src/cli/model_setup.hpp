#pragma once

#include <map>
#include <string>

#include "cli/arguments.hpp"
#include "model/cases.hpp"
#include "sagitta/grid.hpp"

namespace sagitta::cli {

/// The parameters of a model run. Each comes from the checkpoint if the run restarts, and otherwise
/// from the command line or the case's default.
struct ModelSetup {
  using Settings = std::map<std::string, std::string>;

  /// `stored` is empty unless the run restarts. Throws if the command line contradicts it.
  ModelSetup(const Arguments& arguments, const Settings& stored);

  /// The settings to store in a checkpoint that is written after `steps` steps.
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
