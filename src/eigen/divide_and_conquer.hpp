#pragma once

#include <span>
#include <utility>
#include <vector>

#include "eigen/tuning.hpp"
#include "numeric/double_double.hpp"
#include "operator/circuit.hpp"
#include "support/team.hpp"

namespace sagitta {

/// What a merge needs to know of the rows that are solved already.
struct Spectrum {
  std::vector<DoubleDouble> values;  ///< ascending
  std::vector<DoubleDouble> top;     ///< each eigenvector's first entry
  std::vector<DoubleDouble> bottom;  ///< and its last
  std::vector<DoubleDouble> null;    ///< a pencil's vector without an eigenvalue, in full

  template <class Archive>
  void members(Archive& archive) {
    archive(values, top, bottom, null);
  }
};

/// (a left, b right). Graded vectors lose their tails, which would go subnormal.
std::vector<DoubleDouble> stacked(DoubleDouble a, const std::vector<DoubleDouble>& left,
                                  DoubleDouble b, const std::vector<DoubleDouble>& right);

/// An eigenproblem whose halves merge through an arrowhead.
class Divisible {
 public:
  /// The circuit under construction, and in it the rows of one node.
  struct Wiring {
    Circuit& circuit;
    std::span<Circuit::Row> rows;
    Index wanted;  ///< the other rows may be left zero
    const Tuning& tuning;
    const Team& team;  ///< which shares the merge
  };

  virtual ~Divisible() = default;

  virtual Index size() const = 0;
  /// How many of the lowest eigenvectors are needed.
  virtual Index wanted() const = 0;
  /// The spectrum of at most one row, whose eigenvector matrix is the identity.
  virtual Spectrum trivial(Range rows) const = 0;
  virtual std::pair<Range, Range> halves(Range rows) const = 0;
  /// Takes the wiring's rows from the eigenvector bases of the halves to that of the whole.
  virtual Spectrum merge(Range rows, const Spectrum& left, const Spectrum& right,
                         const Wiring& wiring) const = 0;
};

struct Eigensystem {
  Spectrum spectrum;
  /// From a vector to its components along the wanted eigenvectors, whose signs are arbitrary.
  Circuit projection;

  template <class Archive>
  void members(Archive& archive) {
    archive(spectrum, projection);
  }
};

/// Each rank of the team solves whole subtrees, without messages. Above those, the team shares the
/// merges of one height, and where they are too few, the rows of each. The result does not depend
/// on the team.
Eigensystem divide_and_conquer(const Divisible& problem, const Tuning& tuning, const Team& team);

}  // namespace sagitta
