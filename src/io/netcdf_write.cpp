#include <algorithm>
#include <cctype>
#include <set>

#include "io/encoder.hpp"
#include "io/hypercube.hpp"
#include "io/netcdf_file.hpp"

namespace sagitta::io {
namespace {

Quantity latitude_named(const std::string& name) {
  return {name, {{"standard_name", "latitude"}, {"units", "degrees_north"}}};
}

Quantity longitude_named(const std::string& name) {
  return {name, {{"standard_name", "longitude"}, {"units", "degrees_east"}}};
}

std::vector<double> ring_longitudes(Index points) {
  std::vector<double> longitudes(points);
  for (Index i = 0; i < points; ++i) longitudes[i] = 360.0 * i / points;
  return longitudes;
}

/// CDF-2, which every reader knows, unless a variable passes its 4 GiB.
int format_for(const std::vector<Hypercube>& cubes, const Space& space) {
  const auto is_large = [&](const Hypercube& cube) {
    return 8.0 * space.size() * ssize(cube.places) > 0x1p32 - 4;
  };
  return std::ranges::any_of(cubes, is_large) ? NC_64BIT_DATA : NC_64BIT_OFFSET;
}

class NetcdfEncoder : public Encoder {
 public:
  NetcdfEncoder(const OutputFile& file, const Space& space, const std::vector<Hypercube>& cubes)
      : file_(NetcdfFile::create(file.temporary(), format_for(cubes, space))) {
    int old_mode = 0;
    check_netcdf(nc_set_fill(file_.id(), NC_NOFILL, &old_mode));
    put_text(NC_GLOBAL, "Conventions", "CF-1.8");
    put_text(NC_GLOBAL, "source", "sagitta " SAGITTA_VERSION);
    put_integer(NC_GLOBAL, "sagitta_format", kNetcdfLayout);

    if (!space.grid) {
      define_spectral(space);
    } else if (space.grid->is_full()) {
      define_full(*space.grid);
    } else {
      define_reduced(*space.grid);
    }
    for (const Hypercube& cube : cubes) define_fields(cube, space);
    check_netcdf(nc_enddef(file_.id()));

    for (const auto& [dimension, ids] : axes_) {
      check_netcdf(nc_put_var_double(file_.id(), ids.variable, dimension.values.data()));
    }
    if (space.grid && !space.grid->is_full()) write_reduced(*space.grid);
  }

  void encode(Index field, std::span<const double> data) override {
    auto [variable, start] = slices_.at(field);
    std::vector<std::size_t> count(start.size(), 1);
    for (const int dimension : horizontal_) count.push_back(file_.length(dimension));
    start.resize(count.size());
    check_netcdf(nc_put_vara_double(file_.id(), variable, start.data(), count.data(), data.data()));
  }

  void finish() override { file_.close(); }

 private:
  struct AxisIds {
    int dimension;
    int variable;
  };

  // The layouts for coefficients and for reduced grids are CDO's.
  void define_spectral(const Space& space) {
    horizontal_ = {define_dimension(unique("nsp"), space.size() / 2),
                   define_dimension(unique("nc2"), 2)};
    grid_attributes_ = {{"CDI_grid_type", "spectral"}};
    put_text(NC_GLOBAL, "comment",
             "Spherical harmonic coefficients X(n,m) as in GRIB: real and imaginary parts at "
             "m(2T+1-m)/2+n, harmonics of mean square 1, no Condon-Shortley phase");
  }

  void define_full(const Grid& grid) {
    Dimension latitude{latitude_named("lat"), grid.latitudes()};
    Dimension longitude{longitude_named("lon"), ring_longitudes(grid.ring_points(0))};
    latitude.axis.attributes["axis"] = "Y";
    longitude.axis.attributes["axis"] = "X";
    horizontal_ = {define_axis(latitude), define_axis(longitude)};
    if (grid.latitude_kind() == Grid::Latitudes::gaussian) {
      grid_attributes_ = {{"CDI_grid_type", "gaussian"}};
    }
  }

