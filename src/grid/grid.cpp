#include "sagitta/grid.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <numeric>
#include <utility>

#include "grid/classic_grids.hpp"
#include "grid/given.hpp"
#include "grid/healpix.hpp"
#include "grid/kind.hpp"

namespace sagitta {
namespace {

using Latitudes = Grid::Latitudes;

// Thirty times finer than O16000. Products of two sizes stay far inside an Index.
constexpr Index kMostRings = 1'000'000;
constexpr Index kMostRingPoints = 10'000'000;
constexpr std::string_view kNested = ":nested";

[[noreturn]] void reject(std::string_view name, const std::string& reason) {
  throw Error("unknown grid '" + std::string(name) + "': " + reason);
}

[[noreturn]] void reject_form(std::string_view name) {
  reject(name, "use F<N>, O<N>, N<N>, H<nside>, gauss:<R>x<L>, centred:<R>x<L> or latlon:<R>x<L>");
}

/// Reads the part `digits` of a grid's name.
Index parse_size(std::string_view name, std::string_view digits, const std::string& symbol,
                 Index most) {
  if (digits.empty() || digits.find_first_not_of("0123456789") != std::string_view::npos) {
    reject_form(name);
  }
  Index size = 0;  // stays 0 if the number overflows
  std::from_chars(digits.data(), digits.data() + digits.size(), size);
  if (size < 1 || size > most) reject(name, symbol + " must be from 1 to " + std::to_string(most));
  return size;
}

/// The northern ring lengths of F<n>, O<n> or N<n>; empty if there is no such grid.
std::vector<Index> northern_points(char letter, Index n) {
  if (letter == 'N') return classic_ring_points(n);
  std::vector<Index> points(n);
  for (Index i = 0; i < n; ++i) points[i] = letter == 'O' ? 20 + 4 * i : 4 * n;
  return points;
}

bool has_letter(const Grid& grid, char letter) {
  const Index rings = grid.rings();
  if (grid.latitude_kind() != Latitudes::gaussian || rings % 2 != 0) return false;
  const std::vector<Index> north = northern_points(letter, rings / 2);
  for (Index i = 0; i < std::ssize(north); ++i) {
    if (grid.ring_points(i) != north[i] || grid.ring_points(rings - 1 - i) != north[i])
      return false;
  }
  return !north.empty();
}

Grid parse_lettered(std::string_view name) {
  const Index n = parse_size(name, name.substr(1), "N", kMostRings / 2);
  const std::vector<Index> north = northern_points(name.front(), n);
  if (north.empty()) {
    std::string known;
    for (const Index number : classic_grid_numbers()) known += " N" + std::to_string(number);
    reject(name, "the classic reduced grids are" + known);
  }
  std::vector<Index> points = north;
  points.insert(points.end(), north.rbegin(), north.rend());
  return {Latitudes::gaussian, std::move(points)};
}

Grid parse_full(std::string_view name, std::string_view shape, Latitudes latitudes) {
  const auto cross = shape.find('x');
  if (cross == std::string_view::npos) reject_form(name);
  const Index rings = parse_size(name, shape.substr(0, cross), "R", kMostRings);
  const Index points = parse_size(name, shape.substr(cross + 1), "L", kMostRingPoints);
  return {latitudes, std::vector<Index>(rings, points)};
}

Index longest_ring(const Grid& grid) {
  Index longest = 0;
  for (Index i = 0; i < grid.rings(); ++i) longest = std::max(longest, grid.ring_points(i));
  return longest;
}

}  // namespace

Grid Grid::parse(std::string_view name) {
  if (name.find_first_of("FON") == 0) return parse_lettered(name);
  if (name.starts_with(healpix_kind().prefix())) {
    const bool is_nested = name.ends_with(kNested);
    const std::string_view digits = name.substr(1, name.size() - 1 - is_nested * kNested.size());
    const Index nside = parse_size(name, digits, "nside", kMostRings / 4);
    if (is_nested && !std::has_single_bit(static_cast<std::uint64_t>(nside)))
      reject(name, "nested order needs an nside that is a power of two");
    Grid grid(Latitudes::healpix, healpix_ring_points(nside));
    grid.is_nested_ = is_nested;
    return grid;
  }
  for (const GridKind* kind : grid_kinds()) {
    if (!name.starts_with(kind->prefix())) continue;
    return parse_full(name, name.substr(kind->prefix().size()), kind->label());
  }
  reject_form(name);
}

Grid::Grid(Latitudes latitudes, std::vector<Index> ring_points)
    : latitudes_(latitudes), offsets_(std::move(ring_points)) {
  if (latitudes == Latitudes::given) throw Error("given rings need their latitudes");
  if (latitudes == Latitudes::healpix &&
      (ssize(offsets_) < 3 || offsets_ != healpix_ring_points((ssize(offsets_) + 1) / 4))) {
    throw Error("these are not the lengths of a HEALPix grid's rings");
  }
  count_points();
}

Grid::Grid(std::vector<Ring> rings) : latitudes_(Latitudes::given), given_(std::move(rings)) {
  for (const Ring& ring : given_) offsets_.push_back(ring.points);
  count_points();
  for (Ring& ring : given_) {
    const Circle circle = circle_of(ring);
    if (circle.points > kMostRingPoints) {
      throw Error("a step must be at least a turn over " + std::to_string(kMostRingPoints));
    }
    if (circle.points == ring.points && circle.stride == 1) ring.step = 0;
    ring.latitude += 0.0;  // the equator is +0
  }
}

Grid Grid::window(double step, Location north_west, Location south_east) {
  return Grid(window_rings(step, north_west, south_east, kMostRings));
}

void Grid::count_points() {
  const Index count = std::ssize(offsets_);
  if (count < 1 || count > kMostRings) {
    throw Error("a grid must have from 1 to " + std::to_string(kMostRings) + " rings, not " +
                std::to_string(count));
  }
  if (kind_of(latitudes_).has_poles() && count < 2) {
    throw Error("a latlon grid has both poles, so it needs at least 2 rings");
  }
  for (const Index length : offsets_) {
    if (length < 1 || length > kMostRingPoints) {
      throw Error("a grid's rings must have from 1 to " + std::to_string(kMostRingPoints) +
                  " points, not " + std::to_string(length));
    }
  }
  offsets_.insert(offsets_.begin(), 0);
  std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
}

std::string Grid::name() const {
  for (const char letter : {'F', 'O', 'N'}) {
    if (has_letter(*this, letter)) return letter + std::to_string(rings() / 2);
  }
  if (latitudes_ == Latitudes::healpix)
    return 'H' + std::to_string(nside_of(*this)) + std::string(is_nested_ ? kNested : "");
  if (latitudes_ == Latitudes::given) {
    return std::to_string(rings()) + " given rings (" + std::to_string(points()) + " points)";
  }
  const std::string family = std::string(kind_of(*this).prefix()) + std::to_string(rings());
  if (is_full()) return family + "x" + std::to_string(ring_points(0));
  return "reduced " + family + " (" + std::to_string(points()) + " points)";
}

std::vector<double> Grid::latitudes() const {
  std::vector<double> degrees(rings());
  if (latitudes_ == Latitudes::given) {
    std::ranges::transform(given_, degrees.begin(), &Ring::latitude);
    return degrees;
  }
  const std::vector<DoubleDouble> colatitudes = northern_hemisphere(*this).colatitudes;
  for (Index i = 0; i < std::ssize(colatitudes); ++i) {
    const double latitude = ((kPi / 2 - colatitudes[i]) / kPi * 180).hi;
    degrees[rings() - 1 - i] = -latitude;
    degrees[i] = latitude;  // second, so that the equator is +0
  }
  return degrees;
}

std::vector<double> Grid::weights() const { return kind_of(*this).mean_weights(*this); }

std::vector<Ring> Grid::ring_list() const {
  if (latitudes_ == Latitudes::given) return given_;
  const std::vector<double> degrees = latitudes();
  std::vector<Ring> list;
  for (const Circle& circle : kind_of(*this).circles(*this))
    list.push_back({degrees[list.size()], circle.points, (circle.first_longitude * 360).hi});
  return list;
}

std::vector<Location> Grid::locations() const {
  std::vector<Location> all(points());
  const std::vector<Circle> circles = kind_of(*this).circles(*this);
  const std::vector<Ring> list = ring_list();
  for (Index ring = 0; ring < rings(); ++ring) {
    std::vector<Index> numbers = indices({ring_offset(ring), ring_offset(ring + 1)});
    if (is_nested_) list_nested_pixels(nside_of(*this), ring, numbers);
    const Circle& circle = circles[ring];
    const DoubleDouble step = DoubleDouble(360 * circle.stride) / circle.points;
    const DoubleDouble first =
        given_.empty() ? circle.first_longitude * 360 : list[ring].first_longitude;
    for (Index j = 0; j < ssize(numbers); ++j)
      all[numbers[j]] = {list[ring].latitude, (first + step * j).hi};
  }
  return all;
}

bool Grid::is_full() const { return points() == rings() * longest_ring(*this); }

Index Grid::max_truncation() const {
  // O1 is also gauss:2x20, and as good as any full grid.
  bool octahedral = latitudes_ == Latitudes::gaussian && rings() % 2 == 0 && !is_full();
  for (Index ring = 0; octahedral && ring < rings(); ++ring) {
    octahedral = ring_points(ring) == 20 + 4 * std::min(ring, rings() - 1 - ring);
  }
  if (octahedral) return rings() / 2 - 1;
  const Index degree = kind_of(*this).max_degree(*this);
  if (!kind_of(*this).stops_at_nyquist()) return degree;
  return std::min(degree, (longest_ring(*this) - 1) / 2);
}

}  // namespace sagitta
