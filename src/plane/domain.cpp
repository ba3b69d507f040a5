#include "sagitta/domain.hpp"

#include <cmath>
#include <ranges>

#include "sagitta/grid.hpp"
#include "support/checks.hpp"
#include "support/range.hpp"

namespace sagitta {
namespace {

using Shape = Domain::Shape;

struct Facts {
  std::string_view name;
  std::string_view exponents;  ///< a letter for each
};

constexpr std::array<Facts, 6> kFacts{{{"disk", "b"},
                                       {"triangle", "abc"},
                                       {"rectangle", "abcd"},
                                       {"wedge", "ac"},
                                       {"square-boundary", "ac"},
                                       {"deltoid", "g"}}};

const Facts& facts_of(Shape shape) {
  require_within("the shape", static_cast<Index>(shape), 0, ssize(kFacts) - 1);
  return kFacts[static_cast<int>(shape)];
}

void check_vertices(const std::vector<Domain::Vertex>& v) {
  if (v.size() != 3)
    throw Error("an affine image takes 3 vertices, not " + std::to_string(v.size()));
  const double one = std::atan2(v[1][1] - v[0][1], v[1][0] - v[0][0]);
  const double other = std::atan2(v[2][1] - v[0][1], v[2][0] - v[0][0]);
  for (const auto& [x, y] : v) {
    if (!(std::abs(x) + std::abs(y) < 1e300)) throw Error("a vertex is not finite");
  }
  if (v[0] == v[1] || v[0] == v[2] || std::abs(std::sin(one - other)) < 1e-14) {
    throw Error("the triangle is degenerate: its vertices lie on one line");
  }
}

/// The highest truncation for which `fits` holds, or -1.
template <class Fits>
Index highest_truncation(const Fits& fits) {
  Range open{-1, kMaxTruncation + 1};
  while (open.size() > 1) {
    const Index middle = open.begin + open.size() / 2;
    (fits(middle) ? open.begin : open.end) = middle;
  }
  return open.begin;
}

}  // namespace

DomainGrid DomainGrid::parse(std::string_view name) {
  if (!name.starts_with("gauss:")) {
    throw Error("unknown grid '" + std::string(name) + "': on this domain, use gauss:<R>x<L>");
  }
  const Grid grid = Grid::parse(name);
  return {grid.rings(), grid.ring_points(0)};
}

std::string DomainGrid::name() const {
  return "gauss:" + std::to_string(rings) + 'x' + std::to_string(points);
}

Domain::Domain(Shape shape, std::vector<double> weight, std::vector<Vertex> vertices)
    : shape_(shape), weight_(std::move(weight)), vertices_(std::move(vertices)) {
  const std::string_view letters = facts_of(shape).exponents;
  if (weight_.size() > letters.size()) {
    throw Error("the weight on the " + name() + " has " + std::to_string(letters.size()) +
                (letters.size() == 1 ? " exponent, not " : " exponents, not ") +
                std::to_string(weight_.size()));
  }
  weight_.resize(letters.size(), shape == Shape::deltoid ? -0.5 : 0);
  for (std::size_t i = 0; i < letters.size(); ++i) require_exponent({letters[i]}, weight_[i]);
  if (shape == Shape::deltoid && std::abs(weight_[0]) != 0.5) {
    throw Error("the deltoid's weight has the exponent -0.5 or 0.5, not " + in_full(weight_[0]));
  }
  if (vertices_.empty()) vertices_ = {{0, 0}, {1, 0}, {0, 1}};
  check_vertices(vertices_);
}

Shape Domain::parse_shape(std::string_view name) {
  const auto found = std::ranges::find(kFacts, name, &Facts::name);
  if (found != kFacts.end()) return static_cast<Shape>(found - kFacts.begin());
  std::string known;
  for (const Facts& facts : kFacts) known += (known.empty() ? "" : ", ") + std::string(facts.name);
  throw Error("unknown domain '" + std::string(name) + "': besides the sphere there are " + known);
}

std::string Domain::name() const { return std::string(facts_of(shape_).name); }

Index Domain::coefficients(Index truncation) const {
  require_within("the truncation", truncation, 0, kMaxTruncation);
  const Index t = truncation;
  if (shape_ == Shape::disk) return (t + 2) * (t + 2) / 4;
  if (shape_ == Shape::rectangle) return (t + 1) * (t + 1);
  if (shape_ == Shape::wedge) return 2 * t + 1;
  if (shape_ == Shape::square_boundary && t >= 2) return 4 * t - 2;
  return (t + 1) * (t + 2) / 2;
}

Index Domain::truncation_of(Index count) const {
  const Index t = highest_truncation([&](Index n) { return coefficients(n) <= count; });
  if (t >= 0 && coefficients(t) == count) return t;
  const Index below = std::clamp<Index>(t, 0, kMaxTruncation - 1);
  throw Error("no truncation on the " + name() + " has " + std::to_string(count) +
              " coefficients: degree " + std::to_string(below) + " has " +
              std::to_string(coefficients(below)) + ", and the next " +
              std::to_string(coefficients(below + 1)));
}

DomainGrid Domain::least_grid(Index truncation) const {
  require_within("the truncation", truncation, 0, kMaxTruncation);
  const Index t = truncation;
  if (shape_ == Shape::disk) return {t / 2 + 1, 2 * t + 1};
  if (shape_ == Shape::wedge) return {2, t + 1};
  if (shape_ == Shape::square_boundary) return {4, 2 * (t / 2 + 1)};
  if (shape_ == Shape::deltoid)
    return {1, weight_[0] < 0 ? (t + 2) * (t + 3) / 2 : coefficients(t)};
  return {t + 1, t + 1};
}

Index Domain::max_truncation(DomainGrid grid) const {
  constexpr Index most = 10 * kMaxTruncation;
  require_within("a grid's rings", grid.rings, 1, most);
  require_within("a grid's points", grid.points, 1, shape_ == Shape::deltoid ? most * most : most);
  const Index t = highest_truncation([&](Index n) {
    return least_grid(n).rings <= grid.rings && least_grid(n).points <= grid.points;
  });
  const bool is_product =
      shape_ == Shape::disk || shape_ == Shape::triangle || shape_ == Shape::rectangle;
  if (t >= 0 && (is_product || least_grid(t) == grid)) return t;
  throw Error("the " + name() + " has no grid " + grid.name() + "; one of its grids is " +
              least_grid(std::max<Index>(t, 0)).name());
}

}  // namespace sagitta
