#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <sstream>

#include "io/decoder.hpp"
#include "io/files.hpp"
#include "io/netcdf_classic.hpp"
#include "io/netcdf_values.hpp"
#include "io/storage.hpp"

namespace sagitta::io {
namespace {

/// The variables that list the values of a dimension, the one with its name first.
std::vector<int> axis_variables(const NetcdfFile& file, int dimension) {
  std::vector<int> found;
  for (int variable = 0; variable < file.variables(); ++variable) {
    if (file.is_numeric(variable) && file.dimensions(variable) == std::vector{dimension}) {
      const bool namesake = file.name(variable) == file.dimension_name(dimension);
      found.insert(namesake ? found.begin() : found.end(), variable);
    }
  }
  return found;
}

/// The latitude or longitude of a variable.
struct Direction {
  Index position = 0;  ///< among the variable's dimensions
  int variable = 0;
};

std::optional<Direction> find_direction(const NetcdfFile& file, int variable,
                                        const std::string& name, const std::string& compass) {
  const std::set<std::string> names{name, name + "s", name.substr(0, 3), name.substr(0, 3) + "s"};
  const std::set<std::string> units{"degrees" + compass, "degree" + compass,
                                    "degrees" + compass.substr(0, 1),
                                    "degree" + compass.substr(0, 1)};
  const std::vector<int> dimensions = file.dimensions(variable);
  for (Index position = 0; position < ssize(dimensions); ++position) {
    for (const int axis : axis_variables(file, dimensions[position])) {
      const std::string standard_name = file.text(axis, "standard_name");
      if (standard_name.starts_with("grid_")) throw Error("rotated grids are not supported");
      std::string unit = lowercase(file.text(axis, "units"));
      std::erase_if(unit, [](char c) { return c == '_' || c == ' '; });
      if (units.contains(unit) || standard_name == name ||
          names.contains(lowercase(file.name(axis)))) {
        return Direction{position, axis};
      }
    }
  }
  return std::nullopt;
}

/// A variable that holds fields.
struct Source {
  int variable;
  /// The positions of the dimensions that one field fills.
  std::vector<Index> horizontal;
  Storage storage;
};

class NetcdfDecoder : public Decoder {
 public:
  NetcdfDecoder(const std::filesystem::path& path, const Request& request)
      : Decoder(request), file_(NetcdfFile::open(path)) {
    for (const double layout : file_.numbers(NC_GLOBAL, "sagitta_format")) {
      if (layout > kNetcdfLayout) throw Error("a newer version of sagitta wrote it");
    }
    bool any_field = false;
    for (int variable = 0; variable < file_.variables(); ++variable) {
      const std::optional<Kind> kind = kind_of(variable);
      any_field |= kind.has_value();
      if (kind && wants(file_.name(variable), *kind)) {
        in_context(file_.name(variable), [&] { add_fields(source_of(variable)); });
      }
    }
    if (!any_field) {
      throw Error(
          "no variable has a latitude and a longitude dimension, or CDO's layout for a spectral "
          "field or a reduced Gaussian grid");
    }
    check_found();
  }

  void decode(Range fields, std::span<double> out) const override {
    const Index size = contents().space.size();
    for (Index i = 0; i < fields.size(); ++i) {
      const Slice& slice = slices_[fields.begin + i];
      const Source& source = sources_[slice.source];
      const std::vector<int> dimensions = file_.dimensions(source.variable);
      std::vector<std::size_t> count(dimensions.size(), 1);
      for (const Index k : source.horizontal) count[k] = file_.length(dimensions[k]);
      source.storage.load(out.subspan(i * size, size), [&](std::span<double> stored) {
        read_unpacked(file_, source.variable, slice.start, count, stored);
      });
    }
  }

 private:
  struct Slice {
    Index source;
    std::vector<std::size_t> start;
  };

  std::string grid_type(int variable) const {
    const std::string type = file_.text(variable, "CDI_grid_type");
    return type.empty() ? file_.text(variable, "grid_type") : type;
  }

  /// Nothing for coordinates, bounds, weights and the like.
  std::optional<Kind> kind_of(int variable) const {
    if (!file_.is_numeric(variable) || file_.dimensions(variable).empty()) return std::nullopt;
    if (grid_type(variable) == "spectral") return Kind::coefficients;
    if (grid_type(variable) == "gaussian_reduced") return Kind::values;
    const auto latitude = find_direction(file_, variable, "latitude", "north");
    const auto longitude = find_direction(file_, variable, "longitude", "east");
    if (latitude && longitude && latitude->position != longitude->position) return Kind::values;
    return std::nullopt;
  }

