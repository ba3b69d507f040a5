#pragma once

#include <functional>
#include <vector>

#include "cli/measure/checklist.hpp"
#include "sagitta/sphere.hpp"

namespace sagitta::cli {

/// The rings poleward of about 60 degrees on which `verify` checks synthesis, in ascending order:
/// the first, the last, and those 1, 4, 16, ... rings from them.
std::vector<Index> polar_rings(const Grid& grid);

/// Sees this rank's grid values after each synthesis and before each analysis: one field for a
/// scalar, and two for a wind. Tests plant faults through it, to prove that the checks can fail.
template <class Data>
using ValuesHook = std::function<void(Fields<Data>&)>;

/// Collective. Compares the plan's transforms of a scalar, and of a wind or its spin, with the
/// reference sums.
template <class Data>
Checklist verify_plan(const BasicSpherePlan<Data>& plan, const Communicator& world,
                      const ValuesHook<Data>& hook = {});

}  // namespace sagitta::cli
