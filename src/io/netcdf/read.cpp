#include <algorithm>
#include <numeric>
#include <sstream>

#include "io/decoder.hpp"
#include "io/netcdf/classic.hpp"
#include "io/netcdf/grids.hpp"
#include "io/netcdf/values.hpp"

namespace sagitta::io {
namespace {

class NetcdfDecoder : public Decoder {
 public:
  NetcdfDecoder(const std::filesystem::path& path, const Request& request)
      : Decoder(request), file_(NetcdfFile::open(path)) {
    for (const double layout : file_.numbers(NC_GLOBAL, "sagitta_format")) {
      if (layout > kNetcdfLayout) throw Error("a newer version of sagitta wrote it");
    }
    const NetcdfGrids grids(file_, request.domain);
    bool any_field = false;
    for (int variable = 0; variable < file_.variables(); ++variable) {
      if (!grids.is_field(variable)) continue;
      any_field = true;
      if (!wants(file_.name(variable))) continue;
      attempt(file_.name(variable), [&] { add_fields(variable, grids.layout_of(variable)); });
    }
    if (!any_field) {
      throw Error(
          "no variable in its root group has latitudes and longitudes, or CDO's layout for "
          "coefficients or a reduced grid; give the coordinates the units degrees_north and "
          "degrees_east");
    }
    check_found();
    contents_.positions = grids.positions();
  }

  void decode(Range fields, std::span<double> out) const override {
    const Index size = contents_.space(fields.begin).size();
    for (Index i = 0; i < fields.size(); ++i) {
      const Slice& slice = slices_[fields.begin + i];
      const NetcdfLayout& layout = layouts_.at(slice.variable);
      const std::vector<int> dimensions = file_.dimensions(slice.variable);
      std::vector<std::size_t> count(dimensions.size(), 1);
      for (const Index k : layout.horizontal) count[k] = file_.length(dimensions[k]);
      layout.order.load(out.subspan(i * size, size), [&](std::span<double> stored) {
        read_unpacked(file_, slice.variable, slice.start, count, stored);
      });
    }
  }

 private:
  struct Slice {
    int variable;
    std::vector<std::size_t> start;
  };

  /// A dimension without a coordinate variable counts from 0.
  std::pair<Quantity, std::vector<double>> axis_of(int dimension) const {
    const std::string name = file_.dimension_name(dimension);
    const std::optional<int> axis = file_.find(name);
    if (axis && file_.is_numeric(*axis) && file_.dimensions(*axis) == std::vector{dimension}) {
      return {file_.quantity(*axis), read_whole(file_, *axis)};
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
        scalars.push_back({file_.quantity(*scalar), read_whole(file_, *scalar)[0]});
      }
    }
    return scalars;
  }

  void add_fields(int variable, const NetcdfLayout& layout) {
    const std::vector<int> dimensions = file_.dimensions(variable);
    std::vector<Index> outer;
    double count = 1;
    for (Index k = 0; k < ssize(dimensions); ++k) {
      if (std::ranges::count(layout.horizontal, k) > 0) continue;
      outer.push_back(k);
      count *= file_.length(dimensions[k]);
    }
    if (count == 0) return;
    if (count > kMostFields) throw Error("it has " + to_text(count) + " fields, which is too many");

    Attributes attributes = file_.quantity(variable).attributes();
    attributes.erase("axis");  // CDO's list of the dimensions
    Label label{{file_.name(variable), attributes}};
    std::vector<std::vector<double>> values;
    for (const Index k : outer) {
      auto axis = axis_of(dimensions[k]);
      label.coordinates.push_back({axis.first, 0});
      values.push_back(std::move(axis.second));
    }
    std::ranges::move(scalar_coordinates(variable), std::back_inserter(label.coordinates));

    layouts_.emplace(variable, layout);
    for (Index field = 0; field < count; ++field) {
      Slice slice{variable, std::vector<std::size_t>(dimensions.size())};
      for (Index j = ssize(outer) - 1, rest = field; j >= 0; rest /= ssize(values[j]), --j) {
        slice.start[outer[j]] = rest % ssize(values[j]);
        label.coordinates[j].value = values[j][slice.start[outer[j]]];
      }
      contents_.add(label, layout.order.space());
      slices_.push_back(std::move(slice));
    }
  }

  NetcdfFile file_;
  std::map<int, NetcdfLayout> layouts_;
  std::vector<Slice> slices_;
};

}  // namespace

std::unique_ptr<Decoder> open_netcdf(const std::filesystem::path& path, const Request& request) {
  if (const InputFile file(path); file.text({0, 3}) == "CDF") classic_netcdf_offsets(file);
  return std::make_unique<NetcdfDecoder>(path, request);
}

}  // namespace sagitta::io
