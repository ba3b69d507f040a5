#pragma once

#include <functional>
#include <span>
#include <vector>

#include "support/range.hpp"

namespace sagitta::io {

struct Box {
  std::vector<Index> start;
  std::vector<Index> count;
};

/// An array of fields, as a file stores it.
struct StoredArray {
  std::vector<Index> shape;
  /// The shape of what must be read as a whole, to be read at all or at a fair speed.
  std::vector<Index> chunk;
  /// The dimensions that one field fills, ascending. The others are the *outer* ones.
  std::vector<Index> horizontal;
  /// Whether a float holds each of its numbers exactly.
  bool is_single = false;
  /// Fills `out` with a box, in C's order.
  std::function<void(const Box& box, std::span<double> out)> read;

  bool chunks_span_fields() const;
};

/// Reads fields one by one from arrays whose chunks span several, and each chunk only once.
class SlabCache {
 public:
  /// The field at `place`, whose horizontal entries are 0. `array` must stay where it is.
  void read(const StoredArray& array, const std::vector<Index>& place, std::span<double> out);
};

}  // namespace sagitta::io
