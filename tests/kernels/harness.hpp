#pragma once

#include "kernels/targets.hpp"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "eigen/tuning.hpp"
#include "numeric/reference.hpp"
#include "operator/program.hpp"

namespace sagitta::reference {

/// Runs the test with the kernels of each instruction set that this processor has.
template <class Test>
void on_every_target(const Test& test) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    test();
  }
  hwy::SetSupportedTargetsForTest(0);
}

/// With these sizes, a few dozen rows make a tree of merges, each with an FMM.
template <class Real = double>
Tuning small_tuning() {
  Tuning tuning = Tuning::of<Real>();
  tuning.dense_rows = 5;
  tuning.leaf_size = 4;
  tuning.build_leaf_size = 6;
  return tuning;
}

enum class Way { forward, transposed };

/// The program's image of x, in the last of some columns. All else in the panels is NaN.
inline Vector run(const Program<double>& program, Way way, const Vector& x, Index columns = 1) {
  const PanelStorage<double> first(program.panel_rows(), columns);
  const PanelStorage<double> second(program.panel_rows(), columns);
  PanelPair<double> panels{first.view(columns), second.view(columns)};
  for (const Panel<double> panel : {panels.data, panels.spare}) {
    std::fill_n(panel.data, program.panel_rows() * panel.stride, NAN);
  }
  for (Index i = 0; i < ssize(x); ++i) panels.data[i][columns - 1] = static_cast<double>(x[i]);
  way == Way::forward ? program.apply(panels) : program.apply_transpose(panels);
  Vector y(way == Way::forward ? program.outputs() : program.inputs());
  for (Index i = 0; i < ssize(y); ++i) y[i] = panels.data[i][columns - 1];
  return y;
}

/// Expects the circuit, once compiled, to apply the matrix entry(i, k) and its transpose.
template <class Entry>
void expect_matrix(const Circuit& circuit, Index rows, const Entry& entry, double tolerance,
                   Index columns = 1) {
  const Program<double> program(circuit);
  ASSERT_EQ(program.outputs(), rows);
  Random random(rows);
  // Errors are relative to the 2-norm of all terms, since a sum of them can be small by chance.
  const auto error = [&](Way way, Index from, Index to, const auto& matrix) {
    const Vector x = random.vector(from);
    const Vector y = run(program, way, x, columns);
    Long errors = 0;
    Long terms = 0;
    for (Index i = 0; i < to; ++i) {
      Long sum = 0;
      for (Index k = 0; k < from; ++k) {
        const Long term = matrix(i, k) * x[k];
        sum += term;
        terms += term * term;
      }
      errors += (y[i] - sum) * (y[i] - sum);
    }
    return sqrt(terms == 0 ? errors : errors / terms);
  };
  const auto transposed = [&](Index k, Index i) { return entry(i, k); };
  EXPECT_LE(error(Way::forward, circuit.inputs(), rows, entry), tolerance);
  EXPECT_LE(error(Way::transposed, rows, circuit.inputs(), transposed), tolerance);
}

}  // namespace sagitta::reference
