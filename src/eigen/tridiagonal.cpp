#include "eigen/tridiagonal.hpp"

#include <algorithm>

#include "eigen/arrowhead.hpp"

namespace sagitta {

Spectrum TridiagonalProblem::trivial(Range rows) const {
  if (rows.empty()) return {};
  return {{matrix_.diagonal[rows.begin]}, {1.0}, {1.0}, {}};
}

std::pair<Range, Range> TridiagonalProblem::halves(Range rows) const {
  const Index middle = rows.begin + rows.size() / 2;
  return {{rows.begin, middle}, {middle + 1, rows.end}};
}

Spectrum TridiagonalProblem::merge(Range rows, const Spectrum& left, const Spectrum& right,
                                   const Wiring& wiring) const {
  const Index middle = halves(rows).first.end;
  const ArrowheadEigensystem system(
      {stacked(1, left.values, 1, right.values),
       stacked(matrix_.beside[middle - 1], left.bottom, matrix_.beside[middle], right.top),
       matrix_.diagonal[middle]},
      [&](double) { return 1e-3 * wiring.tuning.tolerance * gap_; }, wiring.tuning, wiring.team);

  Circuit::Rows inputs(wiring.rows.begin(), wiring.rows.end());
  const auto tip = inputs.begin() + (middle - rows.begin);
  std::rotate(tip, tip + 1, inputs.end());
  std::ranges::copy(system.emit(wiring.circuit, inputs, rows.size(), wiring.tuning),
                    wiring.rows.begin());

  std::vector<DoubleDouble> top = stacked(1, left.top, 0, right.top);
  std::vector<DoubleDouble> bottom = stacked(0, left.bottom, 1, right.bottom);
  top.emplace_back(0);
  bottom.emplace_back(right.values.empty() ? 1 : 0);
  return {system.values(), system.project(std::move(top)), system.project(std::move(bottom)), {}};
}

}  // namespace sagitta
