#pragma once

#include <map>

#include "connection/arrow_tree.hpp"
#include "plane/bench.hpp"
#include "plane/tiers.hpp"
#include "mpi/transposer.hpp"

namespace sagitta::domains {

/// The last operators of the orders, by block and chain. Those of block 0 serve a whole tree.
using Ends = std::map<std::pair<Index, Index>, Pipeline>;

/// Where a rank's cell holds an order: the chains take turns.
inline Index slot_of(Index order, Range held, Index period) {
  const Index i = order - held.begin;
  return i / period + i % period * ceil_div(held.size(), period);
}

/// Takes a rank's orders between the coefficients and the exchange: by sweeps to their anchors,
/// by arrows if there is a tree, and by one last operator.
class Descent {
 public:
  /// Collective. The tiers must outlive it.
  Descent(const Tiers& tiers, Index width, bool with_tree, const Distribution& distribution,
          const Communicator& comm, const Tuning& tuning, int threads);

  const Skeleton& skeleton() const { return skeleton_; }
  Footprint footprint() const { return tree_ ? tree_->footprint() : Footprint{}; }
  void list(Tables& tables) {
    if (tree_) tree_->list(tables);
  }

  /// Makes room for a call, after which it cannot fail.
  void reserve(Index fields, std::vector<Bench>& benches);
  void run(const Call& call, const Ends& ends, const Transposer& cells,
           std::vector<Bench>& benches) const;

 private:
  /// Columns that share an anchor: each order's fields in turn, and each field's parts.
  struct Batch {
    Index first_order;  ///< of the block and chain on this rank
    Range columns;
  };

  void run(const Call& call, const Batch& batch, const Ends& ends, const Transposer& cells,
           Bench& bench) const;

  const Tiers& tiers_;
  Skeleton skeleton_;
  Range orders_;
  std::optional<ArrowTree<double>> tree_;
  std::vector<Batch> batches_;
};

}  // namespace sagitta::domains
