#include "io/space.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "io/text.hpp"
#include "support/range.hpp"

namespace sagitta::io {

Space Space::of(std::vector<Location> scattered) {
  return {.grid = {}, .points = std::make_shared<std::vector<Location>>(std::move(scattered))};
}

Space Space::of_coefficients(Index count, const std::optional<Domain>& domain) {
  if (domain) return of(domain->truncation_of(count), domain);
  const Index truncation = std::llround((std::sqrt(8.0 * count + 1) - 3) / 2);
  if (truncation < 0 || truncation > kLongestSide || of(truncation).size() != 2 * count) {
    throw Error(std::to_string(count) +
                " coefficients are no triangular truncation, which has (T+1)(T+2)/2; pad them "
                "with zeros to one, or give --domain");
  }
  return of(truncation);
}

bool Space::has_axes() const {
  if (!grid || is_healpix() || !grid->is_full()) return false;
  if (!has_given_rings()) return true;
  const std::vector<Ring> rows = grid->ring_list();
  for (Index i = 1; i < ssize(rows); ++i) {
    const double step = rows[i - 1].latitude - rows[i].latitude;
    if (step <= 0 || std::abs(step - (rows[0].latitude - rows[1].latitude)) > 1e-9 ||
        rows[i].first_longitude != rows[0].first_longitude || rows[i].step != rows[0].step)
      return false;
  }
  return true;
}

std::vector<Index> Space::shape() const {
  if (points || is_healpix()) return {size()};
  if (!latitudes.empty()) return {std::ssize(latitudes), grid->ring_points(0)};
  if (grid && grid->is_full()) return {grid->rings(), grid->ring_points(0)};
  if (grid) return {grid->points()};
  if (nodes && domain->shape() == Domain::Shape::deltoid) return {nodes->size()};
  if (nodes) return {nodes->rings, nodes->points};
  return {domain ? domain->coefficients(truncation) : (truncation + 1) * (truncation + 2) / 2};
}

Index Space::size() const {
  if (points) return ssize(*points);
  if (kind() == Kind::values) return grid ? grid->points() : nodes->size();
  return (is_complex() ? 2 : 1) * shape()[0];
}

Index Space::stored_size() const {
  return latitudes.empty() ? size() : std::ssize(latitudes) * grid->ring_points(0);
}

Rings Space::rings() const {
  if (latitudes.empty()) return Rings::of(*grid, first_longitude);
  return {latitudes, std::vector(latitudes.size(), grid->ring_points(0)), first_longitude};
}

std::vector<Location> Space::locations() const {
  if (points) return *points;
  std::vector<Location> all;
  if (latitudes.empty()) all = grid->locations();
  for (const double latitude : latitudes) {
    for (Index j = 0; j < grid->ring_points(0); ++j)
      all.push_back({latitude, 360.0 * j / grid->ring_points(0)});
  }
  for (Location& point : all) {
    point.longitude += first_longitude;
    if (pole) point = unrotated(point, *pole);
  }
  return all;
}

Index Space::usual_truncation() const {
  return is_healpix() ? (grid->rings() + 1) / 2 : max_truncation();
}

Index Space::max_truncation() const {
  if (points) return -1;
  if (!latitudes.empty()) {
    // Order 0 has T + 1 unknowns. Order 1 has T, and vanishes on the poles.
    const Index off_poles =
        std::ranges::count_if(latitudes, [](double latitude) { return std::abs(latitude) < 90; });
    return std::min({grid->max_truncation(), std::ssize(latitudes) - 1, off_poles});
  }
  if (grid) return grid->max_truncation();
  return nodes ? domain->max_truncation(*nodes) : truncation;
}

std::string Space::name() const {
  if (points) return counted(size(), "scattered point");
  if (pole) {
    Space upright = *this;
    upright.pole.reset();
    return upright.name() + " with its pole at " + to_text(pole->latitude) + ',' +
           to_text(pole->longitude);
  }
  if (has_given_rings() && has_axes()) {
    const std::vector<Ring> rows = grid->ring_list();
    const Ring& top = rows.front();
    const double width = (top.points - 1) * (top.step == 0 ? 360.0 / top.points : top.step);
    return "the window " + to_text(top.latitude) + '/' + to_text(top.first_longitude) + '/' +
           to_text(rows.back().latitude) + '/' + to_text(top.first_longitude + width) + " of " +
           std::to_string(ssize(rows)) + 'x' + std::to_string(top.points);
  }
  if (grid) {
    return grid->name() +
           (latitudes.empty()
                ? ""
                : " with " + counted(std::ssize(latitudes), "ring") + " from " +
                      to_text(latitudes.front()) + " to " + to_text(latitudes.back())) +
           (first_longitude == 0 ? "" : " from longitude " + to_text(first_longitude));
  }
  return (nodes ? nodes->name() : "T" + std::to_string(truncation)) +
         (domain ? " on the " + domain->name() : "");
}

Location unrotated(Location point, Location pole) {
  constexpr double radians = std::numbers::pi / 180;
  const double latitude = point.latitude * radians;
  const double x = std::cos(latitude) * std::cos(point.longitude * radians);
  const double y = std::cos(latitude) * std::sin(point.longitude * radians);
  const double z = std::sin(latitude);
  // Tilt the pole away from the meridian 0, which then lies opposite to the pole's.
  const double sine = std::sin(pole.latitude * radians);
  const double cosine = std::cos(pole.latitude * radians);
  const double tilted = x * sine - z * cosine;
  return {std::atan2(x * cosine + z * sine, std::hypot(tilted, y)) / radians,
          std::remainder(std::atan2(y, tilted) / radians + pole.longitude + 180, 360)};
}

std::vector<double> to_numbers(const Space& space) {
  std::vector<double> numbers;
  const auto put = [&](auto... values) { (numbers.push_back(static_cast<double>(values)), ...); };
  const Location pole = space.pole.value_or(Location{});
  put(space.truncation, space.first_longitude, space.grid ? space.grid->rings() : 0,
      space.points != nullptr, space.pole.has_value(), pole.latitude, pole.longitude);
  if (space.points) {
    for (const Location& point : *space.points) put(point.latitude, point.longitude);
  } else if (space.grid) {
    for (Index ring = 0; ring < space.grid->rings(); ++ring) put(space.grid->ring_points(ring));
    put(static_cast<int>(space.grid->latitude_kind()), space.grid->is_nested());
    for (const double latitude : space.latitudes) put(latitude);
    for (const Ring& ring : space.has_given_rings() ? space.grid->ring_list() : std::vector<Ring>())
      put(ring.latitude, ring.first_longitude, ring.step);
  } else if (space.domain) {
    const DomainGrid nodes = space.nodes.value_or(DomainGrid{});
    put(nodes.rings, nodes.points, static_cast<int>(space.domain->shape()));
    for (const auto& [x, y] : space.domain->vertices()) put(x, y);
    for (const double exponent : space.domain->weight()) put(exponent);
  }
  return numbers;
}

Space from_numbers(const std::vector<double>& numbers) {
  Space space{{}, std::llround(numbers[0]), numbers[1]};
  if (numbers[4] != 0) space.pole = {numbers[5], numbers[6]};
  const auto rest = numbers.begin() + 7;
  if (numbers[3] != 0) {
    std::vector<Location> points;
    for (auto next = rest; next != numbers.end(); next += 2) points.push_back({next[0], next[1]});
    return Space::of(std::move(points));
  }
  if (numbers[2] > 0) {
    const auto after = rest + std::llround(numbers[2]);
    const std::vector<Index> lengths(rest, after);
    const auto kind = static_cast<Grid::Latitudes>(std::lround(after[0]));
    if (kind == Grid::Latitudes::given) {
      std::vector<Ring> rings;
      for (auto next = after + 2; next != numbers.end(); next += 3)
        rings.push_back({next[0], lengths[rings.size()], next[1], next[2]});
      space.grid.emplace(std::move(rings));
      return space;
    }
    space.grid.emplace(kind, lengths);
    if (after[1] != 0) space.grid = Grid::parse(space.grid->name() + ":nested");
    space.latitudes.assign(after + 2, numbers.end());
  } else if (rest != numbers.end()) {
    if (rest[0] > 0) space.nodes = {std::llround(rest[0]), std::llround(rest[1])};
    space.domain =
        Domain(static_cast<Domain::Shape>(std::lround(rest[2])), {rest + 9, numbers.end()},
               {{rest[3], rest[4]}, {rest[5], rest[6]}, {rest[7], rest[8]}});
  }
  return space;
}

}  // namespace sagitta::io
