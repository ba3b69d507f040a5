#include "io/netcdf/grids.hpp"

#include <cmath>
#include <set>

#include "io/netcdf/values.hpp"
#include "io/text.hpp"

namespace sagitta::io {
namespace {

std::optional<Domain> named_domain(const Quantity& globals) {
  const std::vector<double> weight = Attribute(globals.attribute("weight")).numbers();
  if (weight.empty() || globals.attribute("domain").empty()) return {};
  const std::vector<double> corners = Attribute(globals.attribute("vertices")).numbers();
  std::vector<Domain::Vertex> vertices;
  for (std::size_t i = 0; i + 1 < corners.size(); i += 2)
    vertices.push_back({corners[i], corners[i + 1]});
  return Domain(Domain::parse_shape(globals.attribute("domain")), weight, vertices);
}

std::optional<Grid> named_healpix(const Request& request) {
  if (request.domain || !lowercase(request.grid.value_or("")).starts_with('h')) return {};
  const Space space = request.named_space();
  return space.is_healpix() ? space.grid : std::nullopt;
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

NetcdfGrids::NetcdfGrids(const NetcdfFile& file, const Request& request)
    : file_(file),
      domain_(named_domain(file.globals())),
      takes_any_rings_(request.takes_any_rings),
      lists_only_(request.list_only),
      healpix_(file, named_healpix(request)) {
  if (!domain_ && (file.find("", "field") != nullptr || file.find("", "x") != nullptr))
    domain_ = request.domain;
  std::set<const NetcdfVariable*> bounds;
  for (const NetcdfVariable& variable : file.variables()) {
    for (const NetcdfVariable* named : file.named_by(variable, "bounds")) bounds.insert(named);
  }
  for (const int sure : {3, 2, 1}) {
    for (const NetcdfVariable& variable : file.variables()) {
      if (!variable.is_numeric() || bounds.contains(&variable)) continue;
      const auto is = [&](Direction direction) {
        return likelihood(direction, variable.quantity, ssize(variable.dimensions)) == sure;
      };
      if (is(Direction::north)) latitudes_.push_back(&variable);
      if (is(Direction::east)) longitudes_.push_back(&variable);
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
    add_named(variable, kRingPoints);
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
      if (latitude != longitude && places_points(north, east))
        return Coordinates{latitude, longitude};
    }
  }
  return {};
}

std::optional<Index> NetcdfGrids::cells_of(const NetcdfVariable& variable) const {
  // A tool that interpolates to two axes may leave the old attributes behind.
  const std::optional<Coordinates> coordinates = coordinates_of(variable);
  if (coordinates && coordinates->latitude->dimensions != coordinates->longitude->dimensions)
    return {};
  return healpix_.cells_of(variable, mapping_of(variable));
}

bool NetcdfGrids::is_field(const NetcdfVariable& variable) const {
  if (!variable.is_numeric() || variable.dimensions.empty()) return false;
  if (domain_) return !is_among(variable.path(), {"x", "y"}) && in_plane(variable);
  return !describes_grid(variable) &&
         (is_among(cdo_type(variable), {"spectral", "gaussian_reduced"}) ||
          variable.text("GRIB_gridType") == "sh" || coordinates_of(variable) || cells_of(variable));
}

std::vector<int> NetcdfGrids::dimensions_of_grid(const NetcdfVariable& variable) const {
  if (cdo_type(variable) == "gaussian_reduced") return {variable.dimensions.back()};
  if (const std::optional<Index> cells = cells_of(variable)) return {variable.dimensions[*cells]};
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
  if (const std::optional<Index> cells = cells_of(variable)) return on_healpix(variable, *cells);
  const std::optional<Coordinates> coordinates = coordinates_of(variable);
  if (!coordinates) return flat_coefficients(variable);
  if (auto rotated = lists_only_ ? on_rotated_axes(variable) : std::nullopt) return *rotated;
  const std::vector<int>& along = coordinates->latitude->dimensions;
  const bool lists_rings = !file_.named_by(variable, kRingPoints).empty() && along.size() == 1 &&
                           along == coordinates->longitude->dimensions;
  return lists_rings ? on_listed_rings(variable, *coordinates) : on_grid(variable, *coordinates);
}

std::optional<NetcdfLayout> NetcdfGrids::on_rotated_axes(const NetcdfVariable& variable) const {
  const NetcdfVariable* mapping = mapping_of(variable);
  if (mapping == nullptr) return {};
  const std::optional<double> latitude = mapping->quantity.number("grid_north_pole_latitude");
  const std::optional<double> longitude = mapping->quantity.number("grid_north_pole_longitude");
  const Index last = ssize(variable.dimensions) - 1;
  const auto axis = [&](const Variables& candidates, Index k) -> std::optional<Angles> {
    for (const NetcdfVariable* one : candidates) {
      if (k < 0 || one->dimensions != std::vector{variable.dimensions[k]}) continue;
      Angles upright = angles(*one, {k});
      upright.quantity = {k == last ? "lon" : "lat", {{"units", one->text("units")}}};
      return upright;
    }
    return {};
  };
  const std::optional<Angles> rows = axis(latitudes_, last - 1);
  const std::optional<Angles> columns = axis(longitudes_, last);
  if (!latitude || !longitude || !rows || !columns) return {};
  return NetcdfLayout{{last - 1, last},
                      order_of(*rows, *columns, nullptr, true).with_pole({*latitude, *longitude})};
}

PointOrder NetcdfGrids::order_at(const Angles& latitudes, const Angles& longitudes,
                                 const NetcdfVariable* mapping) const {
  try {
    return order_of(latitudes, longitudes, mapping != nullptr ? &mapping->quantity : nullptr,
                    takes_any_rings_);
  } catch (const Error&) {
    if (!lists_only_ || latitudes.along.size() > 1 || latitudes.along != longitudes.along) throw;
  }
  const std::vector<double> east = degrees_of(longitudes);
  std::vector<Location> points;
  for (const double north : degrees_of(latitudes)) points.push_back({north, east[points.size()]});
  return PointOrder(Space::of(std::move(points)));
}

NetcdfLayout NetcdfGrids::on_healpix(const NetcdfVariable& variable, Index cells) const {
  const NetcdfVariable* mapping = mapping_of(variable);
  const int dimension = variable.dimensions[cells];
  const std::tuple key(dimension, mapping, names_healpix(variable.quantity) ? &variable : nullptr);
  if (!cells_.contains(key)) {
    const std::optional<Coordinates> coordinates = coordinates_of(variable);
    std::vector<double> north;
    std::vector<double> east;
    if (coordinates && coordinates->latitude->dimensions == std::vector{dimension}) {
      north = degrees_of(angles(*coordinates->latitude, {cells}));
      east = degrees_of(angles(*coordinates->longitude, {cells}));
    }
    cells_.emplace(key, healpix_.order_of(variable, mapping, std::move(north), std::move(east)));
  }
  return {{cells}, cells_.at(key)};
}

NetcdfLayout NetcdfGrids::on_listed_rings(const NetcdfVariable& variable,
                                          Coordinates coordinates) const {
  const std::vector<Index> along =
      positions_of(coordinates.latitude->dimensions, variable.dimensions);
  const NetcdfVariable& lengths = *file_.named_by(variable, kRingPoints)[0];
  const std::tuple key(coordinates.latitude, coordinates.longitude, &lengths, false);
  if (!orders_.contains(key)) {
    orders_.emplace(key, PointOrder::listed_rings(degrees_of(angles(*coordinates.latitude, along)),
                                                  degrees_of(angles(*coordinates.longitude, along)),
                                                  read_array(file_, lengths).numbers));
  }
  return {along, orders_.at(key)};
}

NetcdfLayout NetcdfGrids::on_grid(const NetcdfVariable& variable, Coordinates coordinates) const {
  const NetcdfVariable& latitude = *coordinates.latitude;
  const NetcdfVariable& longitude = *coordinates.longitude;
  const std::vector<Index> north = positions_of(latitude.dimensions, variable.dimensions);
  const std::vector<Index> east = positions_of(longitude.dimensions, variable.dimensions);
  const NetcdfVariable* mapping = mapping_of(variable);
  const bool is_listed = std::ranges::is_permutation(north, east);
  const bool by_columns = is_listed ? !std::ranges::is_sorted(north) : east[0] < north[0];
  const std::tuple key(&latitude, &longitude, mapping, by_columns);
  if (!orders_.contains(key)) {
    orders_.emplace(key, order_at(angles(latitude, north), angles(longitude, east), mapping));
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
  if (words.empty()) return healpix_.lone_mapping(variable);
  if (words.size() == 1) return file_.find(group, words[0]);
  const std::optional<Coordinates> coordinates = coordinates_of(variable);
  const NetcdfVariable* mapping = nullptr;
  for (const std::string& word : words) {
    if (word.ends_with(':')) mapping = file_.find(group, word.substr(0, word.size() - 1));
    if (!coordinates || file_.find(group, word) == coordinates->latitude) return mapping;
  }
  return nullptr;
}

Angles NetcdfGrids::angles(const NetcdfVariable& coordinate,
                           const std::vector<Index>& along) const {
  Angles found{coordinate.quantity, along, {}, read_array(file_, coordinate).numbers};
  for (Index k = 0; k < ssize(along); ++k) found.lengths.push_back(length(coordinate, k));
  return found;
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

}  // namespace sagitta::io
