#include <algorithm>
#include <cctype>
#include <functional>
#include <set>

#include "io/calendar.hpp"
#include "io/encoder.hpp"
#include "io/netcdf/classic.hpp"
#include "io/netcdf/file.hpp"
#include "io/netcdf/hypercube.hpp"

namespace sagitta::io {
namespace {

Quantity latitude_named(const std::string& name) {
  return {name, {{"standard_name", "latitude"}, {"units", "degrees_north"}}};
}

Quantity longitude_named(const std::string& name) {
  return {name, {{"standard_name", "longitude"}, {"units", "degrees_east"}}};
}

std::vector<double> ring_longitudes(Index points, double first = 0) {
  std::vector<double> longitudes(points);
  for (Index i = 0; i < points; ++i) longitudes[i] = first + 360.0 * i / points;
  return longitudes;
}

/// CDF-2, which every reader knows, unless a variable passes its 4 GiB.
int format_for(const std::vector<Hypercube>& cubes, const Contents& contents) {
  const auto is_large = [&](const Hypercube& cube) {
    return 8.0 * contents.spaces[cube.space].size() * ssize(cube.places) > 0x1p32 - 4;
  };
  return std::ranges::any_of(cubes, is_large) ? NC_64BIT_DATA : NC_64BIT_OFFSET;
}

/// Defines a file, and writes its coordinates.
class Definitions {
 public:
  Definitions(const OutputFile& file, const Contents& contents, const std::vector<Hypercube>& cubes)
      : file_(NetcdfFile::create(file.temporary(), format_for(cubes, contents))) {
    int old_mode = 0;
    check_netcdf(nc_set_fill(file_.id(), NC_NOFILL, &old_mode));
    put_text(NC_GLOBAL, "Conventions", "CF-1.8");
    put_text(NC_GLOBAL, "source", "sagitta " SAGITTA_VERSION);
    put_integer(NC_GLOBAL, "sagitta_format", kNetcdfLayout);
    std::vector<Horizontal> horizontals;
    for (const Space& space : contents.spaces) {
      horizontals.push_back(space.domain ? define_plane(space, contents.positions)
                                         : define_sphere(space));
    }
    for (const Hypercube& cube : cubes)
      variables_.push_back(define_fields(cube, horizontals[cube.space]));
    check_netcdf(nc_enddef(file_.id()));
    for (const auto& write : writes_) write();
    file_.close();
  }

  /// The id of each hypercube's variable.
  const std::vector<int>& variables() const { return variables_; }

 private:
  /// The dimensions that one field fills, and the attributes that tell readers what they are.
  struct Horizontal {
    std::vector<int> dimensions;
    Attributes texts = {};
    std::map<std::string, Index> integers = {};
  };

  // The layouts for coefficients and for reduced grids are CDO's.
  Horizontal define_sphere(const Space& space) {
    if (!space.grid) {
      put_text(NC_GLOBAL, "comment",
               "Spherical harmonic coefficients X(n,m) as in GRIB: real and imaginary parts at "
               "m(2T+1-m)/2+n, harmonics of mean square 1, no Condon-Shortley phase");
      return {{define_dimension("nsp", space.size() / 2), parts_dimension()},
              {{"CDI_grid_type", "spectral"}},
              {{"truncation", space.truncation}}};
    }
    Horizontal horizontal =
        space.grid->is_full() ? define_full(space) : define_reduced(*space.grid);
    switch (space.grid->latitude_kind()) {
      case Grid::Latitudes::gaussian:
        horizontal.texts.insert({"CDI_grid_type", "gaussian"});
        horizontal.integers = {{"CDI_grid_num_LPE", space.grid->rings() / 2}};
        break;
      case Grid::Latitudes::centred:
      case Grid::Latitudes::with_poles:
        break;  // CDO recognises them from the coordinates
    }
    return horizontal;
  }

  Horizontal define_full(const Space& space) {
    return {{define_axis({latitude_named("lat").with({{"axis", "Y"}}), space.grid->latitudes()}),
             define_axis({longitude_named("lon").with({{"axis", "X"}}),
                          ring_longitudes(space.grid->ring_points(0), space.first_longitude)})}};
  }

