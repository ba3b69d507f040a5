#pragma once

#include <string>

#include "plan/choices.hpp"

namespace sagitta {

/// For people: the routes that these ranks and options compare, the chosen one's operators with
/// their rank groups, and each rank's share. The text starts with `heading`.
std::string report_plan(const std::string& heading, const std::shared_ptr<const Geometry>& geometry,
                        int ranks, const Options& options, const Tuning& tuning, Index real_bytes);

}  // namespace sagitta
