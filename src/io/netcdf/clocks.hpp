#pragma once

#include "io/labels/label.hpp"

namespace sagitta::io {

/// Files of one variable may each count time from their own start. This gives them all the first
/// file's units, where those can express their times, so that they make one axis.
void unify_clocks(std::vector<Label>& labels);

}  // namespace sagitta::io
