#include "eigen/arrowhead.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "support/archive.hpp"

namespace sagitta {
namespace {

std::vector<Index> ascending_order(const std::vector<DoubleDouble>& values) {
  std::vector<Index> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(
      order, [&](Index a, Index b) { return std::pair(values[a], a) < std::pair(values[b], b); });
  return order;
}

std::vector<Point> points_of(std::span<const Root> roots) {
  std::vector<Point> points(roots.size());
  std::ranges::transform(roots, points.begin(), &Root::point);
  return points;
}

}  // namespace

ArrowheadEigensystem::ArrowheadEigensystem(Arrowhead matrix, const Negligible& negligible,
                                           const Tuning& tuning, const Team& team)
    : team_(&team) {
  deflate(matrix, negligible);
  solve_live(matrix, tuning);
  for (const Root& root : roots_) values_.push_back(root.point.value());
  for (const Index i : dead_) values_.push_back(matrix.shaft[i]);
  order_ = ascending_order(values_);
  values_ = pick(values_, order_);
}

void ArrowheadEigensystem::deflate(Arrowhead& matrix, const Negligible& negligible) {
  auto& [shaft, spike, tip] = matrix;
  for (const Index j : ascending_order(shaft)) {
    const double tolerance = negligible(shaft[j].hi);
    if (std::abs(spike[j].hi) <= tolerance) {
      dead_.push_back(j);
      continue;
    }
    if (!live_.empty()) {
      // A rotation that clears one of two spike entries leaves c s (shaft[j] - shaft[i]) between.
      const Index i = live_.back();
      const DoubleDouble apart = shaft[j] - shaft[i];
      const double squares = spike[i].hi * spike[i].hi + spike[j].hi * spike[j].hi;
      if (std::abs(apart.hi * spike[i].hi * spike[j].hi) <= tolerance * squares) {
        const DoubleDouble length =
            sqrt(spike[i] * spike[i] + spike[j] * spike[j]) * std::copysign(1.0, spike[j].hi);
        const Rotation rotation{i, j, spike[j] / length, spike[i] / length};
        shaft[i] += rotation.s * rotation.s * apart;
        shaft[j] -= rotation.s * rotation.s * apart;
        spike[j] = length;
        rotations_.push_back(rotation);
        dead_.push_back(i);
        live_.pop_back();
      }
    }
    live_.push_back(j);
  }
}

void ArrowheadEigensystem::solve_live(const Arrowhead& matrix, const Tuning& tuning) {
  if (live_.empty()) {
    roots_ = {{0, {matrix.tip}}};
    scales_ = {1.0};
    return;
  }
  poles_ = pick(matrix.shaft, live_);
  spike_ = pick(matrix.spike, live_);
  SecularEquation equation{poles_, spike_, matrix.tip};
  for (DoubleDouble& weight : equation.weights) weight *= weight;
  const std::vector<Point> bounds = equation.bounds();
  // With so few leaves, their lists would be as long as the whole.
  const Index leaf = tuning.build_leaf_size;
  fmm_.emplace(Targets(Targets::Kind::anywhere, poles_, bounds),
               ssize(poles_) <= 3 * leaf ? 3 * leaf : leaf, tuning.build_tolerance,
               std::span<const DoubleDouble>(), *team_);
  roots_ = solve(equation, *fmm_, *team_);
  const std::vector<DoubleDouble> weights = weights_for(poles_, roots_, *fmm_, *team_);
  for (Index i = 0; i < ssize(spike_); ++i) {
    spike_[i] = sqrt(weights[i]) * std::copysign(1.0, spike_[i].hi);
  }
  normalize(weights);
}

void ArrowheadEigensystem::normalize(const std::vector<DoubleDouble>& weights) {
  std::vector<CauchySums> sums = sums_at_roots(weights, 2);
  const double spike = sqrt(std::reduce(weights.begin(), weights.end())).hi;
  for (Index j = 0; j < ssize(roots_); ++j) {
    const Index pole = roots_[j].pole;
    const Point& point = roots_[j].point;
    const DoubleDouble own = 1 + weights[pole] / point.offset / point.offset;
    // These sums are derivatives, which divide the FMM's error by the distance to the charges that
    // it moves. Within a tight cluster of poles that is too much.
    const auto distance = [&](Index i) {
      return i >= 0 && i < ssize(poles_) ? std::abs(gap(point, poles_[i])) : spike;
    };
    const double nearest = std::min(distance(pole - 3), distance(pole + 3));
    if (spike > 1e11 * nearest * sqrt(own + sums[j].second).hi) {
      cauchy_sums({&point, 1}, poles_, weights, 2, {&sums[j], 1});
    }
    scales_.push_back(1 / sqrt(own + sums[j].second));
  }
}

std::vector<CauchySums> ArrowheadEigensystem::sums_at_roots(
    const std::vector<DoubleDouble>& charges, int powers) const {
  const std::vector<DoubleDouble> spread = fmm_->spread(charges, *team_);
  return concatenated(share(*team_, ssize(fmm_->leaves()), [&](Index l) {
    const auto& [targets, slots, compressions] = fmm_->leaves()[l];
    std::vector<CauchySums> sums(targets.size());
    cauchy_sums(points_of(std::span(roots_).subspan(targets.begin, targets.size())),
                fmm_->positions(slots), pick(spread, slots), powers, sums);
    return sums;
  }));
}

std::vector<DoubleDouble> ArrowheadEigensystem::project(std::vector<DoubleDouble> x) const {
  for (const auto& [cleared, kept, c, s] : rotations_) {
    std::tie(x[cleared], x[kept]) =
        std::pair(c * x[cleared] - s * x[kept], s * x[cleared] + c * x[kept]);
  }
  std::vector<DoubleDouble> charges = pick(x, live_);
  for (Index i = 0; i < ssize(charges); ++i) charges[i] *= spike_[i];
  std::vector<DoubleDouble> result(roots_.size(), x.back());
  if (!live_.empty()) {
    const std::vector<CauchySums> sums = sums_at_roots(charges, 1);
    for (Index j = 0; j < ssize(result); ++j) {
      const DoubleDouble own = charges[roots_[j].pole] / roots_[j].point.offset;
      result[j] = (result[j] + sums[j].first + own) * scales_[j];
    }
  }
  for (const Index i : dead_) result.push_back(x[i]);
  return pick(result, order_);
}

Circuit::Rows ArrowheadEigensystem::emit(Circuit& circuit, Circuit::Rows inputs, Index wanted,
                                         const Tuning& tuning) const {
  for (const Rotation& rotation : rotations_) {
    if (std::abs(rotation.s.hi) < tuning.tolerance / 1000) continue;
    rotate(circuit, inputs[rotation.cleared], inputs[rotation.kept], rotation.c.hi, rotation.s.hi);
  }
  const auto order = std::span(order_).first(wanted);
  Circuit::Rows results = {inputs.back()};
  if (!live_.empty()) {
    Index roots = 0;
    for (const Index j : order) roots = j < ssize(roots_) ? std::max(roots, j + 1) : roots;
    const std::vector<Point> points = points_of(std::span(roots_).first(roots));
    const Fmm fmm(Targets(Targets::Kind::fixed, poles_, points), tuning.leaf_size, tuning.tolerance,
                  spike_, *team_);
    results = fmm.emit(circuit, pick(inputs, live_), points, scales_, inputs.back());
  }
  results.resize(roots_.size(), Circuit::kZero);
  for (const Index i : dead_) results.push_back(inputs[i]);
  return pick(results, order);
}

}  // namespace sagitta
