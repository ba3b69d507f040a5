#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/points/rings.hpp"
#include "sagitta/domain.hpp"
#include "sagitta/grid.hpp"

namespace sagitta::io {

// Limits on what a file may declare. Both are far above any real file, and keep its index small.
inline constexpr Index kMostFields = 1'000'000;
inline constexpr Index kLongestSide = 1'000'000;  ///< truncation, rings, points on a ring

enum class Kind { coefficients, values };

/// What a field's numbers are: values on a grid, or coefficients up to a truncation, on the sphere
/// or on a plane domain.
struct Space {
  std::optional<Grid> grid;
  Index truncation = 0;
  /// Degrees east of each ring's first point. At most half a step: readers undo whole steps.
  double first_longitude = 0;
  std::optional<Domain> domain = {};
  std::optional<DomainGrid> nodes = {};  ///< the grid on that domain
  /// The file's own rings, from north to south, if it lacks a pole of `grid`, adds one, or has
  /// moved the ring there. Values are resampled between the two.
  std::vector<double> latitudes = {};
  /// Scattered ones, in place of a grid. Two spaces are equal if they share the list.
  std::shared_ptr<const std::vector<Location>> points = {};
  /// Where the grid's north pole lies, if it is rotated. The true one is on the grid's meridian 0.
  std::optional<Location> pole = {};

  static Space of(const Grid& grid) { return {grid}; }
  static Space of(std::vector<Location> scattered);
  static Space of(const Domain& domain, DomainGrid nodes) { return {{}, 0, 0, domain, nodes}; }
  static Space of(Index truncation, const std::optional<Domain>& domain = {}) {
    return {{}, truncation, 0, domain};
  }
  /// The truncation that has this many coefficients. Throws if none has.
  static Space of_coefficients(Index count, const std::optional<Domain>& domain = {});

  /// Whether it has values on the sphere.
  bool is_sampled() const { return grid || points; }
  Kind kind() const { return is_sampled() || nodes ? Kind::values : Kind::coefficients; }
  bool is_healpix() const { return grid && grid->latitude_kind() == Grid::Latitudes::healpix; }
  bool has_given_rings() const { return grid && grid->latitude_kind() == Grid::Latitudes::given; }
  /// Whether two axes describe it: a full grid, or a window with equal steps from north to south.
  bool has_axes() const;
  /// Whether it has values on too little of the sphere for analysis, or on no grid.
  bool is_partial() const { return max_truncation() < 0; }
  bool is_complex() const {
    return kind() == Kind::coefficients && (!domain || domain->is_complex());
  }
  /// The shape of one field's array in a file, in which a complex number counts as one element.
  std::vector<Index> shape() const;
  /// Doubles in one field: as it is transformed, and as a file has it.
  Index size() const;
  Index stored_size() const;
  /// Those of the file.
  Rings rings() const;
  /// Of each point, on the true sphere.
  std::vector<Location> locations() const;
  /// The highest degree that it holds, or that analysis can give, or -1.
  Index max_truncation() const;
  /// The same, but on HEALPix, whose higher degrees are barely told apart.
  Index usual_truncation() const;
  std::string name() const;

  bool operator==(const Space&) const = default;
};

/// The true place of a point on a grid with this north pole.
Location unrotated(Location point, Location pole);

/// Serialises a space for a broadcast, and restores it.
std::vector<double> to_numbers(const Space& space);
Space from_numbers(const std::vector<double>& numbers);

}  // namespace sagitta::io
