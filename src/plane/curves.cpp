// Polynomials on two legs that meet at t = 1 are pairs of series that agree there. With the legs'
// orthonormal polynomials a(n) and b(n) at the corner, that is one constraint, whose normal is
// (a, -b). Each degree adds (b(n), a(n)), and the vector that is orthogonal both to it and to the
// longer normal. One chain of rotations makes all of them. For equal legs it is the Givens sweep.
//
// On the square's boundary, each class x^i y^j g(x^2, y^2) is such a pair in s = t^2.

#include "jacobi/conversions.hpp"
#include "plane/serial_transform.hpp"

namespace sagitta::plane {
namespace {

using Rows = Circuit::Rows;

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

/// From the coefficients P(0) ... P(n), Q(1) ... Q(n) to the series on both legs.
std::array<Rows, 2> to_legs(Circuit& circuit, std::span<const Circuit::Row> inputs,
                            const JacobiBasis& rule, std::array<Index, 2> odd) {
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
  Circuit::Row carry = Circuit::kZero;
  for (Index n = size - 1; n >= 0; --n) {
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

class Curve final : public SerialTransform {
 public:
  Curve(const Problem& problem, int threads)
      : problem_(problem),
        team_(threads),
        square_(problem.domain.shape() == Domain::Shape::square_boundary) {
    const DoubleDouble a = problem.domain.weight()[0];
    const JacobiBasis basis{problem.domain.weight()[1], square_ ? (a - 1) / 2 : a,
                            problem.grid.points / (square_ ? 2 : 1)};
    const GaussTransform gauss = build_gauss_transform(basis, Tuning(), team_);
    Circuit circuit(problem.domain.coefficients(problem.truncation));
    circuit.outputs() = square_ ? square(circuit, gauss) : wedge(circuit, gauss);

    std::vector<DoubleDouble> log_weights;
    const DoubleDouble scale = (basis.alpha + basis.beta + (square_ ? 2 : 1)) * kLog2;
    for (Index i = 0; i < problem.grid.size(); ++i) {
      const auto [node, sign] = node_of(i % problem.grid.points);
      const DoubleDouble s = 1 - gauss.rule.points[node] / 2;
      positions_.push_back(sign * (square_ ? sqrt(s) : s).hi);
      log_weights.push_back(gauss.rule.log_weights[node] - scale);
    }
    const Roots roots(log_weights, 1);
    roots_ = roots.plain;
    const Pipeline orthogonal(circuit);
    synthesis_ = orthogonal.then(Pipeline::diagonal(roots.inverse));
    analysis_ = orthogonal.then(Pipeline::diagonal(roots.plain));
  }

  void run(const Request& request, int threads) const override {
    const Pipeline& down = request.map == Map::synthesis ? synthesis_ : analysis_;
    (request.from_spectral ? down : down.transposed())
        .apply(request.in.real, request.out.real, threads);
  }

  DomainPlan::Nodes nodes() const override {
    DomainPlan::Nodes nodes;
    for (Index i = 0; i < problem_.grid.size(); ++i) {
      const Index side = i / problem_.grid.points;
      const double fixed = side < 2 ? 1 : -1;
      nodes.x.push_back(side % 2 == 0 ? positions_[i] : fixed);
      nodes.y.push_back(side % 2 == 0 ? fixed : positions_[i]);
      nodes.weights.push_back(roots_[i] * roots_[i]);
    }
    return nodes;
  }

  Index bytes() const override { return synthesis_.footprint().bytes; }

 private:
  /// A point's node, and the sign of its t. The rule's nodes descend in s.
  std::pair<Index, int> node_of(Index point) const {
    const Index points = problem_.grid.points;
    return square_ && 2 * point < points ? std::pair(point, -1) : std::pair(points - 1 - point, 1);
  }

  /// Both legs of one class, at the rule's nodes.
  std::array<Rows, 2> on_nodes(Circuit& circuit, const GaussTransform& gauss, Range inputs,
                               std::array<Index, 2> odd) const {
    const Index nodes = gauss.rule.basis.size;
    if (inputs.empty()) return {Rows(nodes, Circuit::kZero), Rows(nodes, Circuit::kZero)};
    std::array<Rows, 2> legs =
        to_legs(circuit, std::span(circuit.outputs()).subspan(inputs.begin, inputs.size()),
                gauss.rule.basis, odd);
    for (const int leg : {0, 1}) {
      const JacobiBasis functions = leg_basis(gauss.rule.basis, odd[leg], ssize(legs[leg]));
      legs[leg] = circuit.append(gauss.of(functions, Tuning(), team_), legs[leg]);
    }
    return legs;
  }

  Rows wedge(Circuit& circuit, const GaussTransform& gauss) const {
    Rows values;
    for (const Rows& leg : on_nodes(circuit, gauss, {0, circuit.inputs()}, {0, 0})) {
      values.insert(values.end(), leg.rbegin(), leg.rend());
    }
    return values;
  }

  Rows square(Circuit& circuit, const GaussTransform& gauss) const {
    std::array<std::array<Rows, 2>, 4> classes;  // 1, x, y and x y
    Range inputs;
    for (Index c = 0; c < 4; ++c) {
      const Index rest = problem_.truncation - c % 2 - c / 2;
      inputs = {inputs.end, inputs.end + (rest < 0 ? 0 : rest / 2 * 2 + 1)};
      classes[c] = on_nodes(circuit, gauss, inputs, {c % 2, c / 2});
    }
    // Image q of a node has x < 0 if bit 0 is set, and y < 0 if bit 1 is.
    const auto character = [](Index q, Index c) {
      return std::popcount<unsigned>(q & c) == 1 ? -0.5 : 0.5;
    };
    const Index points = problem_.grid.points;
    Rows values(4 * points);
    for (const Index leg : {0, 1}) {
      for (Index node = 0; 2 * node < points; ++node) {
        Rows sources;
        for (const auto& legs : classes) sources.push_back(legs[leg][node]);
        const Rows images = circuit.product(4, sources, character);
        for (Index q = 0; q < 4; ++q) {
          const Index side = leg + 2 * (q >> (1 - leg) & 1);
          values[side * points + ((q >> leg & 1) == 1 ? node : points - 1 - node)] = images[q];
        }
      }
    }
    return values;
  }

  const Problem& problem_;
  Team team_;
  bool square_;
  std::vector<double> positions_;
  std::vector<double> roots_;
  Pipeline synthesis_;
  Pipeline analysis_;  // transposed
};

}  // namespace

std::unique_ptr<SerialTransform> make_curve(const Problem& problem, int threads) {
  return std::make_unique<Curve>(problem, threads);
}

}  // namespace sagitta::plane
