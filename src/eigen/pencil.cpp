#include "eigen/pencil.hpp"

#include "eigen/arrowhead.hpp"

namespace sagitta {

Spectrum Pencil::trivial(Range /*rows*/) const { return {{}, {}, {}, {1.0}}; }

std::pair<Range, Range> Pencil::halves(Range rows) const {
  return {part_of(rows, 0, 2), part_of(rows, 1, 2)};
}

DoubleDouble Pencil::energy(Range rows, const std::vector<DoubleDouble>& u) const {
  const auto& [diagonal, below] = entries_.b;
  const std::vector<DoubleDouble>& d = entries_.d;
  DoubleDouble sum;
  DoubleDouble squares;
  DoubleDouble carried;
  for (Index i = rows.begin; i < rows.end; ++i) {
    const DoubleDouble entry = u[i - rows.begin];
    sum += d[i] * entry * entry;
    if (i + 1 == rows.end) break;
    const DoubleDouble v = (entry - carried) / diagonal[i];  // B v = u
    squares += v * v;
    carried = std::abs(v.hi) < 1e-60 ? 0 : below[i] * v;
  }
  return sum + entries_.sigma * squares;
}

Spectrum Pencil::merge(Range rows, const Spectrum& left, const Spectrum& right,
                       const Wiring& wiring) const {
  const auto& [diagonal, below] = entries_.b;
  const std::vector<DoubleDouble>& d = entries_.d;
  const Index split = ssize(left.null);
  const Index j = rows.begin + split - 1;  // the column of B that joins the halves

  // Outside the halves' ranges, that column lies in the plane of their null vectors. One rotation
  // gives its direction, the joint, and the new null vector: a Cholesky step without cancellation.
  const DoubleDouble along_left = diagonal[j] * left.null.back();
  const DoubleDouble along_right = below[j] * right.null.front();
  const DoubleDouble length = sqrt(along_left * along_left + along_right * along_right);
  const DoubleDouble c = along_left / length;
  const DoubleDouble s = along_right / length;
  const std::vector<DoubleDouble> joint = stacked(c, left.null, s, right.null);

  Arrowhead matrix{stacked(1, left.values, 1, right.values), {}, energy(rows, joint)};
  for (Index i = 0; i < ssize(left.values); ++i) {
    matrix.spike.push_back(diagonal[j] / length * left.bottom[i] * (d[j] - left.values[i]));
  }
  for (Index i = 0; i < ssize(right.values); ++i) {
    matrix.spike.push_back(below[j] / length * right.top[i] * (d[j + 1] - right.values[i]));
  }
  // The eigenvalues grow as squares, so the gap next to one is about its root.
  const auto negligible = [&](double value) {
    return 1e-3 * wiring.tuning.tolerance * std::sqrt(std::abs(value) + 1);
  };
  const ArrowheadEigensystem system(std::move(matrix), negligible, wiring.tuning);

  Circuit::Rows inputs(wiring.rows.begin(), wiring.rows.end());
  Circuit::Row null = inputs.back();
  Circuit::Row joint_row = inputs[split - 1];
  rotate(wiring.circuit, null, joint_row, c.hi, s.hi);
  inputs.back() = joint_row;
  inputs.erase(inputs.begin() + split - 1);
  Circuit::Rows outputs =
      system.emit(wiring.circuit, inputs, std::min(wiring.wanted, ssize(inputs)), wiring.tuning);
  outputs.resize(inputs.size(), Circuit::kZero);
  outputs.push_back(null);
  std::ranges::copy(outputs, wiring.rows.begin());

  if (rows.size() == size()) return {system.values(), {}, {}, {}};
  std::vector<DoubleDouble> top = stacked(1, left.top, 0, right.top);
  std::vector<DoubleDouble> bottom = stacked(0, left.bottom, 1, right.bottom);
  top.push_back(joint.front());
  bottom.push_back(joint.back());
  return {system.values(), system.project(std::move(top)), system.project(std::move(bottom)),
          stacked(-s, left.null, c, right.null)};
}

}  // namespace sagitta
