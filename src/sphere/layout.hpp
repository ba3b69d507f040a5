#pragma once

#include <optional>
#include <vector>

#include "parallel/communicator.hpp"
#include "sagitta/layout.hpp"
#include "sphere/blueprint.hpp"

namespace sagitta {

/// Collective. Checks a host's layout, and makes a blueprint with one field set follow it. Returns
/// this rank's points, unless they are just the rings that the blueprint now gives it.
std::optional<std::vector<Range>> follow_layout(const Layout& layout, const Communicator& comm,
                                                Blueprint& blueprint);

}  // namespace sagitta
