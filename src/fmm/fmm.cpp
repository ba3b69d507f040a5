#include "fmm/fmm.hpp"

#include <algorithm>
#include <numeric>

#include "kernels/extended.hpp"

namespace sagitta {

struct Fmm::Box {
  Range sources;
  std::vector<Box> halves;
  std::vector<Index> outgoing;
};

Fmm::Fmm(const Targets& targets, Index leaf_size, double tolerance,
         std::span<const DoubleDouble> weights)
    : tolerance_(tolerance),
      sources_(targets.sources().begin(), targets.sources().end()),
      weights_(weights.begin(), weights.end()),
      source_of_(indices({0, ssize(sources_)})) {
  weights_.resize(sources_.size(), 1.0);
  go_down(targets, go_up(targets, {0, ssize(sources_)}, leaf_size), {});
}

Fmm::Box Fmm::go_up(const Targets& targets, Range sources, Index leaf_size) {
  Box box{sources, {}, {}};
  const Index leaves = ceil_div(sources.size(), leaf_size);
  if (leaves > 1) {
    const Index middle = part_of(sources, leaves / 2, leaves).begin;
    box.halves.push_back(go_up(targets, {sources.begin, middle}, leaf_size));
    box.halves.push_back(go_up(targets, {middle, sources.end}, leaf_size));
  }
  if (sources.size() < ssize(sources_)) {
    const std::vector<Index> slots =
        leaves > 1 ? joined(box.halves[0].outgoing, box.halves[1].outgoing) : indices(sources);
    box.outgoing = compress(targets, sources, slots, targets.outside(sources));
  }
  return box;
}

void Fmm::go_down(const Targets& targets, const Box& box, const std::vector<Index>& incoming) {
  if (box.halves.empty()) {
    leaves_.push_back(
        {targets.in(box.sources), joined(incoming, indices(box.sources)), ssize(compressions_)});
    return;
  }
  for (int side = 0; side < 2; ++side) {
    const Box& half = box.halves[side];
    if (targets.in(half.sources).empty()) continue;
    if (side == 1 && targets.is_triangular()) {
      go_down(targets, half, incoming);
      continue;
    }
    const std::vector<Index> slots = joined(incoming, box.halves[1 - side].outgoing);
    go_down(targets, half, compress(targets, half.sources, slots, targets.inside(half.sources)));
  }
}

std::vector<Index> Fmm::joined(const std::vector<Index>& a, const std::vector<Index>& b) const {
  std::vector<Index> both(a.size() + b.size());
  std::ranges::merge(a, b, both.begin(),
                     [&](Index x, Index y) { return source_of_[x] < source_of_[y]; });
  return both;
}

std::vector<Index> Fmm::compress(const Targets& targets, Range box, const std::vector<Index>& slots,
                                 const Region& region) {
  std::vector<Index> guards;
  std::vector<Index> movable;
  for (const Index slot : slots) {
    (targets.guards(box, source_of_[slot]) ? guards : movable).push_back(slot);
  }
  Interpolation moves = interpolate(positions(movable), pick(weights_, pick(source_of_, movable)),
                                    region, tolerance_);
  if (moves.dropped.empty()) return slots;
  moves.kept = pick(movable, moves.kept);
  moves.dropped = pick(movable, moves.dropped);
  const Index first = ssize(source_of_);
  for (const Index source : pick(source_of_, moves.kept)) source_of_.push_back(source);
  compressions_.push_back({std::move(moves), first});
  return joined(guards, indices({first, ssize(source_of_)}));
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

std::vector<DoubleDouble> Fmm::spread(std::vector<DoubleDouble> charges) const {
  charges.resize(source_of_.size());
  for (const auto& [moves, first] : compressions_) {
    std::vector<DoubleDouble> moved = pick(charges, moves.dropped);
    for (Index i = 0; i < ssize(moved); ++i) moved[i] *= moves.dropped_factors[i];
    const std::vector<DoubleDouble> sums = sums_between(moves.kept, moves.dropped, moved);
    for (Index k = 0; k < ssize(sums); ++k) {
      charges[first + k] = charges[moves.kept[k]] - moves.kept_factors[k] * sums[k];
    }
  }
  return charges;
}

std::vector<DoubleDouble> Fmm::collect(std::vector<DoubleDouble> fields) const {
  for (Index step = ssize(compressions_) - 1; step >= 0; --step) {
    const auto& [moves, first] = compressions_[step];
    std::vector<DoubleDouble> known(moves.kept.size());
    for (Index k = 0; k < ssize(known); ++k) {
      fields[moves.kept[k]] += fields[first + k];
      known[k] = fields[first + k] * moves.kept_factors[k];
    }
    const std::vector<DoubleDouble> sums = sums_between(moves.dropped, moves.kept, known);
    for (Index i = 0; i < ssize(sums); ++i) {
      fields[moves.dropped[i]] += moves.dropped_factors[i] * sums[i];
    }
  }
  fields.resize(sources_.size());
  return fields;
}

template <class EmitLeaf>
Circuit::Rows Fmm::emit_tree(Circuit& circuit, std::span<const Circuit::Row> inputs,
                             const EmitLeaf& emit_leaf) const {
  Circuit::Rows rows(inputs.begin(), inputs.end());  // of each slot
  const auto weight = [&](Index slot) { return weights_[source_of_[slot]]; };
  const auto at = [&](Index slot) { return Point{sources_[source_of_[slot]]}; };
  const auto emit_compression = [&](const Interpolation& moves) {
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
        std::back_inserter(rows));
  };
  Circuit::Rows outputs;
  Index done = 0;
  for (const Leaf& leaf : leaves_) {
    for (; done < leaf.compressions; ++done) emit_compression(compressions_[done].moves);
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