  Source source_of(int variable) const {
    const std::vector<int> dimensions = file_.dimensions(variable);
    const Index last = ssize(dimensions) - 1;
    if (grid_type(variable) == "spectral") {
      if (last < 1 || file_.length(dimensions[last]) != 2) {
        throw Error("its last dimension must hold the real and imaginary parts");
      }
      const Space space = Space::of_coefficients(file_.length(dimensions[last - 1]));
      return {variable, {last - 1, last}, Storage(space)};
    }
    if (grid_type(variable) == "gaussian_reduced") {
      Storage storage = reduced_storage(variable);
      if (storage.size() != file_.length(dimensions[last])) {
        throw Error("the reduced grid is regional: its rings and its points do not agree");
      }
      return {variable, {last}, std::move(storage)};
    }
    const Direction latitude = *find_direction(file_, variable, "latitude", "north");
    const Direction longitude = *find_direction(file_, variable, "longitude", "east");
    return {variable,
            {latitude.position, longitude.position},
            Storage::full(Axis::of_latitudes(read_axis(file_, latitude.variable)),
                          Axis::of_longitudes(read_axis(file_, longitude.variable)),
                          longitude.position < latitude.position,
                          {Grid::Latitudes::gaussian, Grid::Latitudes::with_poles,
                           Grid::Latitudes::centred})};
  }

  Storage reduced_storage(int variable) const {
    const auto listed = [&](const char* attribute) {
      const std::optional<int> list = file_.find(file_.text(variable, attribute));
      if (!list) throw Error(std::string("its reduced grid lacks ") + attribute);
      return read_axis(file_, *list);
    };
    std::vector<Index> ring_points;
    for (const double points : listed("CDI_grid_reduced_points")) {
      ring_points.push_back(std::abs(points) < 1e15 ? std::llround(points) : 0);
    }
    return Storage::reduced(Axis::of_latitudes(listed("CDI_grid_latitudes")), ring_points);
  }

  /// A dimension without a coordinate variable counts from 0.
  std::pair<Quantity, std::vector<double>> axis_of(int dimension) const {
    const std::string name = file_.dimension_name(dimension);
    const std::vector<int> axes = axis_variables(file_, dimension);
    if (!axes.empty() && file_.name(axes[0]) == name) {
      return {file_.quantity(axes[0]), read_axis(file_, axes[0])};
    }
    std::vector<double> indices(file_.length(dimension));
    std::iota(indices.begin(), indices.end(), 0);
    return {{name, {}}, indices};
  }

  std::vector<Coordinate> scalar_coordinates(int variable) const {
    std::vector<Coordinate> scalars;
    std::istringstream names(file_.text(variable, "coordinates"));
    for (std::string name; names >> name;) {
      const std::optional<int> scalar = file_.find(name);
      if (scalar && file_.is_numeric(*scalar) && file_.dimensions(*scalar).empty()) {
        scalars.push_back({file_.quantity(*scalar), read_axis(file_, *scalar)[0]});
      }
    }
    return scalars;
  }

  void add_fields(const Source& source) {
    const std::vector<int> dimensions = file_.dimensions(source.variable);
    std::vector<Index> outer;
    double count = 1;
    for (Index k = 0; k < ssize(dimensions); ++k) {
      if (std::ranges::count(source.horizontal, k) > 0) continue;
      outer.push_back(k);
      count *= file_.length(dimensions[k]);
    }
    if (count == 0) return;
    if (count > kMostFields) throw Error("it has " + to_text(count) + " fields, which is too many");

    Label label{file_.quantity(source.variable), {}, {}};
    label.quantity.attributes.erase("axis");  // CDO's list of the dimensions
    std::vector<std::vector<double>> values;
    for (const Index k : outer) {
      auto axis = axis_of(dimensions[k]);
      label.coordinates.push_back({axis.first, 0});
      values.push_back(std::move(axis.second));
    }
    std::ranges::move(scalar_coordinates(source.variable), std::back_inserter(label.coordinates));

    for (Index field = 0; field < count; ++field) {
      Slice slice{ssize(sources_), std::vector<std::size_t>(dimensions.size())};
      for (Index j = ssize(outer) - 1, rest = field; j >= 0; rest /= ssize(values[j]), --j) {
        slice.start[outer[j]] = rest % ssize(values[j]);
        label.coordinates[j].value = values[j][slice.start[outer[j]]];
      }
      add(label, source.storage.space());
      slices_.push_back(std::move(slice));
    }
    sources_.push_back(source);
  }

  NetcdfFile file_;
  std::vector<Source> sources_;
  std::vector<Slice> slices_;
};

}  // namespace

std::unique_ptr<Decoder> open_netcdf(const std::filesystem::path& path, const Request& request) {
  if (const InputFile file(path); file.text({0, 3}) == "CDF") require_whole_classic_netcdf(file);
  return std::make_unique<NetcdfDecoder>(path, request);
}

}  // namespace sagitta::io
