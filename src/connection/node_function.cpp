#include "connection/node_function.hpp"

#include "support/archive.hpp"

namespace sagitta {
namespace {

/// A series reaches this share of the way to the nearer end.
constexpr double kReach = 1.0 / 6;

/// The run of nodes around the middle one whose series reach both neighbours.
Range regular_nodes(std::span<const DoubleDouble> nodes) {
  const auto is_regular = [&](Index j) {
    if (j < 1 || j + 1 >= ssize(nodes)) return false;
    const double step = std::max(nodes[j + 1] - nodes[j], nodes[j] - nodes[j - 1]).hi;
    return step < kReach * std::min(nodes[j], 2 - nodes[j]).hi;
  };
  Range run{ssize(nodes) / 2, ssize(nodes) / 2};
  while (is_regular(run.end)) ++run.end;
  while (!run.empty() && is_regular(run.begin - 1)) --run.begin;
  return run;
}

}  // namespace

DoubleDouble log_weight_function(DoubleDouble alpha, DoubleDouble beta, DoubleDouble point) {
  return alpha * log(point) + (beta == 0 ? 0 : beta * log(2 - point));
}

NodeFunction::NodeFunction(const JacobiBasis& basis, const Tridiagonal& recurrence,
                           std::span<const DoubleDouble> nodes, const Team& team)
    : basis_(basis), log_mass_(log_mass(basis)), nodes_(nodes), covered_(regular_nodes(nodes)) {
  if (covered_.empty()) return;
  // One run of the recurrence, halfway between two nodes, gives the scale.
  const Index middle = ssize(nodes) / 2;
  const DoubleDouble half_step = (nodes[middle + 1] - nodes[middle]) * 0.5;
  const DoubleDouble point = nodes[middle] + half_step;
  const Tiny first = Tiny::from_log(log_envelope(point));
  const DoubleDouble known = run_recurrence(recurrence, {&point, 1}, {&first, 1}, {}).front().after;

  // From each node to the next, and in place of the last one's, to that point.
  const std::vector<LocalSolution> ends = share_bands(team, covered_, [&](Range band) {
    std::vector<LocalEquation> steps;
    for (Index j = band.begin; j < band.end; ++j) {
      steps.push_back(j + 1 < covered_.end ? about(j, nodes[j + 1] - nodes[j])
                                           : about(middle, half_step));
    }
    return solve_from_zeros(steps);
  });
  slopes_ = {1.0};
  for (Index i = 0; i + 1 < covered_.size(); ++i) slopes_.push_back(slopes_.back() * ends[i].slope);
  const DoubleDouble scale =
      known / (slopes_[middle - covered_.begin] * half_step * ends.back().value);
  for (DoubleDouble& slope : slopes_) slope *= scale;
}

// With t = 1 - x and q = t (2 - t), the equation is q^2 w'' + R w = 0, where
//
//   R = (1 - alpha^2) (2 - t)^2 / 4 + (1 - beta^2) t^2 / 4 + k q.
LocalEquation NodeFunction::about(Index node, DoubleDouble step) const {
  const auto& [alpha, beta, size] = basis_;
  const DoubleDouble a = (1 - alpha * alpha) * 0.25;
  const DoubleDouble b = (1 - beta * beta) * 0.25;
  const DoubleDouble k = size * (alpha + beta + (size + 1)) + (alpha + 1) * (beta + 1) * 0.5;
  const DoubleDouble t = nodes_[node];
  const DoubleDouble s = 2 - t;
  const DoubleDouble unit = step / (t * s);
  const DoubleDouble linear = unit * (s - t);
  const DoubleDouble square = -unit * step;
  return {{2 * linear, linear * linear + 2 * square, 2 * linear * square, square * square},
          {unit * unit * (a * s * s + b * t * t + k * t * s),
           -unit * square * (2 * (b * t - a * s) + k * (s - t)), square * square * (a + b - k)}};
}

DoubleDouble NodeFunction::log_envelope(DoubleDouble point) const {
  return (log_weight_function(basis_.alpha + 1, basis_.beta + 1, point) - log_mass_) * 0.5;
}

DoubleDouble NodeFunction::log_gauss_weight(Index node) const {
  const DoubleDouble slope = slopes_[node - covered_.begin];
  return log_weight_function(basis_.alpha, basis_.beta, nodes_[node]) +
         log((basis_.alpha + basis_.beta + (2 * basis_.size + 1)) / (slope * slope));
}

std::vector<DoubleDouble> NodeFunction::at(std::span<const Place> places) const {
  std::vector<LocalEquation> steps;
  for (const Place& place : places) steps.push_back(about(place.node, place.offset));
  const std::vector<LocalSolution> ends = solve_from_zeros(steps);
  std::vector<DoubleDouble> values;
  for (Index i = 0; i < ssize(places); ++i) {
    const auto& [node, offset, first] = places[i];
    const Tiny envelope = Tiny::from_log(log_envelope(nodes_[node] + offset));
    const double debts =
        std::ldexp(1.0, Tiny::kBits * static_cast<int>(envelope.debt - first.debt));
    values.push_back(first.value / envelope.value * debts * slopes_[node - covered_.begin] *
                     offset * ends[i].value);
  }
  return values;
}

}  // namespace sagitta
