// Polynomials on two legs that meet at t = 1 are pairs of series that agree there. With the legs'
// orthonormal polynomials a(n) and b(n) at the corner, that is one constraint, whose normal is
// (a, -b). Each degree adds (b(n), a(n)), and the vector that is orthogonal both to it and to the
// longer normal. One chain of rotations makes all of them. For equal legs it is the Givens sweep.
//
// On the square's boundary, each class x^i y^j g(x^2, y^2) is such a pair in s = t^2.
//
// There are two passes: from the coefficients to a series on each ring, and the Gauss-Jacobi
// transform, for which the rings are columns like the fields.

#include "jacobi/conversions.hpp"
#include "mpi/rank_group.hpp"
#include "plane/circuit_pass.hpp"

namespace sagitta::plane {
namespace {

using Rows = Circuit::Rows;

/// The chain of rotations starts afresh after so many degrees, so that ranks can share it.
constexpr Index kStretch = Circuit::kMaxSide;

/// A leg's weight is (1 - s)^alpha s^beta, or s times that if it is odd.
JacobiBasis leg_basis(const JacobiBasis& rule, Index odd, Index size) {
  return {rule.alpha, rule.beta + odd, size};
}

/// (cos, sin) of the direction (1, exp(logarithm)).
std::pair<double, double> direction(DoubleDouble logarithm) {
  const DoubleDouble small = exp(std::max(-abs(logarithm), DoubleDouble(-300)));
  const DoubleDouble length = sqrt(1 + small * small);
  const std::pair sides((1 / length).hi, (small / length).hi);
  return logarithm > 0 ? std::pair(sides.second, sides.first) : sides;
}

/// log sqrt(exp(2a) + exp(2b)).
DoubleDouble log_hypot(DoubleDouble a, DoubleDouble b) {
  return std::max(a, b) + log(1 + exp(std::max(-2 * abs(a - b), DoubleDouble(-300)))) / 2;
}

Rows sum_and_difference(Circuit& circuit, Circuit::Row a, Circuit::Row b, double factor) {
  return circuit.product(2, std::array{a, b},
                         [&](Index i, Index k) { return i * k == 1 ? -factor : factor; });
}

/// What the chain carries into the highest degree n of each stretch but the last. That is the sum
/// of Q(m) normal(n) own(m) / (normal(m - 1) normal(m)) over m > n. Each sum starts with the next
/// stretch, and doubles its reach in each round. `own` and `normal` are logarithms.
Rows carries(Circuit& circuit, std::span<const Circuit::Row> q, std::span<const DoubleDouble> own,
             std::span<const DoubleDouble> normal) {
  constexpr double negligible = 1e-100;
  const auto factor = [](DoubleDouble logarithm) {
    return exp(std::max(logarithm, DoubleDouble(-300))).hi;
  };
  const auto highest = [](Index stretch) { return (stretch + 1) * kStretch - 1; };
  Rows sums;
  for (Index n = highest(0); n < ssize(q); n += kStretch) {
    const auto term = [&](Index, Index k) {
      return factor(normal[n] + own[n + k + 1] - normal[n + k] - normal[n + k + 1]);
    };
    sums.push_back(
        circuit.product(1, q.subspan(n, std::min(kStretch, ssize(q) - n)), term, negligible)[0]);
  }
  for (Index reach = 1; reach < ssize(sums); reach *= 2) {
    for (Index i = 0; i + reach < ssize(sums); ++i) {
      const auto gain = [&](Index, Index) {
        return factor(normal[highest(i)] - normal[highest(i + reach)]);
      };
      sums[i] = circuit.add_product({sums[i]}, std::array{sums[i + reach]}, gain, negligible)[0];
    }
  }
  return sums;
}

/// From the coefficients P(0) ... P(n), Q(1) ... Q(n) to the series on both legs.
std::array<Rows, 2> to_legs(Circuit& circuit, std::span<const Circuit::Row> inputs,
                            const JacobiBasis& rule, std::array<Index, 2> odd) {
  if (inputs.empty()) return {};
  const Index size = (ssize(inputs) + 1) / 2;
  std::array<std::vector<DoubleDouble>, 2> corner;
  for (const int leg : {0, 1}) {
    corner[leg] = logs_at_one(leg_basis(rule, odd[leg], size));
    for (DoubleDouble& logarithm : corner[leg]) logarithm += kLog2 * odd[leg] / 2;
  }
  std::vector<DoubleDouble> own(size);
  std::vector<DoubleDouble> normal(size);
  for (Index n = 0; n < size; ++n) {
    own[n] = log_hypot(corner[0][n], corner[1][n]);
    normal[n] = n == 0 ? own[0] : log_hypot(normal[n - 1], own[n]);
  }
  std::array<Rows, 2> legs{Rows(size), Rows(size)};
  const Rows carried = carries(circuit, inputs.subspan(size), own, normal);
  Circuit::Row carry = Circuit::kZero;
  for (Index n = size - 1; n >= 0; --n) {
    if (n + 1 < size && (n + 1) % kStretch == 0) carry = carried[n / kStretch];
    Circuit::Row difference = carry;
    if (n > 0) {
      const auto [c, s] = direction(normal[n - 1] - own[n]);
      carry = inputs[size + n - 1];
      rotate(circuit, difference, carry, c, s);
    }
    const auto [a, b] = direction(corner[1][n] - corner[0][n]);
    legs[1][n] = inputs[n];
    legs[0][n] = difference;
    rotate(circuit, legs[1][n], legs[0][n], a, b);
  }
  return legs;
}

/// The polynomials 1, x, y or x y times those of a wedge. The wedge itself has only the first
/// class.
struct Class {
  std::array<Index, 2> odd;  ///< on each leg: the exponents of x and y
  Range coefficients;

