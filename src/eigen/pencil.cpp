#include "eigen/pencil.hpp"

#include "eigen/arrowhead.hpp"

namespace sagitta {

Spectrum Pencil::trivial(Range /*rows*/) const { return {{}, {}, {}, {1.0}}; }

std::pair<Range, Range> Pencil::halves(Range rows) const {
  return {part_of(rows, 0, 2), part_of(rows, 1, 2)};
}

std::vector<DoubleDouble> Pencil::preimage(Range rows, const std::vector<DoubleDouble>& u) const {
  std::vector<DoubleDouble> v;
  DoubleDouble carried;
  for (Index i = rows.begin; i + 1 < rows.end; ++i) {
    v.push_back((u[i - rows.begin] - carried) / entries_.b.diagonal[i]);
    if (std::abs(v.back().hi) < 1e-60) v.back() = 0;
    carried = entries_.b.below[i] * v.back();
  }
  return v;
}

DoubleDouble Pencil::energy(Index first, const std::vector<DoubleDouble>& v) const {
  DoubleDouble sum;
  for (Index i = 0; i < ssize(v); ++i) {
    const DoubleDouble next = i + 1 < ssize(v) ? v[i + 1] : 0;
    sum += v[i] * (entries_.a.diagonal[first + i] * v[i] + 2 * entries_.a.beside[first + i] * next);
  }
  return sum;
}

Spectrum Pencil::merge(Range rows, const Spectrum& left, const Spectrum& right,
                       const Wiring& wiring) const {
  const std::vector<DoubleDouble>& diagonal = entries_.b.diagonal;
  const std::vector<DoubleDouble>& below = entries_.b.below;
  const std::vector<DoubleDouble>& beside = entries_.a.beside;
  const Index split = ssize(left.null);
  const Index j = rows.begin + split - 1;  // the column of B that joins the halves

  // Outside the halves' ranges, that column lies in the plane of their null vectors. One rotation
  // gives its direction, the joint, and the new null vector: a Cholesky step without cancellation.
  const DoubleDouble along_left = diagonal[j] * left.null.back();
  const DoubleDouble along_right = below[j] * right.null.front();
  const DoubleDouble length = sqrt(along_left * along_left + along_right * along_right);
  const DoubleDouble c = along_left / length;
  const DoubleDouble s = along_right / length;
  const std::vector<DoubleDouble> joint = preimage(rows, stacked(c, left.null, s, right.null));

  Arrowhead matrix{stacked(1, left.values, 1, right.values), {}, energy(rows.begin, joint)};
  // Columns i and i + 1 meet in A and in B' B.
  const auto add_spike = [&](Index i, const Spectrum& half, const std::vector<DoubleDouble>& ends) {
    for (Index k = 0; k < ssize(ends); ++k) {
      matrix.spike.push_back(ends[k] / length *
                             (beside[i] - half.values[k] * below[i] * diagonal[i + 1]));
    }
  };
  add_spike(j - 1, left, left.bottom);
  add_spike(j, right, right.top);
  const auto negligible = [&](double value) {
    return 1e-3 * wiring.tuning.tolerance * gap_(value);
  };
  const ArrowheadEigensystem system(std::move(matrix), negligible, wiring.tuning, wiring.team);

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
