#include "io/netcdf/labeller.hpp"

#include <numeric>

#include "io/labels/hybrid.hpp"
#include "io/netcdf/values.hpp"
#include "io/text.hpp"

namespace sagitta::io {
namespace {

/// A longer variable that is no field is named in a notice, and not carried.
constexpr double kLongestArray = 2e7;

bool is_about_grid(const std::string& key) {
  return key.starts_with("CDI_grid") ||
         is_among(key, {"grid_type",
                        "truncation",
                        "cell_measures",
                        "number_of_grid_in_reference",
                        "GRIB_gridType",
                        "GRIB_gridDefinitionDescription",
                        "GRIB_numberOfPoints",
                        "GRIB_N",
                        "GRIB_Nx",
                        "GRIB_Ny",
                        "GRIB_pl",
                        "GRIB_J",
                        "GRIB_K",
                        "GRIB_M",
                        "GRIB_jPointsAreConsecutive",
                        "GRIB_Nside",
                        "GRIB_orderingConvention",
                        "healpix_nside",
                        "healpix_order",
                        "healpix_level",
                        "refinement_level",
                        "indexing_scheme",
                        "grid_name",
                        kRingPoints}) ||
         (key.starts_with("GRIB_") && mentions(key, {"InDegrees", "Scans"}));
}

/// Without what only describes this file's own layout.
Attributes lasting_globals(const Quantity& globals) {
  Attributes attributes = globals.attributes();
  std::erase_if(attributes, [&](const auto& entry) {
    const auto& [key, value] = entry;
    const bool is_ours = globals.attributes().contains("sagitta_format");
    return key.starts_with('_') || is_among(key, {"sagitta_format", "coordinates"}) ||
           (is_ours && globals.attributes().contains("weight") &&
            is_among(key, {"domain", "weight", "vertices"})) ||
           (key == "source" && value.text.starts_with("sagitta ")) ||
           value.text == kCoefficientsComment;
  });
  return attributes;
}

/// Cuts an array into an entry for each index of its first dimensions.
std::vector<Coordinate> cut_into_entries(const Array& array, const Quantity& quantity,
                                         Index count) {
  const Storage& storage = quantity.storage();
  Index width = 1;
  for (const Extent& extent : storage.inner) width *= extent.length;
  std::vector<Coordinate> entries;
  for (auto next = array.numbers.begin(); ssize(entries) < count;) {
    const auto first = next;
    for (Index i = 0; i < width; ++i)
      next = (storage.type == Type::string ? std::find(next, array.numbers.end(), 0) : next) + 1;
    const bool is_number = storage.inner.empty() && storage.type > Type::string;
    entries.push_back(is_number ? Coordinate{quantity, *first}
                                : Coordinate::of_row(quantity, {first, next}));
  }
  return entries;
}

}  // namespace

Label VariableLabels::at(const std::vector<Index>& place) const {
  Label label = common_;
  label.coordinates.reserve(entries_.size());
  for (const auto& [all, strides] : entries_) {
    label.coordinates.push_back(
        (*all)[std::inner_product(place.begin(), place.end(), strides.begin(), Index{0})]);
  }
  return label;
}

NetcdfLabeller::NetcdfLabeller(const NetcdfFile& file, const NetcdfGrids& grids, bool takes_all)
    : file_(file), grids_(grids) {
  for (const NetcdfVariable& variable : file.variables()) {
    if (!grids.is_field(variable)) continue;
    fields_.insert(&variable);
    of_fields_.insert(variable.dimensions.begin(), variable.dimensions.end());
    for (const int id : grids.dimensions_of_grid(variable)) horizontal_.insert(id);
  }

  source_->groups[""] = lasting_globals(file.globals());
  if (takes_all) source_->groups.insert(file.groups().begin(), file.groups().end());
  for (const NetcdfVariable& variable : file.variables()) {
    const bool is_readable =
        variable.is_numeric() || variable.type == NC_CHAR || variable.type == NC_STRING;
    const double size = size_of(file, variable);
    if (fields_.contains(&variable) || is_on_grid(variable) || !is_readable || size == 0 ||
        size > kLongestArray)
      continue;
    arrays_[&variable] = source_->arrays.size();
    source_->arrays.push_back(read_array(file, variable));
  }
  if (takes_all) list_others();
}

bool NetcdfLabeller::is_on_grid(const NetcdfVariable& variable) const {
  return std::ranges::any_of(variable.dimensions, [&](int id) { return horizontal_.contains(id); });
}

bool NetcdfLabeller::is_axis(const NetcdfVariable& variable) const {
  return variable.dimensions.size() == (variable.type == NC_CHAR ? 2 : 1) &&
         base_name(file_.dimension(variable.dimensions[0]).name) == base_name(variable.path());
}

void NetcdfLabeller::list_others() {
  std::set<const NetcdfVariable*> claimed = fields_;
  for (const NetcdfVariable& variable : file_.variables()) {
    for (const char* attribute : kReferences) {
      for (const NetcdfVariable* named : file_.named_by(variable, attribute)) {
        if (arrays_.contains(named)) claimed.insert(named);
      }
    }
    if (fields_.contains(&variable)) claimed.insert(grids_.mapping_of(variable));
  }
  for (const NetcdfVariable& variable : file_.variables()) {
    const bool is_hybrid = std::ranges::count(kHybridArrays, base_name(variable.path())) > 0;
    if (!claimed.contains(&variable) && !grids_.describes_grid(variable) && !is_axis(variable) &&
        !is_hybrid)
      source_->others.push_back(variable.path());
  }
}

VariableLabels::Entries NetcdfLabeller::axis_entries(int dimension, const std::vector<int>& outer) {
  const Extent& extent = file_.dimension(dimension);
  const NetcdfVariable* axis = file_.find("", extent.name);
  if (axis != nullptr && is_axis(*axis) && axis->dimensions[0] == dimension) {
    if (auto entries = entries_of(*axis, Link::axis, outer)) return *entries;
  }
  const Quantity index(extent.name, {}, {Link::index});
  std::vector<Coordinate> all;
  for (Index i = 0; i < extent.length; ++i) all.push_back({index, static_cast<double>(i)});
  std::vector<Index> strides(outer.size());
  strides[std::ranges::find(outer, dimension) - outer.begin()] = 1;
  return {std::make_shared<const std::vector<Coordinate>>(std::move(all)), strides};
}

/// Empty unless the variable's first dimensions are among `outer`, and no field has its others.
std::optional<VariableLabels::Entries> NetcdfLabeller::entries_of(const NetcdfVariable& variable,
                                                                  Link link,
                                                                  const std::vector<int>& outer) {
  if (!arrays_.contains(&variable)) return {};
  const Array& array = source_->arrays[arrays_.at(&variable)];
  Storage storage{link, array.quantity.storage().type};
  std::vector<Index> strides(outer.size());
  Index count = 1;
  for (const int id : variable.dimensions) {
    const Extent& extent = file_.dimension(id);
    const std::size_t k = std::ranges::find(outer, id) - outer.begin();
    if (k == outer.size() ? of_fields_.contains(id) && file_.find("", extent.name) != nullptr
                          : !storage.inner.empty())
      return {};
    if (k == outer.size()) {
      storage.inner.push_back(extent);
      continue;
    }
    storage.along.push_back(extent.name);
    for (Index& stride : strides) stride *= extent.length;
    strides[k] += 1;
    count *= extent.length;
  }
  if (storage.along.empty() && link == Link::auxiliary) storage.link = Link::scalar;
  if (link == Link::axis) storage.along.clear();
  const Quantity quantity = array.quantity.stored(storage);
  auto& all = entries_[quantity];
  if (!all)
    all = std::make_shared<const std::vector<Coordinate>>(cut_into_entries(array, quantity, count));
  return {{all, strides}};
}

std::shared_ptr<const Frame> NetcdfLabeller::frame_of(const NetcdfVariable& variable,
                                                      const NetcdfLayout& layout,
                                                      Attributes attributes) {
  Frame frame{layout.order};
  std::set<int> own;
  for (const Index k : layout.horizontal) {
    own.insert(variable.dimensions[k]);
    frame.dimensions.push_back(file_.dimension(variable.dimensions[k]));
  }
  const auto is_own = [&](int id) { return own.contains(id); };
  const auto is_foreign = [&](int id) { return !is_own(id) && of_fields_.contains(id); };
  std::set<const NetcdfVariable*> parts;
  for (const NetcdfVariable& other : file_.variables()) {
    if (!fields_.contains(&other) && other.is_numeric() &&
        std::ranges::any_of(other.dimensions, is_own) &&
        std::ranges::none_of(other.dimensions, is_foreign)) {
      parts.insert(&other);
    }
  }
  for (const char* attribute : {"CDI_grid_latitudes", "CDI_grid_reduced_points", kRingPoints}) {
    for (const NetcdfVariable* named : file_.named_by(variable, attribute)) parts.insert(named);
  }
  std::vector<std::string> positions;
  for (const NetcdfVariable* named : file_.named_by(variable, "coordinates")) {
    if (parts.contains(named)) positions.push_back('/' + named->path());
  }
  if (!positions.empty()) attributes["coordinates"] = join(positions, " ");
  frame.attributes = std::move(attributes);

  for (const std::shared_ptr<const Frame>& known : frames_) {
    if (known->dimensions == frame.dimensions && known->attributes == frame.attributes &&
        known->order == frame.order)
      return known;
  }
  for (const NetcdfVariable* part : parts) frame.arrays.push_back(read_array(file_, *part));
  return frames_.emplace_back(std::make_shared<const Frame>(std::move(frame)));
}

VariableLabels NetcdfLabeller::describe(const NetcdfVariable& variable,
                                        const NetcdfLayout& layout) {
  for (const auto& [group, attributes] : file_.groups()) {
    if (variable.path().starts_with(group)) source_->groups.emplace(group, attributes);
  }
  Attributes attributes;
  Attributes of_grid;
  for (const auto& entry : lasting_attributes(variable))
    (is_about_grid(entry.first) ? of_grid : attributes).insert(entry);
  attributes.erase("axis");  // CDO's list of the dimensions
  attributes.erase("grid_mapping");
  attributes.erase(kEarthRadius);
  const NetcdfVariable* mapping = grids_.mapping_of(variable);
  if (mapping != nullptr) attributes["grid_mapping"] = '/' + mapping->path();
  if (const auto fill = variable.quantity.attributes().find("_FillValue");
      fill != variable.quantity.attributes().end()) {
    attributes.insert(*fill);
  }

  Label common{{variable.path(), attributes}};
  common.source = source_;
  if (layout.order.space().grid) common.frame = frame_of(variable, layout, std::move(of_grid));
  common.radius = mapping_radius((mapping != nullptr ? *mapping : variable).quantity);
  common.is_single = stored_array(file_, variable, {}).is_single;
  common.may_lack = std::ranges::any_of(
      std::array{"_FillValue", "missing_value", "valid_range", "valid_min", "valid_max"},
      [&](const char* key) { return !variable.text(key).empty(); });

  std::vector<int> outer;
  for (Index k = 0; k < ssize(variable.dimensions); ++k) {
    if (std::ranges::count(layout.horizontal, k) == 0) outer.push_back(variable.dimensions[k]);
  }
  std::vector<VariableLabels::Entries> entries;
  entries.reserve(outer.size());
  for (const int dimension : outer) entries.push_back(axis_entries(dimension, outer));
  std::set<const NetcdfVariable*> taken;
  const auto take = [&](const NetcdfVariable* other, Link link) {
    const bool is_dimension =
        is_axis(*other) && std::ranges::count(outer, other->dimensions[0]) > 0;
    if (is_dimension || grids_.describes_grid(*other) || !taken.insert(other).second) return;
    if (auto found = entries_of(*other, link, outer)) entries.push_back(std::move(*found));
  };
  for (const NetcdfVariable* named : file_.named_by(variable, "coordinates")) {
    if (named != mapping) take(named, Link::auxiliary);
    for (const NetcdfVariable* bounds : file_.named_by(*named, "bounds"))
      take(bounds, Link::companion);
  }
  for (const auto& [other, place] : arrays_) {
    const bool is_in_scope = variable.path().starts_with(group_of(other->path()));
    if (is_in_scope && !other->dimensions.empty() &&
        std::ranges::count(outer, other->dimensions[0]) > 0)
      take(other, Link::companion);
  }
  return {std::move(common), std::move(entries)};
}

}  // namespace sagitta::io
