#include "io/netcdf/grids.hpp"

#include <cctype>
#include <cmath>
#include <numbers>
#include <set>

#include "io/netcdf/values.hpp"
#include "io/strides.hpp"
#include "io/text.hpp"

namespace sagitta::io {
namespace {

/// The words by which a variable's name and attributes mark it as latitude, or as longitude.
struct Direction {
  std::string word;
  std::string compass;
  std::string axis;
  std::set<std::string> names;
};

const Direction kNorth{
    "latitude", "north", "y", {"lat", "lats", "xlat", "ylat", "nlat", "glat", "rlat", "navlat"}};
const Direction kEast{"longitude",
                      "east",
                      "x",
                      {"lon", "lons", "long", "xlon", "xlong", "nlon", "glon", "rlon", "navlon"}};

std::string letters_of(const std::string& text) {
  std::string letters = lowercase(text);
  std::erase_if(letters, [](unsigned char c) { return std::isalpha(c) == 0; });
  return letters;
}

/// 2 if the variable says that it is of this direction, 1 if it is only an axis x or y, or else 0.
int direction_score(const NetcdfVariable& variable, const Direction& direction) {
  const std::string& word = direction.word;
  const std::string name = letters_of(base_name(variable.path()));
  const std::string units = letters_of(variable.text("units"));
  for (const std::string degrees : {"degrees", "degree", "deg"}) {
    if (units == degrees + direction.compass || units == degrees + direction.compass[0]) return 2;
  }
  const std::set<std::string> words{word, word + 's', "grid" + word};
  if (direction.names.contains(name) || words.contains(name) ||
      words.contains(letters_of(variable.text("standard_name"))) ||
      words.contains(letters_of(variable.text("long_name")))) {
    return 2;
  }
  const bool is_axis = name == direction.axis || lowercase(variable.text("axis")) == direction.axis;
  return is_axis && variable.dimensions.size() == 1 ? 1 : 0;
}

std::optional<Domain> named_domain(const Quantity& globals) {
  const std::vector<double> weight = Attribute(globals.attribute("weight")).numbers();
  if (weight.empty() || globals.attribute("domain").empty()) return {};
  const std::vector<double> corners = Attribute(globals.attribute("vertices")).numbers();
  std::vector<Domain::Vertex> vertices;
  for (std::size_t i = 0; i + 1 < corners.size(); i += 2)
    vertices.push_back({corners[i], corners[i + 1]});
  return Domain(Domain::parse_shape(globals.attribute("domain")), weight, vertices);
}

/// Where each of some dimensions stands among all of a variable's. Empty if one is absent.
std::vector<Index> positions_of(const std::vector<int>& some, const std::vector<int>& all) {
  std::vector<Index> positions;
  for (const int dimension : some) {
    positions.push_back(std::ranges::find(all, dimension) - all.begin());
    if (positions.back() == ssize(all)) return {};
  }
  return positions;
}

const std::string& cdo_type(const NetcdfVariable& variable) {
  const std::string& type = variable.text("CDI_grid_type");
  return type.empty() ? variable.text("grid_type") : type;
}

}  // namespace

NetcdfGrids::NetcdfGrids(const NetcdfFile& file, std::optional<Domain> domain)
    : file_(file), domain_(named_domain(file.globals())) {
  if (!domain_ && (file.find("", "field") != nullptr || file.find("", "x") != nullptr))
    domain_ = std::move(domain);
  std::set<const NetcdfVariable*> bounds;
  for (const NetcdfVariable& variable : file.variables()) {
    for (const NetcdfVariable* named : file.named_by(variable, "bounds")) bounds.insert(named);
  }
  // Axes come before lists of points, and those before a bare x and y.
  for (const auto& [sure, axes] : {std::pair{2, true}, {2, false}, {1, true}}) {
    for (const NetcdfVariable& variable : file.variables()) {
      if (!variable.is_numeric() || variable.dimensions.empty() || bounds.contains(&variable) ||
          (variable.dimensions.size() == 1) != axes) {
        continue;
      }
      if (direction_score(variable, kNorth) == sure) latitudes_.push_back(&variable);
      if (direction_score(variable, kEast) == sure) longitudes_.push_back(&variable);
    }
  }
  find_descriptions();
}

void NetcdfGrids::find_descriptions() {
  const auto add_named = [&](const NetcdfVariable& variable, const char* attribute) {
    for (const NetcdfVariable* named : file_.named_by(variable, attribute)) of_grids_.insert(named);
  };
  for (const Variables* list : {&latitudes_, &longitudes_}) {
    for (const NetcdfVariable* coordinate : *list) {
      of_grids_.insert(coordinate);
      add_named(*coordinate, "bounds");
    }
  }
  for (const NetcdfVariable& variable : file_.variables()) {
    add_named(variable, "CDI_grid_reduced_points");
    const std::string name = lowercase(base_name(variable.path()));
    if (variable.dimensions.size() == 1 && is_among(name, {"gw", "w_stag", "gaussian_weights"}))
      of_grids_.insert(&variable);
    if (domain_ && is_among(variable.path(), {"x", "y"})) of_grids_.insert(&variable);
  }
}

/// First those that the variable names, and then those of its nearest groups.
auto NetcdfGrids::likeliest_first(Variables candidates, const NetcdfVariable& variable) const
    -> Variables {
  const Variables named = file_.named_by(variable, "coordinates");
  std::ranges::stable_sort(candidates, std::greater{}, [&](const NetcdfVariable* candidate) {
    const std::string group = group_of(candidate->path());
    return std::pair(std::ranges::count(named, candidate) > 0,
                     variable.path().starts_with(group) ? group.size() + 1 : 0);
  });
  return candidates;
}

auto NetcdfGrids::coordinates_of(const NetcdfVariable& variable) const
    -> std::optional<Coordinates> {
  const Variables longitudes = likeliest_first(longitudes_, variable);
  for (const NetcdfVariable* latitude : likeliest_first(latitudes_, variable)) {
    const std::vector<Index> north = positions_of(latitude->dimensions, variable.dimensions);
    for (const NetcdfVariable* longitude : longitudes) {
      const std::vector<Index> east = positions_of(longitude->dimensions, variable.dimensions);
      if (north.empty() || latitude == longitude) continue;
      if ((north.size() == 1 && east.size() == 1) ||
          (north.size() == 2 && std::ranges::is_permutation(north, east)) ||
          (north == east && std::ranges::is_sorted(east))) {
        return Coordinates{latitude, longitude};
      }
    }
  }
  return {};
}

bool NetcdfGrids::is_field(const NetcdfVariable& variable) const {
  if (!variable.is_numeric() || variable.dimensions.empty()) return false;
  if (domain_) return !is_among(variable.path(), {"x", "y"}) && in_plane(variable);
  return !describes_grid(variable) &&
         (is_among(cdo_type(variable), {"spectral", "gaussian_reduced"}) ||
          variable.text("GRIB_gridType") == "sh" || coordinates_of(variable));
}

std::vector<int> NetcdfGrids::dimensions_of_grid(const NetcdfVariable& variable) const {
  if (cdo_type(variable) == "gaussian_reduced") return {variable.dimensions.back()};
  std::optional<Coordinates> coordinates = coordinates_of(variable);
  if (!coordinates) return {};
  std::vector<int> dimensions = coordinates->latitude->dimensions;
  dimensions.push_back(coordinates->longitude->dimensions[0]);
  return dimensions;
}

NetcdfLayout NetcdfGrids::layout_of(const NetcdfVariable& variable) const {
  if (domain_) return *in_plane(variable);
  if (cdo_type(variable) == "spectral") return coefficients(variable, {});
  if (cdo_type(variable) == "gaussian_reduced") return cdo_reduced(variable);
  const std::optional<Coordinates> coordinates = coordinates_of(variable);
  return coordinates ? on_grid(variable, *coordinates) : flat_coefficients(variable);
}

NetcdfLayout NetcdfGrids::on_grid(const NetcdfVariable& variable, Coordinates coordinates) const {
  const NetcdfVariable& latitude = *coordinates.latitude;
  const NetcdfVariable& longitude = *coordinates.longitude;
  const std::vector<Index> north = positions_of(latitude.dimensions, variable.dimensions);
  const std::vector<Index> east = positions_of(longitude.dimensions, variable.dimensions);
  const auto latitudes = [&] { return degrees(latitude, !std::ranges::is_sorted(north)); };
  const auto longitudes = [&] { return degrees(longitude, !std::ranges::is_sorted(east)); };

  const NetcdfVariable* mapping = mapping_of(variable);
  if (base_name(latitude.path()) == "rlat" || latitude.text("standard_name") == "grid_latitude" ||
      (mapping != nullptr && mapping->text("grid_mapping_name").starts_with("rotated"))) {
    refuse_grid("rotated", latitudes(), longitudes());
  }
  if (latitude.text("standard_name").starts_with("projection"))
    refuse_grid("projected", latitudes(), longitudes());

  const bool is_listed = std::ranges::is_permutation(north, east);
  const bool by_columns = is_listed ? !std::ranges::is_sorted(north) : east[0] < north[0];
  const std::tuple key(&latitude, &longitude, by_columns);
  if (!orders_.contains(key)) {
    orders_.emplace(key, is_listed
                             ? PointOrder::listed(latitudes(), longitudes())
                             : PointOrder::full(Axis::of_latitudes(latitudes()),
                                                Axis::of_longitudes(longitudes()), {by_columns}));
  }
  NetcdfLayout layout{is_listed ? north : std::vector{north[0], east[0]}, orders_.at(key)};
  std::ranges::sort(layout.horizontal);
  const auto is_rival = [&](const NetcdfVariable* other) {
    return other != &longitude && other->dimensions == longitude.dimensions;
  };
  if (is_listed && std::ranges::count(file_.named_by(variable, "coordinates"), &longitude) == 0 &&
      std::ranges::any_of(longitudes_, is_rival)) {
    layout.doubt = "fields that name no coordinates are taken to lie at " + latitude.path() +
                   " and " + longitude.path();
  }
  return layout;
}

// The long form is "crs: lat lon", and may list several.
const NetcdfVariable* NetcdfGrids::mapping_of(const NetcdfVariable& variable) const {
  const std::vector<std::string> words = words_of(variable.text("grid_mapping"));
  const std::string group = group_of(variable.path());
  if (words.size() == 1) return file_.find(group, words[0]);
  const std::optional<Coordinates> coordinates =
      words.empty() ? std::nullopt : coordinates_of(variable);
  const NetcdfVariable* mapping = nullptr;
  for (const std::string& word : words) {
    if (word.ends_with(':')) mapping = file_.find(group, word.substr(0, word.size() - 1));
    if (!coordinates || file_.find(group, word) == coordinates->latitude) return mapping;
  }
  return nullptr;
}

std::vector<double> NetcdfGrids::degrees(const NetcdfVariable& coordinate, bool transposed) const {
  std::vector<double> angles = read_array(file_, coordinate).numbers;
  if (lowercase(coordinate.text("units")).starts_with("rad")) {
    for (double& angle : angles) angle *= 180 / std::numbers::pi;
  }
  if (!transposed) return angles;
  std::vector<double> turned;
  for_each_offset(std::array{length(coordinate, 1), length(coordinate, 0)},
                  std::array{Index{1}, length(coordinate, 1)}, 0,
                  [&](Index i) { turned.push_back(angles[i]); });
  return turned;
}

NetcdfLayout NetcdfGrids::coefficients(const NetcdfVariable& variable,
                                       const std::optional<Domain>& domain) const {
  const Index last = ssize(variable.dimensions) - 1;
  if (domain && !domain->is_complex())
    return {{last}, PointOrder(Space::of_coefficients(length(variable, last), domain))};
  if (last < 1 || length(variable, last) != 2)
    throw Error("its last dimension must hold the real and imaginary parts");
  return {{last - 1, last}, PointOrder(Space::of_coefficients(length(variable, last - 1), domain))};
}

// As cfgrib leaves them.
NetcdfLayout NetcdfGrids::flat_coefficients(const NetcdfVariable& variable) const {
  const Index last = ssize(variable.dimensions) - 1;
  if (length(variable, last) % 2 != 0)
    throw Error("its last dimension must hold pairs of real and imaginary parts");
  const Space space = Space::of_coefficients(length(variable, last) / 2);
  for (const char* key : {"GRIB_J", "GRIB_K", "GRIB_M"}) {
    if (variable.quantity.number(key).value_or(space.truncation) != space.truncation)
      throw Error("it has the coefficients of " + space.name() + ", but its " + key + " is " +
                  variable.text(key));
  }
  return {{last}, PointOrder(space)};
}

NetcdfLayout NetcdfGrids::cdo_reduced(const NetcdfVariable& variable) const {
  const auto listed = [&](const char* attribute) {
    const Variables lists = file_.named_by(variable, attribute);
    if (lists.empty()) throw Error(std::string("its reduced grid lacks ") + attribute);
    return read_array(file_, *lists[0]).numbers;
  };
  std::vector<Index> ring_points;
  for (const double points : listed("CDI_grid_reduced_points")) {
    ring_points.push_back(std::abs(points) < 1e15 ? std::llround(points) : 0);
  }
  PointOrder order =
      PointOrder::reduced(Axis::of_latitudes(listed("CDI_grid_latitudes")), ring_points);
  const Index last = ssize(variable.dimensions) - 1;
  if (order.size() != length(variable, last)) {
    throw Error("the reduced grid is regional: its rings and its points do not agree");
  }
  return {{last}, std::move(order)};
}

std::optional<NetcdfLayout> NetcdfGrids::in_plane(const NetcdfVariable& variable) const {
  for (const int id : variable.dimensions) {
    if (file_.dimension(id).name == "coefficient") return coefficients(variable, domain_);
  }
  const NetcdfVariable* x = file_.find("", "x");
  if (x == nullptr) return {};
  const std::vector<Index> places = positions_of(x->dimensions, variable.dimensions);
  if (places.empty() || places.size() > 2) return {};
  if (!std::ranges::is_sorted(places)) throw Error("its dimensions are not in the order of x's");
  const DomainGrid nodes{places.size() == 2 ? length(variable, places[0]) : 1,
                         length(variable, places.back())};
  domain_->max_truncation(nodes);
  return NetcdfLayout{places, PointOrder(Space::of(*domain_, nodes))};
}

std::vector<double> NetcdfGrids::positions() const {
  const NetcdfVariable* x = file_.find("", "x");
  const NetcdfVariable* y = file_.find("", "y");
  if (!domain_ || x == nullptr || y == nullptr) return {};
  std::vector<double> both = read_array(file_, *x).numbers;
  std::ranges::copy(read_array(file_, *y).numbers, std::back_inserter(both));
  return both;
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
