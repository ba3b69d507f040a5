#include "plane/cut_circuit.hpp"

#include <gtest/gtest.h>

#include "comparison.hpp"
#include "connection/gauss_jacobi.hpp"

namespace sagitta::plane {
namespace {

/// Runs the pieces in turn, and takes each input from its wire.
std::vector<double> through_pieces(const CutCircuit& cut, const Circuit& whole,
                                   const std::vector<double>& inputs) {
  std::vector<double> wires(cut.links.back().wires.end, NAN);
  std::vector<double> outputs;
  for (Index i = 0; i < ssize(cut.pieces); ++i) {
    const CutCircuit::Piece& piece = cut.pieces[i];
    std::vector<double> own;
    if (piece.phase == 0) own = pick(inputs, indices(piece.ends));
    for (const CutCircuit::Link& link : cut.links) {
      if (link.to != i) continue;
      EXPECT_LT(cut.pieces[link.from].phase, piece.phase);
      std::ranges::copy(pick(wires, indices(link.wires)), std::back_inserter(own));
    }
    const std::vector<double> made = circuit_of(piece, whole).evaluate(own);
    auto next = made.begin();
    for (const CutCircuit::Link& link : cut.links) {
      if (link.from != i) continue;
      for (const Index wire : indices(link.wires)) wires[wire] = *next++;
    }
    outputs.insert(outputs.end(), next, made.end());
  }
  return outputs;
}

TEST(CutCircuit, ItsPiecesMakeTheWhole) {
  const Tuning small{.dense_rows = 20, .leaf_size = 10};
  Circuit whole = build_gauss_transform({0.5, -0.25, 300}, small, Team(1)).circuit;
  // An output may be zero, an input, or another output.
  whole.outputs().insert(whole.outputs().end(), {Circuit::kZero, 7, whole.outputs()[3]});
  std::vector<double> inputs;
  for (const Index i : indices({0, whole.inputs()})) inputs.push_back(std::sin(i * i));
  for (const Index cost : {Index{1}, Index{3000}, Index{1} << 30}) {
    const CutCircuit cut(whole, cost);
    EXPECT_EQ(largest_difference(through_pieces(cut, whole, inputs), whole.evaluate(inputs)), 0);
    EXPECT_EQ(cut.phases() == 3, cost > 3000);
  }
}

TEST(CutCircuit, RanksShareEachPhase) {
  const CutCircuit cut(build_gauss_transform({0, 0, 4096}, Tuning(), Team(1)).circuit);
  for (const auto& [ranks, efficiency] : {std::pair(2, 0.9), {3, 0.85}, {7, 0.65}}) {
    const std::vector<int> owners = cut.deal(ranks);
    std::vector loads(cut.phases(), std::vector<Index>(ranks));
    Index work = 0;
    for (Index i = 0; i < ssize(owners); ++i) {
      loads[cut.pieces[i].phase][owners[i]] += cut.pieces[i].cost;
      work += cut.pieces[i].cost;
    }
    Index time = 0;
    for (const std::vector<Index>& phase : loads) time += std::ranges::max(phase);
    EXPECT_GE(1.0 * work / ranks / time, efficiency) << ranks << " ranks";
  }
}

}  // namespace
}  // namespace sagitta::plane
