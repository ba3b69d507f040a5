#include "io/netcdf/grids.hpp"

#include <cctype>
#include <numbers>
#include <set>

#include "io/netcdf/values.hpp"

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
int direction_score(const NetcdfFile& file, int variable, const Direction& direction) {
  const std::string& word = direction.word;
  const std::string name = letters_of(file.name(variable));
  const std::string units = letters_of(file.text(variable, "units"));
  for (const std::string degrees : {"degrees", "degree", "deg"}) {
    if (units == degrees + direction.compass || units == degrees + direction.compass[0]) return 2;
  }
  const std::set<std::string> words{word, word + 's', "grid" + word};
  if (direction.names.contains(name) || words.contains(name) ||
      words.contains(letters_of(file.text(variable, "standard_name"))) ||
      words.contains(letters_of(file.text(variable, "long_name")))) {
    return 2;
  }
  const bool is_axis =
      name == direction.axis || lowercase(file.text(variable, "axis")) == direction.axis;
  return is_axis && file.dimensions(variable).size() == 1 ? 1 : 0;
}

std::optional<Domain> named_domain(const NetcdfFile& file) {
  if (file.numbers(NC_GLOBAL, "weight").empty()) return {};
  const std::string name = file.text(NC_GLOBAL, "domain");
  if (name.empty()) return {};
  const std::vector<double> corners = file.numbers(NC_GLOBAL, "vertices");
  std::vector<Domain::Vertex> vertices;
  for (std::size_t i = 0; i + 1 < corners.size(); i += 2)
    vertices.push_back({corners[i], corners[i + 1]});
  return Domain(Domain::parse_shape(name), file.numbers(NC_GLOBAL, "weight"), vertices);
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

}  // namespace

NetcdfGrids::NetcdfGrids(const NetcdfFile& file, std::optional<Domain> domain)
    : file_(file), domain_(named_domain(file)) {
  if (!domain_ && (file.find("field") || file.find("x"))) domain_ = std::move(domain);
  for (int variable = 0; variable < file.variables(); ++variable) {
    if (const auto bounds = file.find(file.text(variable, "bounds")))
      auxiliaries_.push_back(*bounds);
  }
  // Axes come before lists of points, and those before a bare x and y.
  for (const auto& [sure, axes] : {std::pair{2, true}, {2, false}, {1, true}}) {
    for (int variable = 0; variable < file.variables(); ++variable) {
      if (!file.is_numeric(variable) || (file.dimensions(variable).size() == 1) != axes) continue;
      if (std::ranges::count(auxiliaries_, variable) > 0) continue;
      if (direction_score(file, variable, kNorth) == sure) latitudes_.push_back(variable);
      if (direction_score(file, variable, kEast) == sure) longitudes_.push_back(variable);
    }
  }
  for (const auto* list : {&latitudes_, &longitudes_})
    auxiliaries_.insert(auxiliaries_.end(), list->begin(), list->end());
}

std::string NetcdfGrids::cdo_type(int variable) const {
  const std::string type = file_.text(variable, "CDI_grid_type");
  return type.empty() ? file_.text(variable, "grid_type") : type;
}

auto NetcdfGrids::coordinates_of(int variable) const -> std::optional<Coordinates> {
  const std::vector<int> own = file_.dimensions(variable);
  for (const int latitude : latitudes_) {
    const std::vector<Index> north = positions_of(file_.dimensions(latitude), own);
    for (const int longitude : longitudes_) {
      const std::vector<Index> east = positions_of(file_.dimensions(longitude), own);
      if (north.empty() || latitude == longitude) continue;
      if ((north.size() == 1 && east.size() == 1) ||
          (north == east && std::ranges::is_sorted(east)))
        return Coordinates{latitude, longitude};
    }
  }
  return {};
}

bool NetcdfGrids::is_field(int variable) const {
  const std::vector<int> dimensions = file_.dimensions(variable);
  if (!file_.is_numeric(variable) || dimensions.empty()) return false;
  if (domain_)
    return file_.name(variable) != "x" && file_.name(variable) != "y" && in_plane(variable);
  if (std::ranges::count(auxiliaries_, variable) > 0) return false;
  return cdo_type(variable) == "spectral" || cdo_type(variable) == "gaussian_reduced" ||
         coordinates_of(variable);
}