  Horizontal define_reduced(const Grid& grid) {
    const int points = define_dimension("rgrid", grid.points());
    const std::string lat =
        file_.dimension_name(define_axis({latitude_named("lat"), grid.latitudes()}));
    const int rings = define_dimension("reduced_points", grid.rings());
    const int counts = define_variable(
        {file_.dimension_name(rings), {{"long_name", "points on each ring"}}}, NC_INT, {rings});
    const int north = define_variable(latitude_named(unique("latitude")), NC_DOUBLE, {points});
    const int east = define_variable(longitude_named(unique("longitude")), NC_DOUBLE, {points});
    writes_.emplace_back([=, this, &grid] {
      const std::vector<double> latitudes = grid.latitudes();
      for (Index ring = 0; ring < grid.rings(); ++ring) {
        const Index length = grid.ring_points(ring);
        put(counts, ring, {static_cast<double>(length)});
        put(north, grid.ring_offset(ring), std::vector(length, latitudes[ring]));
        put(east, grid.ring_offset(ring), ring_longitudes(length));
      }
    });
    // Other readers want each point's position. CDO takes the last latitude here for the rings'.
    return {{points},
            {{"CDI_grid_type", "gaussian_reduced"},
             {"CDI_grid_latitudes", lat},
             {"CDI_grid_reduced_points", file_.name(counts)},
             {"coordinates", file_.name(east) + ' ' + file_.name(north) + ' ' + lat}}};
  }

  Horizontal define_plane(const Space& space, const std::vector<double>& positions) {
    std::vector<double> corners;
    for (const auto& [x, y] : space.domain->vertices()) corners.insert(corners.end(), {x, y});
    put_text(NC_GLOBAL, "domain", space.domain->name());
    for (const auto& [key, numbers] :
         {std::pair{"weight", space.domain->weight()}, {"vertices", corners}}) {
      check_netcdf(
          nc_put_att_double(file_.id(), NC_GLOBAL, key, NC_DOUBLE, numbers.size(), numbers.data()));
    }

    const std::vector<Index> shape = space.shape();
    if (!space.nodes) {
      std::vector dimensions{define_dimension("coefficient", shape[0])};
      if (space.is_complex()) dimensions.push_back(parts_dimension());
      return {dimensions, {}, {{"truncation", space.truncation}}};
    }
    std::vector<int> dimensions;
    if (shape.size() == 2) dimensions.push_back(define_dimension("ring", shape[0]));
    dimensions.push_back(define_dimension("point", shape.back()));
    for (const Index k : {0, 1}) {
      const int id = define_variable({unique(k == 0 ? "x" : "y"), {}}, NC_DOUBLE, dimensions);
      const double* const first = &positions.at(k * space.size());
      writes_.emplace_back([=, this] { check_netcdf(nc_put_var_double(file_.id(), id, first)); });
    }
    return {dimensions, {{"coordinates", "x y"}}};
  }

  int define_fields(const Hypercube& cube, const Horizontal& horizontal) {
    const Quantity quantity{unique(cube.quantity.name()), cube.quantity.attributes()};
    std::vector<int> dimensions;
    Attributes texts = horizontal.texts;
    for (const Dimension& dimension : cube.dimensions) {
      const bool scalar = is_scalar(dimension);
      const int id = define_axis(dimension, scalar);
      if (scalar) texts["coordinates"].insert(0, file_.name(id) + ' ');
      if (!scalar) dimensions.push_back(id);
    }
    dimensions.insert(dimensions.end(), horizontal.dimensions.begin(), horizontal.dimensions.end());
    const int variable = define_variable(quantity.with(texts), NC_DOUBLE, dimensions);
    for (const auto& [key, value] : horizontal.integers) put_integer(variable, key, value);
    return variable;
  }

  /// Whether to write a dimension of one value as a scalar coordinate. CDO skips a variable that
  /// has a dimension for members, or a time axis other than the file's first.
  bool is_scalar(const Dimension& dimension) {
    const bool is_time = to_date_time({dimension.axis, dimension.values[0]}).has_value();
    if (is_time && !times_) times_ = dimension;
    return dimension.values.size() == 1 &&
           (is_time ? dimension != times_
                    : dimension.axis.attribute("standard_name") == "realization");
  }

