#include "io/space.hpp"

#include <algorithm>
#include <cmath>

#include "io/text.hpp"

namespace sagitta::io {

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

std::vector<Index> Space::shape() const {
  if (!latitudes.empty()) return {std::ssize(latitudes), grid->ring_points(0)};
  if (grid && grid->is_full()) return {grid->rings(), grid->ring_points(0)};
  if (grid) return {grid->points()};
  if (nodes && domain->shape() == Domain::Shape::deltoid) return {nodes->size()};
  if (nodes) return {nodes->rings, nodes->points};
  return {domain ? domain->coefficients(truncation) : (truncation + 1) * (truncation + 2) / 2};
}

Index Space::size() const {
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

Index Space::max_truncation() const {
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

std::vector<double> to_numbers(const Space& space) {
  std::vector<double> numbers;
  const auto put = [&](auto... values) { (numbers.push_back(static_cast<double>(values)), ...); };
  put(space.truncation, space.first_longitude, space.grid ? space.grid->rings() : 0);
  if (space.grid) {
    for (Index ring = 0; ring < space.grid->rings(); ++ring) put(space.grid->ring_points(ring));
    put(static_cast<int>(space.grid->latitude_kind()));
    for (const double latitude : space.latitudes) put(latitude);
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
  const auto rest = numbers.begin() + 3;
  if (numbers[2] > 0) {
    const auto kind = rest + std::llround(numbers[2]);
    space.grid.emplace(static_cast<Grid::Latitudes>(std::lround(*kind)),
                       std::vector<Index>(rest, kind));
    space.latitudes.assign(kind + 1, numbers.end());
  } else if (rest != numbers.end()) {
    if (rest[0] > 0) space.nodes = {std::llround(rest[0]), std::llround(rest[1])};
    space.domain =
        Domain(static_cast<Domain::Shape>(std::lround(rest[2])), {rest + 9, numbers.end()},
               {{rest[3], rest[4]}, {rest[5], rest[6]}, {rest[7], rest[8]}});
  }
  return space;
}

}  // namespace sagitta::io
