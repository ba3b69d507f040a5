#pragma once

#include <vector>

#include "operator/circuit.hpp"

namespace sagitta::plane {

/// A circuit in small pieces, which run in phases. Those of one phase do not depend on each other.
///
/// A row goes to each piece that reads it on a *wire* of its own, so in the transpose the piece
/// that made the row does the sum. The cut depends on the circuit alone. Hence the bits do not
/// depend on who runs which piece.
struct CutCircuit {
  /// A piece's cost is its matrices' entries, and a little for each step. At this size they
  /// outweigh its wires many times, and a few thousand degrees give each phase several pieces.
  static constexpr Index kPieceCost = 1 << 15;

  /// The pieces of the first phase only hand out the circuit's inputs, and those of the last only
  /// collect its outputs.
  struct Piece {
    Index phase = 0;
    Index cost = 0;
    Range ends = {};  ///< its share of those inputs or outputs
    std::vector<Index> steps = {};
    Circuit::Rows inputs = {};
    Circuit::Rows outputs = {};
  };

  /// The wires from one piece to a later one. A piece's inputs are those of its links in turn, and
  /// so are its outputs.
  struct Link {
    Range wires;
    Index from;
    Index to;
  };

  explicit CutCircuit(const Circuit& whole, Index piece_cost = kPieceCost);

  Index phases() const { return pieces.back().phase + 1; }
  /// The rank of each piece. It balances each phase, and then the ranks' totals.
  std::vector<int> deal(int ranks) const;

  std::vector<Piece> pieces;  ///< by phase
  std::vector<Link> links;
};

/// From the piece's inputs to its outputs.
Circuit circuit_of(const CutCircuit::Piece& piece, const Circuit& whole);

}  // namespace sagitta::plane