  Index degrees() const { return (coefficients.size() + 1) / 2; }
};

class Curve final : public PassDomain {
 public:
  Curve(const Problem& problem, const Team& team)
      : grid_(problem.grid), square_(problem.domain.shape() == Domain::Shape::square_boundary) {
    const DoubleDouble a = problem.domain.weight()[0];
    rule_ = {problem.domain.weight()[1], square_ ? (a - 1) / 2 : a, grid_.points / power()};
    for (Index c = 0, first = 0; c < power() * power(); ++c) {
      const Index rest = problem.truncation - c % 2 - c / 2;
      classes_.push_back(
          {{c % 2, c / 2}, {first, first + (rest < 0 ? 0 : rest / power() * 2 + 1)}});
      first = classes_.back().coefficients.end;
    }
    const GaussTransform gauss = build_gauss_transform(rule_, Tuning(), team);
    place_nodes(gauss.rule);
    along_ = along_a_ring(gauss, team);
  }

  Passes make_passes(const Communicator& set, int threads) override {
    Passes passes(2);
    passes[1] = make_circuit_pass(std::exchange(along_, {}), grid_.rings, roots_, set, threads);
    passes[0] = make_circuit_pass(to_rings(), 1, {}, set, threads);
    return passes;
  }

  /// An order is a degree.
  std::vector<Range> coefficients_of(Index order) const override {
    std::vector<Range> runs;
    for (const Class& one : classes_) {
      const Index rest = order - one.odd[0] - one.odd[1];
      if (rest < 0 || rest % power() != 0) continue;
      const Index place = one.coefficients.begin + rest / power();
      runs.push_back({place, place + 1});
      if (rest > 0) runs.push_back({place + one.degrees() - 1, place + one.degrees()});
    }
    return runs;
  }

  void add_nodes(Range points, DomainPlan::Nodes& nodes) const override {
    for (Index point = points.begin; point < points.end; ++point) {
      const Index ring = point / grid_.points;
      const Index j = point % grid_.points;
      const double fixed = ring < 2 ? 1 : -1;
      const double root = roots_[static_cast<int>(Map::analysis)][j];
      nodes.x.push_back(ring % 2 == 0 ? positions_[j] : fixed);
      nodes.y.push_back(ring % 2 == 0 ? fixed : positions_[j]);
      nodes.weights.push_back(root * root);
    }
  }