  void define_reduced(const Grid& grid) {
    horizontal_ = {define_dimension(unique("rgrid"), grid.points())};
    define_axis({latitude_named("lat"), grid.latitudes()});
    const int rings = define_dimension(unique("reduced_points"), grid.rings());
    define_variable({"reduced_points", {{"long_name", "points on each ring"}}}, NC_INT, {rings});
    define_variable(latitude_named(unique("latitude")), NC_DOUBLE, horizontal_);
    define_variable(longitude_named(unique("longitude")), NC_DOUBLE, horizontal_);
    // Other readers want each point's position. CDO takes the last latitude here for the rings'.
    grid_attributes_ = {{"CDI_grid_type", "gaussian_reduced"},
                        {"CDI_grid_latitudes", "lat"},
                        {"CDI_grid_reduced_points", "reduced_points"},
                        {"coordinates", "longitude latitude lat"}};
  }

  void write_reduced(const Grid& grid) const {
    const auto put = [&](const char* name, std::size_t start, const std::vector<double>& values) {
      const std::size_t count = values.size();
      check_netcdf(
          nc_put_vara_double(file_.id(), *file_.find(name), &start, &count, values.data()));
    };
    const std::vector<double> latitudes = grid.latitudes();
    for (Index ring = 0; ring < grid.rings(); ++ring) {
      const Index points = grid.ring_points(ring);
      put("reduced_points", ring, {static_cast<double>(points)});
      put("latitude", grid.ring_offset(ring), std::vector(points, latitudes[ring]));
      put("longitude", grid.ring_offset(ring), ring_longitudes(points));
    }
  }

  void define_fields(const Hypercube& cube, const Space& space) {
    Quantity quantity{unique(cube.quantity.name), cube.quantity.attributes};
    quantity.attributes.insert(grid_attributes_.begin(), grid_attributes_.end());
    std::vector<int> dimensions;
    for (const Dimension& dimension : cube.dimensions) dimensions.push_back(define_axis(dimension));
    dimensions.insert(dimensions.end(), horizontal_.begin(), horizontal_.end());

    const int variable = define_variable(quantity, NC_DOUBLE, dimensions);
    if (!space.grid) {
      put_integer(variable, "truncation", space.truncation);
    } else if (space.grid->latitude_kind() == Grid::Latitudes::gaussian) {
      put_integer(variable, "CDI_grid_num_LPE", space.grid->rings() / 2);
    }
    for (const auto& [field, place] : cube.places) slices_[field] = {variable, place};
  }

  /// Equal axes share one dimension.
  int define_axis(const Dimension& dimension) {
    for (const auto& [known, ids] : axes_) {
      if (known == dimension) return ids.dimension;
    }
    const Quantity axis{unique(dimension.axis.name), dimension.axis.attributes};
    const int id = define_dimension(axis.name, ssize(dimension.values));
    axes_.emplace_back(dimension, AxisIds{id, define_variable(axis, NC_DOUBLE, {id})});
    return id;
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

  int define_dimension(const std::string& name, Index length) const {
    int id = 0;
    check_netcdf(nc_def_dim(file_.id(), name.c_str(), length, &id));
    return id;
  }

  int define_variable(const Quantity& quantity, nc_type type,
                      const std::vector<int>& dimensions) const {
    int id = 0;
    check_netcdf(nc_def_var(file_.id(), quantity.name.c_str(), type, ssize(dimensions),
                            dimensions.data(), &id));
    for (const auto& [key, value] : quantity.attributes) put_text(id, key, value);
    return id;
  }

  void put_text(int variable, const std::string& key, const std::string& value) const {
    check_netcdf(nc_put_att_text(file_.id(), variable, key.c_str(), value.size(), value.data()));
  }

  void put_integer(int variable, const char* key, int value) const {
    check_netcdf(nc_put_att_int(file_.id(), variable, key, NC_INT, 1, &value));
  }

  NetcdfFile file_;
  std::set<std::string> names_;
  std::vector<std::pair<Dimension, AxisIds>> axes_;
  /// The dimensions that one field fills, and the attributes that tell readers what they are.
  std::vector<int> horizontal_;
  std::map<std::string, std::string> grid_attributes_;
  /// Each field's variable, and its place there.
  std::map<Index, std::pair<int, std::vector<std::size_t>>> slices_;
};

}  // namespace

std::unique_ptr<Encoder> create_netcdf(const OutputFile& file, const Contents& contents) {
  return std::make_unique<NetcdfEncoder>(file, contents.space, stack(contents.labels));
}

}  // namespace sagitta::io
