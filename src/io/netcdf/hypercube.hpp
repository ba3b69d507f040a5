#pragma once

#include <vector>

#include "io/contents.hpp"

namespace sagitta::io {

struct Dimension {
  Quantity axis;
  std::vector<double> values;

  bool operator==(const Dimension&) const = default;
};

/// Fields of one quantity and space that fill an array, with a dimension for each coordinate.
struct Hypercube {
  Quantity quantity;
  Index space;
  std::vector<Dimension> dimensions;
  /// For each field, by its index among the labels, its index in each dimension.
  std::map<Index, std::vector<std::size_t>> places;
};

/// Puts each field into one hypercube, in the order of their first fields. A quantity takes several
/// if its fields repeat a place or would leave gaps.
std::vector<Hypercube> stack(const std::vector<Label>& labels);

}  // namespace sagitta::io
