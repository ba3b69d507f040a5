#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "eigen/secular.hpp"
#include "eigen/tuning.hpp"
#include "kernels/extended.hpp"
#include "operator/circuit.hpp"

namespace sagitta {

/// The symmetric matrix [diag(shaft), spike; spike', tip].
struct Arrowhead {
  std::vector<DoubleDouble> shaft;
  std::vector<DoubleDouble> spike;
  DoubleDouble tip;
};

/// An arrowhead's eigenvalues, and its eigenvectors Q as a few rotations and one Cauchy matrix.
class ArrowheadEigensystem {
 public:
  /// The size of an entry that may be dropped next to the given diagonal entry.
  using Negligible = std::function<double(double)>;

  /// The team must outlive it, and make all calls together.
  ArrowheadEigensystem(Arrowhead matrix, const Negligible& negligible, const Tuning& tuning,
                       const Team& team);

  /// In ascending order.
  const std::vector<DoubleDouble>& values() const { return values_; }

  /// Q' x.
  std::vector<DoubleDouble> project(std::vector<DoubleDouble> x) const;

  /// Adds the first `wanted` rows of Q' to a circuit.
  Circuit::Rows emit(Circuit& circuit, Circuit::Rows inputs, Index wanted,
                     const Tuning& tuning) const;

 private:
  /// (x[cleared], x[kept]) <- (c x[cleared] - s x[kept], s x[cleared] + c x[kept]).
  struct Rotation {
    Index cleared;
    Index kept;
    DoubleDouble c;
    DoubleDouble s;
  };

  void deflate(Arrowhead& matrix, const Negligible& negligible);
  void solve_live(const Arrowhead& matrix, const Tuning& tuning);
  /// The sums over the live poles at each root, without its own pole.
  std::vector<CauchySums> sums_at_roots(const std::vector<DoubleDouble>& charges, int powers) const;
  void normalize(const std::vector<DoubleDouble>& weights);

  const Team* team_;
  std::vector<Rotation> rotations_;
  std::vector<Index> live_;  // the shaft's entries that stay coupled to the tip
  std::vector<Index> dead_;  // those that are eigenvalues already
  std::vector<DoubleDouble> poles_;
  std::optional<Fmm> fmm_;
  std::vector<Root> roots_;
  // Eigenvector j is scales_[j] (spike_[i] / (root j - pole i), 1).
  std::vector<DoubleDouble> spike_;
  std::vector<DoubleDouble> scales_;
  std::vector<Index> order_;  // of the roots, followed by the dead entries
  std::vector<DoubleDouble> values_;
};

}  // namespace sagitta
