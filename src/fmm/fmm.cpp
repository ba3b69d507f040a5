#include "fmm/fmm.hpp"

#include <algorithm>
#include <numeric>

#include "kernels/extended.hpp"
#include "support/archive.hpp"

namespace sagitta {

struct Fmm::Charges {
  std::vector<Index> slots;
  Index compression = -1;  ///< that made them, if any did
};

struct Fmm::Box {
  Range sources;
  Index halves = 0;  ///< the first of two boxes, or 0 in a leaf
  Charges outgoing = {};
  Charges incoming = {};
};

Fmm::Fmm(const Targets& targets, Index leaf_size, double tolerance,
         std::span<const DoubleDouble> weights, const Team& team)
    : tolerance_(tolerance),
      sources_(targets.sources().begin(), targets.sources().end()),
      weights_(weights.begin(), weights.end()),
      source_of_(indices({0, ssize(sources_)})) {
  weights_.resize(sources_.size(), 1.0);
  std::vector<Box> boxes{{{0, ssize(sources_)}}};
  std::vector<Range> depths;
  for (Range depth{0, 1}; !depth.empty(); depth = {depth.end, ssize(boxes)}) {
    depths.push_back(depth);
    for (Index b = depth.begin; b < depth.end; ++b) {
      const Range sources = boxes[b].sources;
      const Index leaves = ceil_div(sources.size(), leaf_size);
      if (leaves <= 1) continue;
      const Index middle = part_of(sources, leaves / 2, leaves).begin;
      boxes[b].halves = ssize(boxes);
      boxes.push_back({{sources.begin, middle}});
      boxes.push_back({{middle, sources.end}});
    }
  }
  for (Index d = ssize(depths) - 1; d > 0; --d) go_up(targets, boxes, depths[d], team);
  for (Index d = 0; d + 1 < ssize(depths); ++d) go_down(targets, boxes, depths[d], team);
  list_up(boxes, boxes.front());
  list_down(targets, boxes, boxes.front());
}

void Fmm::go_up(const Targets& targets, std::vector<Box>& boxes, Range depth, const Team& team) {
  std::vector<Box*> wave;
  for (Box& box : std::span(boxes).subspan(depth.begin, depth.size())) {
    box.outgoing.slots = box.halves == 0 ? indices(box.sources)
                                         : joined(boxes[box.halves].outgoing.slots,
                                                  boxes[box.halves + 1].outgoing.slots);
    wave.push_back(&box);
  }
  compress(targets, wave, &Box::outgoing, team);
}

void Fmm::go_down(const Targets& targets, std::vector<Box>& boxes, Range depth, const Team& team) {
  std::vector<Box*> wave;
  for (const Box& box : std::span(boxes).subspan(depth.begin, depth.size())) {
    for (int side = 0; side < 2 && box.halves > 0; ++side) {
      Box& half = boxes[box.halves + side];
      if (targets.in(half.sources).empty()) continue;
      if (side == 1 && targets.is_triangular()) {
        half.incoming.slots = box.incoming.slots;
        continue;
      }
      half.incoming.slots = joined(box.incoming.slots, boxes[box.halves + 1 - side].outgoing.slots);
      wave.push_back(&half);
    }
  }
  compress(targets, wave, &Box::incoming, team);
}

void Fmm::compress(const Targets& targets, const std::vector<Box*>& boxes, Charges Box::*which,
                   const Team& team) {
  const auto slots_of = [&](const Box& box, bool guards) {
    std::vector<Index> slots = (box.*which).slots;
    std::erase_if(
        slots, [&](Index slot) { return targets.guards(box.sources, source_of_[slot]) != guards; });
    return slots;
  };
  std::vector<Interpolation> all = share(team, ssize(boxes), [&](Index b) {
    const Range sources = boxes[b]->sources;
    const std::vector<Index> movable = slots_of(*boxes[b], false);
    Interpolation moves = interpolate(
        positions(movable), pick(weights_, pick(source_of_, movable)),
        which == &Box::outgoing ? targets.outside(sources) : targets.inside(sources), tolerance_);
    moves.kept = pick(movable, moves.kept);
    moves.dropped = pick(movable, moves.dropped);
    return moves;
  });
  const Index before = ssize(compressions_);
  for (Index b = 0; b < ssize(boxes); ++b) {
    if (all[b].dropped.empty()) continue;
    const Index first = ssize(source_of_);
    for (const Index source : pick(source_of_, all[b].kept)) source_of_.push_back(source);
    boxes[b]->*which = {joined(slots_of(*boxes[b], true), indices({first, ssize(source_of_)})),
                        ssize(compressions_)};
    compressions_.push_back({std::move(all[b]), first});
  }
  if (ssize(compressions_) > before) waves_.push_back({before, ssize(compressions_)});
}

void Fmm::list_up(const std::vector<Box>& boxes, const Box& box) {
  for (int side = 0; side < 2 && box.halves > 0; ++side) list_up(boxes, boxes[box.halves + side]);
  if (box.outgoing.compression >= 0) depth_first_.push_back(box.outgoing.compression);
}

void Fmm::list_down(const Targets& targets, const std::vector<Box>& boxes, const Box& box) {
  if (box.incoming.compression >= 0) depth_first_.push_back(box.incoming.compression);
  if (box.halves == 0) {
    return leaves_.push_back({targets.in(box.sources),
                              joined(box.incoming.slots, indices(box.sources)),
                              ssize(depth_first_)});
  }
  for (const Box& half : std::span(boxes).subspan(box.halves, 2)) {
    if (!targets.in(half.sources).empty()) list_down(targets, boxes, half);
  }
}

std::vector<Index> Fmm::joined(const std::vector<Index>& a, const std::vector<Index>& b) const {
  std::vector<Index> both(a.size() + b.size());
  std::ranges::merge(a, b, both.begin(),
                     [&](Index x, Index y) { return source_of_[x] < source_of_[y]; });
  return both;
}

std::vector<DoubleDouble> Fmm::positions(std::span<const Index> slots) const {
  return pick(sources_, pick(source_of_, slots));
}

std::vector<DoubleDouble> Fmm::sums_between(std::span<const Index> to, std::span<const Index> from,
                                            std::span<const DoubleDouble> charges) const {
  std::vector<Point> points;
  for (const DoubleDouble position : positions(to)) points.push_back({position});
  std::vector<CauchySums> sums(to.size());
  cauchy_sums(points, positions(from), charges, 1, sums);
  std::vector<DoubleDouble> firsts(to.size());
  std::ranges::transform(sums, firsts.begin(), &CauchySums::first);
  return firsts;
}

std::vector<DoubleDouble> Fmm::spread(std::vector<DoubleDouble> charges, const Team& team) const {
  charges.reserve(source_of_.size());
  for (const Range wave : waves_) {
    const auto compressed = [&](Index c) {
      const Interpolation& moves = compressions_[wave.begin + c].moves;
      std::vector<DoubleDouble> moved = pick(charges, moves.dropped);
      for (Index i = 0; i < ssize(moved); ++i) moved[i] *= moves.dropped_factors[i];
      std::vector<DoubleDouble> sums = sums_between(moves.kept, moves.dropped, moved);
      for (Index k = 0; k < ssize(sums); ++k)
        sums[k] = charges[moves.kept[k]] - moves.kept_factors[k] * sums[k];
      return sums;
    };
    for (const std::vector<DoubleDouble>& some : share(team, wave.size(), compressed))
      charges.insert(charges.end(), some.begin(), some.end());
  }
  return charges;
}

std::vector<DoubleDouble> Fmm::collect(std::vector<DoubleDouble> fields, const Team& team) const {
  for (Index w = ssize(waves_) - 1; w >= 0; --w) {
    const Range wave = waves_[w];
    const auto at_dropped = share(team, wave.size(), [&](Index c) {
      const auto& [moves, first] = compressions_[wave.begin + c];
      std::vector<DoubleDouble> known = moves.kept_factors;
      for (Index k = 0; k < ssize(known); ++k) known[k] = fields[first + k] * known[k];
      std::vector<DoubleDouble> sums = sums_between(moves.dropped, moves.kept, known);
      for (Index i = 0; i < ssize(sums); ++i) sums[i] = moves.dropped_factors[i] * sums[i];
      return sums;
    });
    for (Index c = 0; c < wave.size(); ++c) {
      const auto& [moves, first] = compressions_[wave.begin + c];
      for (Index k = 0; k < ssize(moves.kept); ++k) fields[moves.kept[k]] += fields[first + k];
      for (Index i = 0; i < ssize(moves.dropped); ++i) fields[moves.dropped[i]] += at_dropped[c][i];
    }
  }
  fields.resize(sources_.size());
  return fields;
}

template <class EmitLeaf>
Circuit::Rows Fmm::emit_tree(Circuit& circuit, std::span<const Circuit::Row> inputs,
                             const EmitLeaf& emit_leaf) const {
  Circuit::Rows rows(inputs.begin(), inputs.end());  // of each slot
  rows.resize(source_of_.size());
  const auto weight = [&](Index slot) { return weights_[source_of_[slot]]; };
  const auto at = [&](Index slot) { return Point{sources_[source_of_[slot]]}; };
  const auto emit_compression = [&](const Compression& compression) {
    const Interpolation& moves = compression.moves;
    std::vector<Generator> to;
    std::vector<Generator> from;
    for (Index k = 0; k < ssize(moves.kept); ++k) {
      to.emplace_back(at(moves.kept[k]), -moves.kept_factors[k] / weight(moves.kept[k]));
    }
    for (Index i = 0; i < ssize(moves.dropped); ++i) {
      from.emplace_back(at(moves.dropped[i]), moves.dropped_factors[i] * weight(moves.dropped[i]));
    }
    std::ranges::copy(
        circuit.add_cauchy(pick(rows, moves.kept), pick(rows, moves.dropped), to, from),
        rows.begin() + compression.first);
  };
  Circuit::Rows outputs;
  Index done = 0;
  for (const Leaf& leaf : leaves_) {
    for (; done < leaf.compressions; ++done) emit_compression(compressions_[depth_first_[done]]);
    std::ranges::copy(emit_leaf(leaf.targets, pick(source_of_, leaf.slots), pick(rows, leaf.slots)),
                      std::back_inserter(outputs));
  }
  return outputs;
}

Circuit::Rows Fmm::emit(Circuit& circuit, std::span<const Circuit::Row> inputs,
                        const std::function<double(Index, Index)>& entry) const {
  return emit_tree(
      circuit, inputs,
      [&](Range targets, const std::vector<Index>& sources, const Circuit::Rows& rows) {
        return circuit.product(targets.size(), rows, [&](Index i, Index k) {
          return entry(targets.begin + i, sources[k]);
        });
      });
}

Circuit::Rows Fmm::emit(Circuit& circuit, std::span<const Circuit::Row> inputs,
                        std::span<const Point> points, std::span<const DoubleDouble> scales,
                        Circuit::Row common) const {
  const auto emit_leaf = [&](Range targets, const std::vector<Index>& sources, Circuit::Rows rows) {
    std::vector<Generator> to;
    std::vector<Generator> from;
    for (const Index i : indices(targets)) to.emplace_back(points[i], scales[i]);
    from.reserve(sources.size() + 1);
    for (const Index k : sources) from.emplace_back(Point{sources_[k]}, weights_[k]);
    // A column of ones is the field of a charge so far away that no target's position matters.
    from.emplace_back(Point{-0x1p300}, 0x1p300);
    rows.push_back(common);
    return circuit.add_cauchy(Circuit::Rows(targets.size(), Circuit::kZero), rows, to, from);
  };
  return emit_tree(circuit, inputs, emit_leaf);
}

}  // namespace sagitta
