#pragma once

#include <vector>

#include "io/labels/label.hpp"
#include "io/space.hpp"
#include "io/text.hpp"

namespace sagitta::io {

/// The description of a file's fields, without their numbers.
struct Contents {
  Contents() = default;
  /// Fields that share one space.
  Contents(const Space& space, std::vector<Label> fields);

  void add(Label label, const Space& space);

  Index fields() const { return ssize(labels); }
  const Space& space(Index field = 0) const { return spaces[labels[field].space]; }

  std::vector<Space> spaces;
  std::vector<Label> labels;
  /// On a plane domain: x of all points, and then y. It may be empty.
  std::vector<double> positions;
  /// What was done to the fields, for the history of a NetCDF file.
  std::string history;
};

}  // namespace sagitta::io
