#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "mpi/communicator.hpp"

namespace sagitta {

/// The other ranks of this node, with a block of shared memory for each ordered pair. The rank
/// that comes first in a pair *offers* the block. Their ranks are those of the whole communicator.
class Neighbours {
 public:
  struct Neighbour {
    int rank;
    std::byte* offered;  ///< by this rank to it
    std::byte* borrowed;
  };

  /// None.
  Neighbours() = default;
  /// Collective. The sizes of the blocks that this rank would offer to and borrow from each rank.
  /// A rank with neither is no neighbour, and a node without room for the blocks has none at all.
  /// `comm` must outlive it.
  Neighbours(const Communicator& comm, std::span<const Index> offered,
             std::span<const Index> borrowed);

  std::span<const Neighbour> all() const { return all_; }

  /// A barrier in two halves. After `await`, this rank sees all that its neighbours did before as
  /// many calls of `arrive` as its own.
  void arrive();
  void await() const;

 private:
  /// At the start of each rank's segment.
  struct Header {
    std::atomic<Index> arrivals;
    Index stamp;
  };
  static Header& header_of(std::byte* segment) { return *reinterpret_cast<Header*>(segment); }

  const Communicator* comm_ = nullptr;
  std::vector<Neighbour> all_;
  std::shared_ptr<std::byte> own_;
  std::vector<std::shared_ptr<std::byte>> theirs_;
};

}  // namespace sagitta
