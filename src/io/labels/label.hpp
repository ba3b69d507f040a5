#pragma once

#include <array>
#include <filesystem>
#include <memory>

#include "io/labels/quantity.hpp"

namespace sagitta::io {

/// A field's place on an axis, or the entry that another variable has for the field.
struct Coordinate {
  Quantity axis;
  double value = 0;
  /// The entry, if it is text or has inner dimensions. `value` then only tells entries apart.
  std::shared_ptr<const std::vector<double>> row = {};

  static Coordinate of_row(const Quantity& axis, std::vector<double> row);
  /// The value as a decimal number: a float's 0.1 is 0.1.
  double decimal() const;
  std::string text() const;
};

/// A whole variable that is no field. Its dimensions are its storage's `inner`.
struct Array {
  Quantity quantity;
  /// For text the letters, and a 0 after each string.
  std::vector<double> numbers;
};

/// The array that a variable of this group means by the name, or null.
const Array* find_array(const std::vector<Array>& arrays, const std::string& group,
                        const std::string& name);

/// What the fields of one input have in common.
struct Source {
  /// The global attributes under "", and a group's under a path such as "forecast/".
  std::map<std::string, Attributes> groups = {};
  /// The variables that have nothing to do with the grid.
  std::vector<Array> arrays = {};
  /// The names of the variables that are no fields, and that no field refers to.
  std::vector<std::string> others = {};
  /// What a GRIB message says that no label holds, for a notice.
  std::string unread = {};

  const Array* find(const std::string& group, const std::string& name) const {
    return find_array(arrays, group, name);
  }
};

/// The sections of a file that make one GRIB field.
struct GribLocation {
  std::shared_ptr<const std::filesystem::path> file;
  std::vector<Range> sections;
};

struct Frame;

/// The one description of a field, which every format reads into and writes from. It keeps what the
/// file said, in CF's terms. timing.hpp, level.hpp and parameter.hpp give the meaning.
struct Label {
  Quantity quantity;
  /// Its dimensions, the slowest first, and all else that describes it.
  std::vector<Coordinate> coordinates = {};
  /// GRIB output copies its product definition from here.
  std::shared_ptr<const GribLocation> origin = {};
  std::shared_ptr<const Source> source = {};
  /// How the file lays out the points, if not in the library's order and under our names.
  std::shared_ptr<const Frame> frame = {};
  /// Of the sphere, in metres, if it is stated.
  std::optional<double> radius = {};
  /// The index of its grid or truncation in Contents::spaces.
  Index space = 0;
  /// Whether a float holds its numbers.
  bool is_single = false;
  /// Whether the file provides for missing values in it.
  bool may_lack = false;

  /// As in a .npy file.
  bool is_unnamed() const { return quantity.name() == "field"; }
  /// The entry of the variable with this name, in any group.
  const Coordinate* find(const std::string& name) const;
  /// The same, for a name that it has.
  Coordinate& at(const std::string& name);
  /// The two ends of a coordinate's cell.
  std::optional<std::array<double, 2>> bounds_of(const Coordinate& coordinate) const;

  /// The time of validity, such as "2020-03-08 12:00", or empty.
  std::string time() const;
  /// The other coordinates, such as "level 850 hPa".
  std::string place(bool with_step = false) const;
  /// Such as "t (2020-03-08 12:00, level 850 hPa)".
  std::string text() const;
};

/// What a file's u or v has been multiplied by: "1" or "cos(latitude)". Without this attribute,
/// values are the wind itself, and coefficients are weighted, as in GRIB.
inline constexpr const char* kWindFactor = "sagitta_wind_factor";

/// 1 if a vector's component is along a rotated grid, and not towards the true east or north.
inline constexpr const char* kAlongGrid = "GRIB_uvRelativeToGrid";

}  // namespace sagitta::io
