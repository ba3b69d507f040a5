#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "sagitta/grid.hpp"
#include "support/range.hpp"

namespace sagitta::io {

// What a file may declare. Both are far above any real file, and keep its index small.
inline constexpr Index kMostFields = 1'000'000;
inline constexpr Index kLongestSide = Index{1} << 20;  ///< truncation, rings, points on a ring

enum class Kind { coefficients, values };

/// What a field's numbers belong to: a grid, or else a triangular truncation.
struct Space {
  std::optional<Grid> grid;
  Index truncation = 0;
  /// Degrees east of each ring's first point. At most half a step: readers undo whole steps.
  double first_longitude = 0;

  static Space of(const Grid& grid) { return {grid, 0, 0}; }
  static Space of(Index truncation) { return {std::nullopt, truncation, 0}; }
  /// The truncation that has this many coefficients. Throws if none has.
  static Space of_coefficients(Index count);

  /// Doubles in one field. A coefficient is two.
  Index size() const { return grid ? grid->points() : (truncation + 1) * (truncation + 2); }
  std::string name() const;
  bool operator==(const Space&) const = default;
};

/// A variable or an axis, with its attributes under their CF names.
struct Quantity {
  std::string name;
  std::map<std::string, std::string> attributes;

  /// Empty if absent.
  std::string attribute(const std::string& key) const;
  bool operator==(const Quantity&) const = default;
};

struct Coordinate {
  Quantity axis;
  double value = 0;
};

/// The sections of a file that make one GRIB field.
struct GribLocation {
  std::filesystem::path file;
  std::vector<Range> sections;
};

/// All that a transform keeps of a field.
struct Label {
  Quantity quantity;
  /// Time, level and the like, the slowest first.
  std::vector<Coordinate> coordinates;
  /// GRIB output copies its product definition from here.
  std::optional<GribLocation> origin;

  /// Such as "t (time 12, level 850)".
  std::string text() const;
};

struct Contents {
  Space space;
  std::vector<Label> labels;

  Index fields() const { return ssize(labels); }
};

/// The shortest decimal form with up to seven digits.
std::string to_text(double value);
std::string join(const std::vector<std::string>& words, const std::string& separator);
std::string lowercase(std::string text);

}  // namespace sagitta::io
