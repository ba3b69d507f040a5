#include <algorithm>

#include "io/decoder.hpp"
#include "io/netcdf/classic.hpp"
#include "io/netcdf/labeller.hpp"
#include "io/netcdf/values.hpp"

namespace sagitta::io {
namespace {

class NetcdfDecoder : public Decoder {
 public:
  NetcdfDecoder(const std::filesystem::path& path, const Request& request)
      : Decoder(request), file_(path) {
    const std::optional<double> version = file_.globals().number("sagitta_format");
    if (version > kNetcdfLayout) throw Error("a newer version of sagitta wrote it");
    const NetcdfGrids grids(file_, request);
    NetcdfLabeller labeller(file_, grids, request.names.empty());
    for (const NetcdfVariable& variable : file_.variables()) {
      if (!grids.is_field(variable) || !wants(variable.path())) continue;
      attempt(variable.path(), [&](Label& label) {
        label.quantity = {variable.path(), {}};
        const NetcdfLayout layout = grids.layout_of(variable);
        if (!version) require_circle(layout.order.space());
        add_fields(variable, layout, labeller);
      });
    }
    if (found_.names.empty()) {
      throw Error(
          "no variable has latitudes and longitudes, or CDO's layout for coefficients or a reduced "
          "grid; give the coordinates the units degrees_north and degrees_east, or for HEALPix "
          "--grid H<nside>, with --nested if it is");
    }
    found_.contents.positions = grids.positions();
  }

  void decode(Index field, std::span<double> out) const override {
    const auto& [first, variable] = variable_of(field);
    const StoredArray& array = variable.array;
    Box box{std::vector<Index>(array.shape.size()), array.shape};
    const std::vector<Index> place = variable.place_of(field - first);
    for (Index j = 0; j < ssize(place); ++j) {
      box.start[variable.outer[j]] = place[j];
      box.count[variable.outer[j]] = 1;
    }
    variable.order.load(out, [&, &unpacking = variable.unpacking](std::span<double> stored) {
      if (array.chunks_span_fields()) {
        slabs_.read(array, box.start, stored);
      } else {
        array.read(box, stored);
      }
      unpacking.apply(stored);
    });
  }

  bool decodes_alone(Index field) const override {
    return !variable_of(field).second.array.chunks_span_fields();
  }

 private:
  struct Variable {
    StoredArray array;
    Unpacking unpacking;
    PointOrder order;
    /// The positions of the dimensions that fields do not fill.
    std::vector<Index> outer = {};

    /// A field's index along each of those.
    std::vector<Index> place_of(Index field) const {
      std::vector<Index> place(outer.size());
      for (Index j = ssize(outer) - 1; j >= 0; field /= array.shape[outer[j--]])
        place[j] = field % array.shape[outer[j]];
      return place;
    }
  };

  const std::pair<const Index, Variable>& variable_of(Index field) const {
    return *std::prev(variables_.upper_bound(field));
  }

  void add_fields(const NetcdfVariable& stored, const NetcdfLayout& layout,
                  NetcdfLabeller& labeller) {
    Variable variable{stored_array(file_, stored, layout.horizontal), {stored, true}, layout.order};
    std::ranges::set_difference(indices({0, ssize(stored.dimensions)}), layout.horizontal,
                                std::back_inserter(variable.outer));
    double count = 1;
    for (const Index k : variable.outer) count *= static_cast<double>(variable.array.shape[k]);
    if (count == 0) return;
    if (count > kMostFields) throw Error("it has " + to_text(count) + " fields, which is too many");

    const VariableLabels labels = labeller.describe(stored, layout);
    if (!layout.doubt.empty()) found_.notes.insert(layout.doubt);
    const Index first = found_.contents.fields();
    for (Index field = 0; field < count; ++field)
      found_.contents.add(labels.at(variable.place_of(field)), layout.order.space());
    variables_.emplace(first, std::move(variable));
  }

  NetcdfFile file_;
  /// By their first fields.
  std::map<Index, Variable> variables_;
  mutable SlabCache slabs_;
};

}  // namespace

std::unique_ptr<Decoder> open_netcdf(const std::filesystem::path& path, const Request& request) {
  if (const InputFile file(path); file.text({0, 3}) == "CDF") classic_netcdf_offsets(file);
  return std::make_unique<NetcdfDecoder>(path, request);
}

}  // namespace sagitta::io
