#include "io/points/coordinates.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <numbers>
#include <set>

#include "io/strides.hpp"
#include "io/text.hpp"

namespace sagitta::io {
namespace {

/// The words by which a variable's name and attributes mark it as latitude, or as longitude.
struct Marks {
  std::string word;
  std::string compass;
  std::string axis;
  std::set<std::string> names;
};

const Marks kNorthMarks{
    "latitude", "north", "y", {"lat", "lats", "xlat", "ylat", "nlat", "glat", "rlat", "navlat"}};
const Marks kEastMarks{"longitude",
                       "east",
                       "x",
                       {"lon", "lons", "long", "xlon", "xlong", "nlon", "glon", "rlon", "navlon"}};

std::string letters_of(const std::string& text) {
  std::string letters = lowercase(text);
  std::erase_if(letters, [](unsigned char c) { return std::isalpha(c) == 0; });
  return letters;
}

bool is_marked(const Quantity& variable, const Marks& marks) {
  const std::string units = letters_of(variable.attribute("units"));
  for (const std::string degrees : {"degrees", "degree", "deg"}) {
    if (units == degrees + marks.compass || units == degrees + marks.compass[0]) return true;
  }
  const std::string name = letters_of(base_name(variable.name()));
  const std::set<std::string> words{marks.word, marks.word + 's', "grid" + marks.word};
  return marks.names.contains(name) || words.contains(name) ||
         words.contains(letters_of(variable.attribute("standard_name"))) ||
         words.contains(letters_of(variable.attribute("long_name")));
}

}  // namespace

std::vector<double> degrees_of(const Angles& angles) {
  std::vector<double> degrees = angles.numbers;
  if (lowercase(angles.quantity.attribute("units")).starts_with("rad")) {
    for (double& angle : degrees) angle *= 180 / std::numbers::pi;
  }
  if (std::ranges::is_sorted(angles.along)) return degrees;
  std::vector<double> turned;
  for_each_offset(std::array{angles.lengths[1], angles.lengths[0]},
                  std::array{Index{1}, angles.lengths[1]}, 0,
                  [&](Index i) { turned.push_back(degrees[i]); });
  return turned;
}

int likelihood(Direction direction, const Quantity& variable, Index dimensions) {
  const Marks& marks = direction == Direction::north ? kNorthMarks : kEastMarks;
  if (dimensions > 0 && is_marked(variable, marks)) return dimensions == 1 ? 3 : 2;
  const bool is_axis = letters_of(base_name(variable.name())) == marks.axis ||
                       lowercase(variable.attribute("axis")) == marks.axis;
  return is_axis && dimensions == 1 ? 1 : 0;
}

bool places_points(const std::vector<Index>& north, const std::vector<Index>& east) {
  return (north.size() == 1 && east.size() == 1) ||
         (north.size() == 2 && std::ranges::is_permutation(north, east)) ||
         (!north.empty() && north == east && std::ranges::is_sorted(east));
}

PointOrder order_of(const Angles& latitudes, const Angles& longitudes, const Quantity* mapping,
                    bool takes_any_rings) {
  const std::vector<double> north = degrees_of(latitudes);
  const std::vector<double> east = degrees_of(longitudes);
  const std::string& standard_name = latitudes.quantity.attribute("standard_name");
  if (base_name(latitudes.quantity.name()) == "rlat" || standard_name == "grid_latitude" ||
      (mapping != nullptr && mapping->attribute("grid_mapping_name").starts_with("rotated"))) {
    refuse_grid("rotated", north, east);
  }
  if (standard_name.starts_with("projection")) refuse_grid("projected", north, east);

  if (std::ranges::is_permutation(latitudes.along, longitudes.along))
    return PointOrder::listed(north, east);
  const Scan scan{longitudes.along[0] < latitudes.along[0]};
  try {
    return PointOrder::full(Axis::of_latitudes(north), Axis::of_longitudes(east), scan);
  } catch (const Error&) {
    // A bare x and y may be anything.
    if (!takes_any_rings || !is_marked(latitudes.quantity, kNorthMarks) ||
        !is_marked(longitudes.quantity, kEastMarks))
      throw;
  }
  return PointOrder::given(Axis::of_latitudes(north), Axis::of_longitudes(east), scan);
}

std::optional<double> mapping_radius(const Quantity& mapping) {
  const double major = mapping.number("semi_major_axis").value_or(0);
  const double inverse = mapping.number("inverse_flattening").value_or(0);
  const double minor =
      mapping.number("semi_minor_axis").value_or(inverse > 0 ? major - major / inverse : major);
  const double radius =
      mapping.number(kEarthRadius).value_or(major == minor ? major : (2 * major + minor) / 3);
  return radius > 0 && std::isfinite(radius) ? std::optional(radius) : std::nullopt;
}

}  // namespace sagitta::io