NetcdfLayout NetcdfGrids::layout_of(int variable) const {
  if (domain_) return *in_plane(variable);
  if (cdo_type(variable) == "spectral") return coefficients(variable, {});
  if (cdo_type(variable) == "gaussian_reduced") return cdo_reduced(variable);

  const auto [latitude, longitude] = *coordinates_of(variable);
  const std::vector<Index> north =
      positions_of(file_.dimensions(latitude), file_.dimensions(variable));
  const std::vector<Index> east =
      positions_of(file_.dimensions(longitude), file_.dimensions(variable));
  const std::vector<double> latitudes = degrees(latitude);
  const std::vector<double> longitudes = degrees(longitude);
  if (is_rotated(variable, latitude)) refuse_grid("rotated", latitudes, longitudes);
  if (north == east) return {north, PointOrder::listed(latitudes, longitudes)};
  return {{north[0], east[0]},
          PointOrder::full(Axis::of_latitudes(latitudes), Axis::of_longitudes(longitudes),
                           {.by_columns = east[0] < north[0]})};
}

bool NetcdfGrids::is_rotated(int variable, int latitude) const {
  const std::optional<int> mapping = file_.find(file_.text(variable, "grid_mapping"));
  return file_.name(latitude) == "rlat" ||
         file_.text(latitude, "standard_name") == "grid_latitude" ||
         (mapping && file_.text(*mapping, "grid_mapping_name").starts_with("rotated"));
}

std::vector<double> NetcdfGrids::degrees(int variable) const {
  std::vector<double> angles = read_whole(file_, variable);
  if (lowercase(file_.text(variable, "units")).starts_with("rad")) {
    for (double& angle : angles) angle *= 180 / std::numbers::pi;
  }
  return angles;
}

NetcdfLayout NetcdfGrids::coefficients(int variable, const std::optional<Domain>& domain) const {
  const std::vector<int> dimensions = file_.dimensions(variable);
  const Index last = ssize(dimensions) - 1;
  if (domain && !domain->is_complex())
    return {{last}, PointOrder(Space::of_coefficients(file_.length(dimensions[last]), domain))};
  if (last < 1 || file_.length(dimensions[last]) != 2) {
    throw Error("its last dimension must hold the real and imaginary parts");
  }
  return {{last - 1, last},
          PointOrder(Space::of_coefficients(file_.length(dimensions[last - 1]), domain))};
}

NetcdfLayout NetcdfGrids::cdo_reduced(int variable) const {
  const auto listed = [&](const char* attribute) {
    const std::optional<int> list = file_.find(file_.text(variable, attribute));
    if (!list) throw Error(std::string("its reduced grid lacks ") + attribute);
    return read_whole(file_, *list);
  };
  std::vector<Index> ring_points;
  for (const double points : listed("CDI_grid_reduced_points")) {
    ring_points.push_back(std::abs(points) < 1e15 ? std::llround(points) : 0);
  }
  PointOrder order =
      PointOrder::reduced(Axis::of_latitudes(listed("CDI_grid_latitudes")), ring_points);
  const std::vector<int> dimensions = file_.dimensions(variable);
  if (order.size() != file_.length(dimensions.back())) {
    throw Error("the reduced grid is regional: its rings and its points do not agree");
  }
  return {{ssize(dimensions) - 1}, std::move(order)};
}

std::optional<NetcdfLayout> NetcdfGrids::in_plane(int variable) const {
  const std::vector<int> own = file_.dimensions(variable);
  for (const int dimension : own) {
    if (file_.dimension_name(dimension) == "coefficient") return coefficients(variable, domain_);
  }
  const std::optional<int> x = file_.find("x");
  const std::vector<Index> places =
      positions_of(x ? file_.dimensions(*x) : std::vector<int>{}, own);
  if (places.empty() || places.size() > 2) return {};
  if (!std::ranges::is_sorted(places)) throw Error("its dimensions are not in the order of x's");
  const DomainGrid nodes{places.size() == 2 ? file_.length(own[places[0]]) : 1,
                         file_.length(own[places.back()])};
  domain_->max_truncation(nodes);
  return NetcdfLayout{places, PointOrder(Space::of(*domain_, nodes))};
}

std::vector<double> NetcdfGrids::positions() const {
  const std::optional<int> x = file_.find("x");
  const std::optional<int> y = file_.find("y");
  if (!domain_ || !x || !y) return {};
  std::vector<double> both = read_whole(file_, *x);
  std::ranges::copy(read_whole(file_, *y), std::back_inserter(both));
  return both;
}

}  // namespace sagitta::io
