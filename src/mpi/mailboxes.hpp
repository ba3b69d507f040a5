#pragma once

#include "mpi/all_to_all.hpp"
#include "mpi/neighbours.hpp"
#include "support/buffer.hpp"

namespace sagitta {

/// Forward is from the first side of an exchange to its second.
enum class Way { forward, back };

/// Bytes for each rank, as this one has them on either side of an exchange.
struct BlockSizes {
  BlockSizes() = default;
  explicit BlockSizes(int ranks) : first(ranks), second(ranks) {}

  /// The memory for them on a rank that shares none.
  Index total(int rank) const;

  std::vector<Index> first;
  std::vector<Index> second;
};

/// A block of bytes between each rank on the first side and each rank on the second. Within a node
/// a block exists once, so the reader's threads read what the writer's threads wrote, and nothing
/// is copied. Between nodes it exists on both, and travels as a message.
///
/// A move goes `open`, writing on one side, `start`, `finish`, and reading on the other. The side
/// that has read may write its answer without opening again. All three are collective.
class Mailboxes {
 public:
  /// Memory for a single move is not worth sharing.
  enum class Use { once, often };

  /// Collective. Call it within an agreement of `comm`, which must outlive it.
  Mailboxes(const Communicator& comm, const BlockSizes& most, Use use);

  /// Both are the same for this rank's own block.
  std::byte* on_first_side(int peer) const { return first_[peer]; }
  std::byte* on_second_side(int peer) const { return second_[peer]; }

  /// Waits until the neighbours have read the last move's blocks.
  void open();
  void start(Way way, const BlockSizes& sizes);
  void progress() { messages_->progress(); }
  void finish();

 private:
  const Communicator* comm_;
  Neighbours neighbours_;
  std::vector<bool> is_remote_;
  Buffer<std::byte> memory_;  // of the blocks that no neighbour sees
  std::vector<std::byte*> first_;
  std::vector<std::byte*> second_;
  std::vector<Range> first_messages_;
  std::vector<Range> second_messages_;
  std::optional<AllToAll> messages_;
};

}  // namespace sagitta
