#pragma once

#include <optional>
#include <vector>

#include "mpi/communicator.hpp"
#include "sagitta/layout.hpp"
#include "plan/choices.hpp"

namespace sagitta {

/// Collective. Checks a host's layout, and makes a blueprint with one field set follow it. Returns
/// this rank's points, unless they are just the rings that the blueprint now gives it.
std::optional<std::vector<Range>> follow_layout(const Layout& layout, const Communicator& comm,
                                                PlanChoices& blueprint);

}  // namespace sagitta
