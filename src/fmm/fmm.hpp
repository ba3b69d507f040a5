#pragma once

#include <functional>
#include <span>
#include <vector>

#include "fmm/targets.hpp"
#include "operator/circuit.hpp"
#include "support/team.hpp"

namespace sagitta {

/// A fast multipole method on a line, whose expansions are charges on some of the sources.
///
/// Going up the tree, a box's charges are compressed to a few with the same field outside it. Going
/// down, its parent's incoming charges and its sibling's outgoing ones are compressed to a few with
/// the same field inside it. A leaf then sums over one short list, by 1 / (x - y) or by any of its
/// derivatives and integrals in x. The cost is linear in the number of sources.
///
/// A *slot* holds one charge. The first slots are the sources' own. A *wave* is the compressions
/// of one depth of the tree, on the way up or down, which a team can share.
class Fmm {
 public:
  struct Leaf {
    Range targets;
    std::vector<Index> slots;
    Index compressions;  ///< that a circuit needs before it
  };

  /// `tolerance` bounds the relative error of a term, for each level that it passes. Where the
  /// sources' charges differ by orders of magnitude, `weights` must give their sizes.
  Fmm(const Targets& targets, Index leaf_size, double tolerance,
      std::span<const DoubleDouble> weights = {}, const Team& team = Team(1));

  const std::vector<Leaf>& leaves() const { return leaves_; }
  Index slots() const { return ssize(source_of_); }
  std::vector<DoubleDouble> positions(std::span<const Index> slots) const;

  /// The charge in every slot, from those of the sources.
  std::vector<DoubleDouble> spread(std::vector<DoubleDouble> charges, const Team& team) const;
  /// The transpose: from the leaves' fields at their slots, the whole field at each source.
  std::vector<DoubleDouble> collect(std::vector<DoubleDouble> fields, const Team& team) const;

  /// Adds the matrix entry(target, source) = weight(source) kernel(target, source) to a circuit:
  /// from a row for each source, to a row for each target.
  Circuit::Rows emit(Circuit& circuit, std::span<const Circuit::Row> inputs,
                     const std::function<double(Index, Index)>& entry) const;
  /// The same for scales[i] (common + sum_k weights[k] inputs[k] / (points[i] - source k)).
  Circuit::Rows emit(Circuit& circuit, std::span<const Circuit::Row> inputs,
                     std::span<const Point> points, std::span<const DoubleDouble> scales,
                     Circuit::Row common = Circuit::kZero) const;

 private:
  /// Slot first + k = kept[k] + sum_i L(k, i) dropped[i]. Here `moves` refers to slots.
  struct Compression {
    Interpolation moves;
    Index first;
  };
  struct Box;
  struct Charges;

  void go_up(const Targets& targets, std::vector<Box>& boxes, Range depth, const Team& team);
  /// To the halves of the boxes at this depth.
  void go_down(const Targets& targets, std::vector<Box>& boxes, Range depth, const Team& team);
  /// Adds a wave, which replaces the outgoing or the incoming charges of some boxes by fewer.
  void compress(const Targets& targets, const std::vector<Box*>& boxes, Charges Box::*which,
                const Team& team);
  void list_up(const std::vector<Box>& boxes, const Box& box);
  void list_down(const Targets& targets, const std::vector<Box>& boxes, const Box& box);
  std::vector<Index> joined(const std::vector<Index>& a, const std::vector<Index>& b) const;
  std::vector<DoubleDouble> sums_between(std::span<const Index> to, std::span<const Index> from,
                                         std::span<const DoubleDouble> charges) const;
  /// Adds the compressions, and for each leaf emit_leaf(targets, sources, their rows).
  template <class EmitLeaf>
  Circuit::Rows emit_tree(Circuit& circuit, std::span<const Circuit::Row> inputs,
                          const EmitLeaf& emit_leaf) const;

  double tolerance_;
  std::vector<DoubleDouble> sources_;
  std::vector<DoubleDouble> weights_;
  std::vector<Index> source_of_;  // for each slot
  std::vector<Compression> compressions_;
  std::vector<Range> waves_;
  std::vector<Index> depth_first_;  // the compressions, in the order that keeps rows in cache
  std::vector<Leaf> leaves_;
};

}  // namespace sagitta