  /// Defines a coordinate, unless an equal one exists. Returns the id of its dimension, or if it is
  /// `scalar` of its variable.
  int define_axis(const Dimension& dimension, bool scalar = false) {
    for (const auto& [known, id] : axes_) {
      if (known == dimension) return id;
    }
    const std::string& name = dimension.axis.name();
    std::vector<int> own;
    if (!scalar) own = {define_dimension(name, ssize(dimension.values))};
    Attributes attributes = dimension.axis.attributes();
    if (scalar) attributes.erase("axis");
    const int variable = define_variable(
        {scalar ? unique(name) : file_.dimension_name(own[0]), attributes}, NC_DOUBLE, own);
    writes_.emplace_back([=, this] { put(variable, 0, dimension.values); });
    return axes_.emplace_back(dimension, scalar ? variable : own[0]).second;
  }

  int parts_dimension() {
    if (!parts_) parts_ = define_dimension("nc2", 2);
    return *parts_;
  }

  /// A name that NetCDF allows, and that no variable or dimension has yet.
  std::string unique(std::string name) {
    std::ranges::replace_if(
        name, [](unsigned char c) { return c == '/' || c <= ' '; }, '_');
    if (name.empty() || std::ispunct(static_cast<unsigned char>(name[0]))) name.insert(0, "v");
    std::string candidate = name;
    for (int i = 2; !names_.insert(candidate).second; ++i) {
      candidate = name + "_" + std::to_string(i);
    }
    return candidate;
  }

  int define_dimension(const std::string& name, Index length) {
    int id = 0;
    check_netcdf(nc_def_dim(file_.id(), unique(name).c_str(), length, &id));
    return id;
  }

  int define_variable(const Quantity& quantity, nc_type type,
                      const std::vector<int>& dimensions) const {
    int id = 0;
    check_netcdf(nc_def_var(file_.id(), quantity.name().c_str(), type, ssize(dimensions),
                            dimensions.data(), &id));
    for (const auto& [key, value] : quantity.attributes()) put_text(id, key, value);
    return id;
  }

  void put(int variable, std::size_t start, const std::vector<double>& values) const {
    const std::size_t count = values.size();
    check_netcdf(nc_put_vara_double(file_.id(), variable, &start, &count, values.data()));
  }

  void put_text(int variable, const std::string& key, const std::string& value) const {
    check_netcdf(nc_put_att_text(file_.id(), variable, key.c_str(), value.size(), value.data()));
  }

  void put_integer(int variable, const std::string& key, int value) const {
    check_netcdf(nc_put_att_int(file_.id(), variable, key.c_str(), NC_INT, 1, &value));
  }

  NetcdfFile file_;
  std::set<std::string> names_;
  std::vector<std::pair<Dimension, int>> axes_;
  std::optional<Dimension> times_;
  std::optional<int> parts_;
  std::vector<int> variables_;
  /// The writes of coordinates, which NetCDF allows only after nc_enddef.
  std::vector<std::function<void()>> writes_;
};

}  // namespace

// Without a record dimension, a classic file holds each variable in one piece.
Slots lay_out_netcdf(const OutputFile& file, const Contents& contents) {
  const std::vector<Hypercube> cubes = stack(contents.labels);
  const std::vector<int> variables = Definitions(file, contents, cubes).variables();
  const std::vector<Index> starts = classic_netcdf_offsets(InputFile(file.temporary()));
  Slots slots{std::vector<Index>(contents.fields()), true};
  for (Index i = 0; i < ssize(cubes); ++i) {
    for (const auto& [field, place] : cubes[i].places) {
      Index before = 0;
      for (Index k = 0; k < ssize(place); ++k)
        before = before * ssize(cubes[i].dimensions[k].values) + place[k];
      slots.offsets[field] = starts[variables[i]] + 8 * before * contents.space(field).size();
    }
  }
  return slots;
}

}  // namespace sagitta::io
