#pragma once

#include "io/contents.hpp"
#include "io/netcdf/array_writer.hpp"
#include "io/points/point_order.hpp"

namespace sagitta::io {

/// The dimensions that one field fills, and the attributes that tell readers what they are.
struct Horizontal {
  std::vector<int> dimensions;
  Attributes attributes = {};
};

/// Defines the dimensions and coordinates for fields of a space: those of the frame, if it is given
/// and has any, and otherwise ours. `space` and `positions` must live until the file is finished.
Horizontal define_horizontal(const Space& space, const Frame* frame,
                             const std::vector<double>& positions, Definitions& file,
                             ArrayWriter& arrays);

/// The grid mapping without which its points cannot be placed, if there is one.
std::optional<Quantity> mapping_needed_by(const Space& space);

}  // namespace sagitta::io
