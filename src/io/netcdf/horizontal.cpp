#include "io/netcdf/horizontal.hpp"

#include <bit>
#include <cstdint>
#include <limits>

#include "grid/healpix.hpp"
#include "io/netcdf/grids.hpp"

namespace sagitta::io {
namespace {

const Attributes kLatitude{{"standard_name", "latitude"}, {"units", "degrees_north"}};
const Attributes kLongitude{{"standard_name", "longitude"}, {"units", "degrees_east"}};

Array axis_array(const std::string& name, const Attributes& attributes, std::vector<double> numbers,
                 Type type = Type::real) {
  return {{name, attributes, {Link::axis, type, {}, {{name, ssize(numbers)}}}}, std::move(numbers)};
}

Horizontal define_frame(const Frame& frame, ArrayWriter& arrays) {
  ArrayWriter::Scope scope{&frame.arrays, nullptr};
  Horizontal horizontal;
  for (const Extent& dimension : frame.dimensions)
    horizontal.dimensions.push_back(arrays.define(dimension, scope).id);
  for (const Array& array : frame.arrays) arrays.define(array, scope);
  horizontal.attributes = arrays.resolve(frame.attributes, "", scope);
  return horizontal;
}

/// CDO recognises equiangular grids from their coordinates.
Attributes gaussian_marks(const Space& space) {
  if (space.grid->latitude_kind() != Grid::Latitudes::gaussian || !space.latitudes.empty())
    return {};
  return {{"CDI_grid_type", space.grid->is_full() ? "gaussian" : "gaussian_reduced"},
          {"CDI_grid_num_LPE", Attribute::of(space.grid->rings() / 2)}};
}

/// Defines each point's latitude and longitude, and returns their names. `locations` gives them
/// once the file is finished.
std::string define_locations(const std::string& latitude, const std::string& longitude,
                             const std::vector<int>& dimensions, Definitions& file,
                             const std::function<std::vector<Location>()>& locations) {
  const Defined north =
      file.define_variable(file.unique(latitude), kLatitude, NC_DOUBLE, dimensions);
  const Defined east =
      file.define_variable(file.unique(longitude), kLongitude, NC_DOUBLE, dimensions);
  file.write_later([=] {
    const std::vector<Location> all = locations();
    std::vector<double> angles(all.size());
    std::ranges::transform(all, angles.begin(), &Location::latitude);
    call_netcdf(nc_put_var_double, north.group, north.id, angles.data());
    std::ranges::transform(all, angles.begin(), &Location::longitude);
    call_netcdf(nc_put_var_double, east.group, east.id, angles.data());
  });
  return east.path + ' ' + north.path;
}

Horizontal define_rotated(const PointOrder& order, Definitions& file, ArrayWriter& arrays) {
  const auto axis = [](const char* name, const std::string& angle, const char* letter,
                       std::vector<double> numbers) {
    return axis_array(name,
                      {{"standard_name", "grid_" + angle}, {"units", "degrees"}, {"axis", letter}},
                      std::move(numbers));
  };
  const std::vector<double> rows = order.latitudes();
  const std::vector<double> columns = order.longitudes();
  Horizontal horizontal =
      define_frame({order,
                    {{"rlat", ssize(rows)}, {"rlon", ssize(columns)}},
                    {axis("rlat", "latitude", "Y", rows), axis("rlon", "longitude", "X", columns)}},
                   arrays);
  horizontal.attributes["coordinates"] =
      define_locations("lat", "lon", horizontal.dimensions, file, [=, pole = *order.space().pole] {
        std::vector<Location> all;
        for (const double row : rows) {
          for (const double column : columns) all.push_back(unrotated({row, column}, pole));
        }
        return all;
      });
  return horizontal;
}

/// Scattered points, or given rings.
Horizontal define_list(const Space& space, Definitions& file, ArrayWriter& arrays) {
  Horizontal horizontal{{file.define_dimension("point", space.size()).id}};
  horizontal.attributes["coordinates"] = define_locations("lat", "lon", horizontal.dimensions, file,
                                                          [&space] { return space.locations(); });
  if (!space.grid) return horizontal;
  const std::vector<Index> lengths = space.rings().points;
  const std::vector of_rings{axis_array("ring_points", {{"long_name", "points on each ring"}},
                                        {lengths.begin(), lengths.end()}, Type::integer)};
  ArrayWriter::Scope scope{&of_rings, nullptr};
  horizontal.attributes[kRingPoints] = arrays.define(of_rings[0], scope);
  return horizontal;
}

// CF asks for the cells' indices, which are written in pieces.
Horizontal define_healpix(Index cells, Definitions& file) {
  const Defined dimension = file.define_dimension("cell", cells);
  const Defined variable = file.define_variable(
      dimension.path, {{"standard_name", "healpix_index"}},
      cells <= std::numeric_limits<int>::max() ? NC_INT : NC_DOUBLE, {dimension.id});
  file.write_later([=] {
    constexpr Index piece = Index{1} << 16;
    for (Index first = 0; first < cells; first += piece) {
      std::vector<double> numbers(std::min(piece, cells - first));
      std::iota(numbers.begin(), numbers.end(), static_cast<double>(first));
      const std::size_t start = first;
      const std::size_t count = numbers.size();
      call_netcdf(nc_put_vara_double, variable.group, variable.id, &start, &count, numbers.data());
    }
  });
  return {{dimension.id}};
}

Horizontal define_full(const PointOrder& order, ArrayWriter& arrays) {
  Frame frame{order,
              {},
              {axis_array("lat", kLatitude, order.latitudes()),
               axis_array("lon", kLongitude, order.longitudes())},
              gaussian_marks(order.space())};
  for (Array& axis : frame.arrays) {
    axis.quantity = axis.quantity.with({{"axis", axis.quantity.name() == "lat" ? "Y" : "X"}});
    frame.dimensions.push_back(axis.quantity.storage().inner[0]);
  }
  return define_frame(frame, arrays);
}

// CDO's layout. The positions are written ring by ring, as they take twice the memory of a field.
Horizontal define_reduced(const Space& space, Definitions& file, ArrayWriter& arrays) {
  const Grid& grid = *space.grid;
  const Rings rings = space.rings();
  const int points = file.define_dimension("rgrid", grid.points()).id;
  const std::vector of_rings{axis_array("lat", kLatitude, rings.latitudes),
                             axis_array("reduced_points", {{"long_name", "points on each ring"}},
                                        {rings.points.begin(), rings.points.end()}, Type::integer)};
  ArrayWriter::Scope scope{&of_rings, nullptr};
  const std::string lat = arrays.define(of_rings[0], scope);
  const std::string counts = arrays.define(of_rings[1], scope);
  const Defined north =
      file.define_variable(file.unique("latitude"), kLatitude, NC_DOUBLE, {points});
  const Defined east =
      file.define_variable(file.unique("longitude"), kLongitude, NC_DOUBLE, {points});
  file.write_later([=, &grid] {
    for (Index ring = 0; ring < rings.count(); ++ring) {
      const std::size_t start = grid.ring_offset(ring);
      const std::size_t count = rings.points[ring];
      std::vector angles(count, rings.latitudes[ring]);
      call_netcdf(nc_put_vara_double, north.group, north.id, &start, &count, angles.data());
      for (std::size_t i = 0; i < count; ++i) angles[i] = 360.0 * i / count;
      call_netcdf(nc_put_vara_double, east.group, east.id, &start, &count, angles.data());
    }
  });
  Horizontal horizontal{{points}, gaussian_marks(space)};
  // Other readers want each point's position. CDO takes the last latitude here for the rings'.
  horizontal.attributes.insert({{"CDI_grid_latitudes", lat},
                                {"CDI_grid_reduced_points", counts},
                                {"coordinates", east.path + ' ' + north.path + ' ' + lat}});
  return horizontal;
}

Horizontal define_nodes(const Space& space, const std::vector<double>& positions,
                        Definitions& file) {
  const std::vector<Index> shape = space.shape();
  std::vector<int> dimensions;
  if (shape.size() == 2) dimensions.push_back(file.define_dimension("ring", shape[0]).id);
  dimensions.push_back(file.define_dimension("point", shape.back()).id);
  for (const Index k : {0, 1}) {
    const Defined variable =
        file.define_variable(file.unique(k == 0 ? "x" : "y"), {}, NC_DOUBLE, dimensions);
    const double* const first = &positions.at(k * space.size());
    file.write_later([=] { call_netcdf(nc_put_var_double, variable.group, variable.id, first); });
  }
  return {dimensions, {{"coordinates", "x y"}}};
}

// On the sphere, CDO's layout.
Horizontal define_coefficients(const Space& space, ArrayWriter& arrays) {
  Frame frame{PointOrder(space),
              {{space.domain ? "coefficient" : "nsp", space.shape()[0]}},
              {},
              {{"truncation", Attribute::of(space.truncation)}}};
  if (space.is_complex()) frame.dimensions.push_back({"nc2", 2});
  if (!space.domain) frame.attributes["CDI_grid_type"] = "spectral";
  return define_frame(frame, arrays);
}

}  // namespace

Horizontal define_horizontal(const Space& space, const Frame* frame,
                             const std::vector<double>& positions, Definitions& file,
                             ArrayWriter& arrays) {
  if (space.kind() == Kind::coefficients) return define_coefficients(space, arrays);
  if (space.nodes) return define_nodes(space, positions, file);
  if (frame != nullptr && !frame->dimensions.empty()) return define_frame(*frame, arrays);
  if (space.is_healpix()) return define_healpix(space.size(), file);
  if (space.points || (space.has_given_rings() && !space.has_axes()))
    return define_list(space, file, arrays);
  if (!space.grid->is_full()) return define_reduced(space, file, arrays);
  const PointOrder order = frame != nullptr ? frame->order : PointOrder(space);
  return space.pole ? define_rotated(order, file, arrays) : define_full(order, arrays);
}

std::optional<Quantity> mapping_needed_by(const Space& space) {
  if (space.pole) {
    return Quantity(
        "rotated_pole",
        {{"grid_mapping_name", "rotated_latitude_longitude"},
         {"grid_north_pole_latitude", Attribute::of(std::array{space.pole->latitude})},
         {"grid_north_pole_longitude", Attribute::of(std::array{space.pole->longitude})}});
  }
  if (!space.is_healpix()) return {};
  // The words of ICON and CDO, and those of CF, which knows only powers of two.
  const auto nside = static_cast<std::uint64_t>(nside_of(*space.grid));
  const bool is_nested = space.grid->is_nested();
  Attributes attributes{{"grid_mapping_name", "healpix"},
                        {"healpix_nside", Attribute::of(static_cast<Index>(nside))},
                        {"healpix_order", is_nested ? "nest" : "ring"},
                        {"indexing_scheme", is_nested ? "nested" : "ring"}};
  if (std::has_single_bit(nside))
    attributes["refinement_level"] = Attribute::of(Index{std::countr_zero(nside)});
  return Quantity("crs", attributes);
}

}  // namespace sagitta::io
