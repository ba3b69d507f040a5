#include "grid/given.hpp"

#include <cmath>
#include <map>
#include <numbers>
#include <utility>

#include "support/checks.hpp"

namespace sagitta {
namespace {

constexpr Index kMostCirclePoints = 100'000;
/// A window's edge counts as reached from this near, in steps.
constexpr double kEdgeSlack = 1e-6;

void require_location(const std::string& what, Location place) {
  if (!std::isfinite(place.latitude) || std::abs(place.latitude) > 90)
    throw Error(what + " must have a latitude from -90 to 90, not " + in_full(place.latitude));
  if (!std::isfinite(place.longitude))
    throw Error(what + " must have a finite longitude, not " + in_full(place.longitude));
}

/// The step as stride / points of a turn, by its continued fraction.
Circle circle_with_step(double step) {
  if (!std::isfinite(step) || step <= 0 || step > 360)
    throw Error("a grid's step must be above 0 and at most 360 degrees, not " + in_full(step));
  const DoubleDouble turns = DoubleDouble(step) / 360;
  Circle before{.points = 1, .stride = 0};
  Circle last{.points = 0, .stride = 1};
  for (DoubleDouble rest = turns; rest.hi < 1e8;) {
    const auto term = static_cast<Index>(rest.hi + 1e-9);
    before = std::exchange(last, {term * last.points + before.points,  //
                                  term * last.stride + before.stride});
    if (last.points > kMostCirclePoints && last.stride > 1) break;
    if (abs(turns * last.points - last.stride).hi <= 1e-12 * last.stride) return last;
    if ((rest - term).hi < 1e-9) break;
    rest = 1 / (rest - term);
  }
  throw Error("a step of " + in_full(step) + " degrees is no simple fraction of a turn: give it " +
              "with all its digits, or take the points as scattered ones");
}

double sine_of(double degrees) { return std::sin(degrees * std::numbers::pi / 180); }

double share_of_turn(const Ring& ring) {
  return ring.step == 0 ? 1 : ring.points * ring.step / 360;
}

/// The latitudes that the rings have, ascending, and the turns that those on each cover together.
std::map<double, double> turns_by_latitude(const std::vector<Ring>& rings) {
  std::map<double, double> turns;
  for (const Ring& ring : rings) turns[ring.latitude] += share_of_turn(ring);
  return turns;
}

/// The edges of the bands around those latitudes. An outer band takes in the pole, unless that is
/// far away compared with the next latitude.
std::vector<double> band_edges(const std::map<double, double>& latitudes) {
  std::vector<double> edges{-90};
  for (auto one = latitudes.begin(); std::next(one) != latitudes.end(); ++one)
    edges.push_back(std::midpoint(one->first, std::next(one)->first));
  edges.push_back(90);
  if (latitudes.size() == 1) return edges;
  const auto outer = [](double pole, double ring, double inner) {
    return std::abs(pole - ring) <= 4 * std::abs(ring - inner) ? pole : 2 * ring - inner;
  };
  const double south = outer(-90, latitudes.begin()->first, edges[1]);
  edges.back() = outer(90, latitudes.rbegin()->first, edges[edges.size() - 2]);
  edges.front() = south;
  return edges;
}

/// A classical grid with the same latitudes to a few roundings, from either pole, if there is one.
std::optional<Grid> classical_twin(const Grid& grid) {
  std::vector<double> latitudes = grid.latitudes();
  if (latitudes.front() < latitudes.back()) std::ranges::reverse(latitudes);
  const auto is_near = [](double a, double b) { return std::abs(a - b) < 1e-13; };
  if (grid.rings() < 2 || !is_near(latitudes.front(), -latitudes.back())) return {};
  for (const GridKind* kind : grid_kinds()) {
    Grid twin(kind->label(), std::vector<Index>(grid.rings(), 1));
    if (std::ranges::equal(latitudes, twin.latitudes(), is_near)) return twin;
  }
  return {};
}

/// The same, if its analysis serves the grid too. A meridian needs mirror images to share their
/// rows.
std::optional<Grid> analysing_twin(const Grid& grid) {
  std::optional<Grid> twin = classical_twin(grid);
  if (!twin || !kind_of(*twin).interpolant(*twin)) return twin;
  const std::vector<double> latitudes = grid.latitudes();
  const auto mirrors = [](double a, double b) { return a == -b; };
  if (!std::equal(latitudes.begin(), latitudes.end(), latitudes.rbegin(), mirrors)) twin.reset();
  return twin;
}

/// Rings that the caller lists. They have the quadrature of their classical twin, or else each has
/// the area that is nearest to it.
class GivenKind final : public GridKind {
 public:
  Grid::Latitudes label() const override { return Grid::Latitudes::given; }
  std::string_view prefix() const override { return "rings:"; }

