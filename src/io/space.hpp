#pragma once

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

  static Space of(const Grid& grid) { return {grid}; }
  static Space of(const Domain& domain, DomainGrid nodes) { return {{}, 0, 0, domain, nodes}; }
  static Space of(Index truncation, const std::optional<Domain>& domain = {}) {
    return {{}, truncation, 0, domain};
  }
  /// The truncation that has this many coefficients. Throws if none has.
  static Space of_coefficients(Index count, const std::optional<Domain>& domain = {});

  Kind kind() const { return grid || nodes ? Kind::values : Kind::coefficients; }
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
  /// The highest degree that it holds, or that analysis can give.
  Index max_truncation() const;
  std::string name() const;

  bool operator==(const Space&) const = default;
};

/// Serialises a space for a broadcast, and restores it.
std::vector<double> to_numbers(const Space& space);
Space from_numbers(const std::vector<double>& numbers);

}  // namespace sagitta::io