 private:
  /// s is t to this power, and a ring has as many series: the even one and the odd one.
  Index power() const { return square_ ? 2 : 1; }
  Index series_size(Index odd) const { return classes_[odd].degrees(); }

  /// The rule's nodes descend in s.
  void place_nodes(const GaussRule& rule) {
    std::vector<DoubleDouble> log_weights;
    const DoubleDouble scale = (rule_.alpha + rule_.beta + power()) * kLog2;
    for (Index j = 0; j < grid_.points; ++j) {
      const bool negative = square_ && 2 * j < grid_.points;
      const Index node = negative ? j : grid_.points - 1 - j;
      const DoubleDouble s = 1 - rule.points[node] / 2;
      positions_.push_back((negative ? -1 : 1) * (square_ ? sqrt(s) : s).hi);
      log_weights.push_back(rule.log_weights[node] - scale);
    }
    Roots roots(log_weights, 1);
    roots_[static_cast<int>(Map::synthesis)] = std::move(roots.inverse);
    roots_[static_cast<int>(Map::analysis)] = std::move(roots.plain);
  }

  /// From the coefficients to the series of each ring in turn.
  Circuit to_rings() const {
    Circuit circuit(classes_.back().coefficients.end);
    std::vector<std::array<Rows, 2>> legs;  // of each class
    for (const auto& [odd, coefficients] : classes_) {
      const auto inputs =
          std::span(circuit.outputs()).subspan(coefficients.begin, coefficients.size());
      legs.push_back(to_legs(circuit, inputs, rule_, odd));
    }
    std::vector<Rows> rings(legs[0].begin(), legs[0].end());
    if (square_) rings = to_sides(circuit, std::move(legs));
    circuit.outputs().clear();
    for (const Rows& ring : rings) std::ranges::copy(ring, std::back_inserter(circuit.outputs()));
    return circuit;
  }

  /// A leg's side and the opposite one have the sum and the difference of two classes.
  static std::vector<Rows> to_sides(Circuit& circuit, std::vector<std::array<Rows, 2>> legs) {
    std::vector<Rows> sides(4);
    for (const Index leg : {0, 1}) {
      for (const Index odd : {0, 1}) {
        const Rows& same = legs[odd << leg][leg];
        Rows& opposed = legs[(odd << leg) + (2 >> leg)][leg];
        opposed.resize(same.size(), Circuit::kZero);
        for (Index n = 0; n < ssize(same); ++n) {
          const Rows both = sum_and_difference(circuit, same[n], opposed[n], 0.5);
          sides[leg].push_back(both[0]);
          sides[leg + 2].push_back(both[1]);
        }
      }
    }
    return sides;
  }

  /// From a ring's series to its points.
  Circuit along_a_ring(const GaussTransform& gauss, const Team& team) const {
    Circuit circuit(series_size(0) + (square_ ? series_size(1) : 0));
    std::array<Rows, 2> parts;
    for (Index odd = 0; odd < power(); ++odd) {
      parts[odd] = circuit.append(
          gauss.of(leg_basis(rule_, odd, series_size(odd)), Tuning(), team),
          std::span(circuit.outputs()).subspan(odd * series_size(0), series_size(odd)));
    }
    Rows values(grid_.points);
    for (Index node = 0; node < rule_.size; ++node) {
      Circuit::Row& positive = values[grid_.points - 1 - node];
      positive = parts[0][node];
      if (!square_) continue;
      const Rows both = sum_and_difference(circuit, parts[0][node], parts[1][node], 1);
      positive = both[0];
      values[node] = both[1];
    }
    circuit.outputs() = std::move(values);
    return circuit;
  }

  DomainGrid grid_;
  bool square_;
  JacobiBasis rule_;
  std::vector<Class> classes_;
  std::vector<double> positions_;             // t of a ring's points
  std::array<std::vector<double>, 2> roots_;  // their factors, by Map
  Circuit along_;                             // until the passes are made
};

}  // namespace

std::unique_ptr<PassDomain> make_curve(const Problem& problem, const Communicator& comm,
                                       int threads) {
  return std::make_unique<Curve>(problem, RankGroup(comm, threads));
}

}  // namespace sagitta::plane
