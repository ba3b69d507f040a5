#pragma once

#include <vector>

#include "io/contents.hpp"

namespace sagitta::io {

/// Fields of one quantity and space that fill an array.
struct Hypercube {
  /// The first field's, with the attributes of all.
  Label label;
  /// The outer ones.
  std::vector<Extent> dimensions;
  /// All that the labels' coordinates say. The dimensions' own come first, in their order.
  std::vector<Array> arrays;
  /// For each field, by its index among the labels, its place in the array, in C's order.
  std::map<Index, Index> places;

  Index size() const;
};

/// Puts each field into one hypercube, in the order of their first fields. A quantity takes several
/// if its fields repeat a place, or if they would leave gaps that their own file did not have.
std::vector<Hypercube> stack(std::vector<Label> labels);

/// With only the attributes that say what it is. Files that differ in others can be joined.
Quantity essence_of(const Quantity& quantity);

/// Adds `more`. Where both have an attribute, it gets a line for each value.
void merge_attributes(Attributes& attributes, const Attributes& more);

}  // namespace sagitta::io