  // Mirror images share a row, and rings of one latitude have one each.
  Hemisphere northern_hemisphere(const Grid& grid) const override {
    const std::vector<Ring> rings = grid.ring_list();
    std::map<double, std::array<std::vector<Index>, 2>, std::greater<>> by_height;
    for (Index ring = 0; ring < ssize(rings); ++ring)
      by_height[std::abs(rings[ring].latitude)][rings[ring].latitude < 0].push_back(ring);
    Hemisphere north;
    for (auto& [height, sides] : by_height) {
      const std::size_t rows = std::max(sides[0].size(), sides[1].size());
      for (std::vector<Index>& side : sides) side.resize(rows, RingPair::kNone);
      for (std::size_t row = 0; row < rows; ++row) {
        north.colatitudes.push_back(kPi * (exact_sum(90, -height) / 180));
        north.pairs.push_back({sides[0][row], sides[1][row]});
      }
    }
    const std::optional<Grid> twin = analysing_twin(grid);
    if (twin && kind_of(*twin).interpolant(*twin))
      north.weights = sagitta::northern_hemisphere(*twin).weights;
    return north;
  }

  std::vector<Circle> circles(const Grid& grid) const override {
    std::vector<Circle> all;
    for (const Ring& ring : grid.ring_list()) all.push_back(circle_of(ring));
    return all;
  }

  std::optional<Interpolant> interpolant(const Grid& grid) const override {
    const std::optional<Grid> twin = analysing_twin(grid);
    return twin ? kind_of(*twin).interpolant(*twin) : std::nullopt;
  }

  std::vector<double> mean_weights(const Grid& grid) const override {
    if (const std::optional<Grid> twin = classical_twin(grid)) return twin->weights();
    const std::vector<Ring> rings = grid.ring_list();
    std::map<double, double> of_turn = turns_by_latitude(rings);
    const std::vector<double> edges = band_edges(of_turn);
    Index band = 0;
    for (auto& [latitude, turns] : of_turn) {
      // This form of the difference of two sines keeps its digits near a pole.
      const double middle = std::midpoint(edges[band], edges[band + 1]);
      turns =
          sine_of(90 - std::abs(middle)) * sine_of(edges[band + 1] - middle) / std::max(turns, 1.0);
      ++band;
    }
    std::vector<double> weights;
    DoubleDouble sum = 0;
    for (const Ring& ring : rings) {
      sum += weights.emplace_back(of_turn[ring.latitude] * share_of_turn(ring));
    }
    for (double& weight : weights) weight /= sum.hi;
    return weights;
  }

  Index max_degree(const Grid& grid) const override {
    const std::vector<Ring> rings = grid.ring_list();
    const std::map<double, double> latitudes = turns_by_latitude(rings);
    const std::vector<double> edges = band_edges(latitudes);
    const bool covers = latitudes.size() > 1 && edges.front() == -90 && edges.back() == 90 &&
                        std::ranges::all_of(rings, [](const Ring& ring) {
                          const Circle circle = circle_of(ring);
                          return circle.stride == 1 && circle.points == ring.points;
                        });
    // Orders above 0 vanish on a pole.
    const Index poles = latitudes.count(-90) + latitudes.count(90);
    return covers ? std::max<Index>(ssize(latitudes) - 1 - poles / 2, 0) : -1;
  }
};

}  // namespace

const GridKind& given_kind() {
  static const GivenKind kind;
  return kind;
}

bool has_exact_analysis(const Grid& given) {
  return given.is_full() && given.max_truncation() >= 0 && analysing_twin(given).has_value();
}

Circle circle_of(const Ring& ring) {
  require_location("a ring", {ring.latitude, ring.first_longitude});
  const bool goes_round = std::isfinite(ring.step) && ring.step == 0;
  Circle circle = goes_round ? Circle{ring.points} : circle_with_step(ring.step);
  circle.first_longitude = DoubleDouble(std::remainder(ring.first_longitude, 360)) / 360;
  return circle;
}

std::vector<Ring> window_rings(double step, Location north_west, Location south_east,
                               Index most_rings) {
  require_location("a window's north-western corner", north_west);
  require_location("a window's south-eastern corner", south_east);
  const Circle circle = circle_with_step(step);
  const double height = north_west.latitude - south_east.latitude;
  double width = south_east.longitude - north_west.longitude;
  if (height < 0) {
    throw Error("a window's northern edge, " + in_full(north_west.latitude) +
                ", lies south of its southern one, " + in_full(south_east.latitude));
  }
  if (std::abs(width) > 360) throw Error("a window is at most 360 degrees wide");
  if (width < 0) width += 360;
  const auto count = [&](double span) { return static_cast<Index>(span / step + kEdgeSlack) + 1; };
  require_within("the number of a window's rings", count(height), 1, most_rings);

  // An edge on a multiple of the step, or of half of it, stands for that. Rings then mirror.
  const DoubleDouble exact_step = DoubleDouble(360 * circle.stride) / circle.points;
  const double halves = std::round(2 * north_west.latitude / step);
  DoubleDouble top = exact_step * (halves / 2);
  const bool is_multiple = std::abs(top.hi - north_west.latitude) < 1e-13;
  if (!is_multiple) top = north_west.latitude;
  std::vector<Ring> rings;
  for (Index i = 0; i < count(height); ++i) {
    const DoubleDouble latitude =
        is_multiple ? exact_step * (halves / 2 - i) : top - exact_step * i;
    rings.push_back(
        {std::clamp(latitude.hi, -90.0, 90.0), count(width), north_west.longitude, step});
  }
  return rings;
}

}  // namespace sagitta
