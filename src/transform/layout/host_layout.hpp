#pragma once

#include <optional>
#include <vector>

#include "mpi/communicator.hpp"
#include "plan/choices.hpp"
#include "sagitta/layout.hpp"

namespace sagitta {

/// Collective. Checks that a host's layout holds each order and point once. With one field set or
/// with spread fields, the choices then take over its orders. With one set they take its points
/// too, if those are whole rings in rank order. Returns this rank's points, or nothing if the
/// choices now give just those.
std::optional<std::vector<Range>> follow_layout(const Layout& layout, const Communicator& comm,
                                                PlanChoices& choices);

/// Collective. The checks alone, for a transform that is not the engine's. Returns this rank's
/// points, if the layout lists them.
std::optional<std::vector<Range>> check_layout(const Layout& layout, Index orders, Index points,
                                               const Communicator& comm);

}  // namespace sagitta
