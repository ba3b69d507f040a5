#pragma once

#include <functional>
#include <memory>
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
  std::function<void(const Box& box, std::span<double> out)> read = {};

  bool chunks_span_fields() const;
};

/// Reads fields one by one from arrays whose chunks span several, and each chunk only once.
///
/// A *slab* is the fields that share their chunks. A *block* is the slabs that take turns while
/// fields are read in order. The cache keeps the last four blocks, and at most two of one array.
class SlabCache {
 public:
  /// A block of more than `block_bytes` goes to a temporary file.
  explicit SlabCache(Index block_bytes = Index{64} << 20);
  SlabCache(SlabCache&&) noexcept;
  SlabCache& operator=(SlabCache&&) noexcept;
  ~SlabCache();

  /// The field at `place`, whose horizontal entries are 0. `array` must stay where it is.
  void read(const StoredArray& array, const std::vector<Index>& place, std::span<double> out);

 private:
  struct Block;

  Block& block_at(const StoredArray& array, const std::vector<Index>& place);

  Index block_bytes_;
  /// The last one used comes first.
  std::vector<std::unique_ptr<Block>> blocks_;
};

}  // namespace sagitta::io
