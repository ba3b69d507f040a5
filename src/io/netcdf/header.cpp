#include "io/netcdf/header.hpp"

#include <cmath>
#include <utility>

#include "io/labels/calendar.hpp"
#include "io/labels/hybrid.hpp"
#include "io/netcdf/clocks.hpp"
#include "io/netcdf/grib_axes.hpp"
#include "io/netcdf/labeller.hpp"
#include "sagitta/options.hpp"

namespace sagitta::io {
namespace {

constexpr std::size_t kNumbersInChunk = 1 << 21;

std::vector<Hypercube> cubes_of(std::vector<Label> labels) {
  arrange_grib_axes(labels);
  unify_clocks(labels);
  return stack(std::move(labels));
}

std::vector<const Source*> sources_of(const Contents& contents) {
  std::set<const Source*> seen{nullptr};
  std::vector<const Source*> sources;
  for (const Label& label : contents.labels) {
    if (seen.insert(label.source.get()).second) sources.push_back(label.source.get());
  }
  return sources;
}

/// CDF-2, which every reader knows, unless a variable passes its 4 GiB.
int classic_format(const std::vector<Hypercube>& cubes, const Contents& contents) {
  const auto is_large = [&](const Hypercube& cube) {
    const Label& label = cube.label;
    const Index size =
        label.frame ? label.frame->order.size() : contents.spaces[label.space].stored_size();
    return (label.is_single ? 4.0 : 8.0) * size * cube.size() > 0x1p32 - 4;
  };
  return std::ranges::any_of(cubes, is_large) ? NC_64BIT_DATA : NC_64BIT_OFFSET;
}

/// Whether a reader of the first layout would misread it.
bool needs_second_layout(const Hypercube& cube) {
  const Label& label = cube.label;
  return !label.quantity.attribute(kWindFactor).empty() ||
         !group_of(label.quantity.name()).empty() ||
         label.radius.value_or(Options{}.radius) != Options{}.radius ||
         (label.origin && !cube.dimensions.empty() &&
          cube.dimensions[0].name == "forecast_reference_time");
}

std::map<std::string, Attributes> groups_of(const Contents& contents,
                                            const std::vector<Hypercube>& cubes) {
  std::map<std::string, Attributes> groups;
  for (const Source* source : sources_of(contents)) {
    for (const auto& [group, attributes] : source->groups)
      merge_attributes(groups[group], attributes);
  }
  Attributes& globals = groups[""];
  const auto append = [&](const char* key, const char* separator, const std::string& text) {
    std::string& known = globals[key].text;
    globals[key] = known + (known.empty() ? "" : separator) + text;
  };
  if (globals["Conventions"].text.find("CF-") == std::string::npos)
    append("Conventions", ", ",
           std::ranges::any_of(contents.spaces, &Space::is_healpix) ? "CF-1.13" : "CF-1.8");
  if (!contents.history.empty()) append("history", "\n", contents.history);
  globals.try_emplace("source", "sagitta " SAGITTA_VERSION);
  Index layout = std::ranges::any_of(cubes, needs_second_layout) ? 2 : 1;
  // Readers of the earlier layouts would take given rings for a known grid that is near them.
  for (const Label& label : contents.labels) {
    const Space& space = contents.spaces[label.space];
    const bool is_framed = label.frame && !label.frame->dimensions.empty();
    if (layout < 3 && space.has_given_rings() &&
        (is_framed ? label.frame->attributes.contains(kRingPoints) : !space.has_axes()))
      layout = 3;
  }
  globals["sagitta_format"] = Attribute::of(layout);
  for (const Space& space : contents.spaces) {
    if (!space.is_sampled() && !space.domain) globals.try_emplace("comment", kCoefficientsComment);
    if (!space.domain) continue;
    std::vector<double> corners;
    for (const auto& [x, y] : space.domain->vertices()) corners.insert(corners.end(), {x, y});
    globals["domain"] = space.domain->name();
    globals["weight"] = Attribute::of(space.domain->weight());
    globals["vertices"] = Attribute::of(corners);
  }
  return groups;
}

/// A dimension without values gets the numbers from 0, unless a coordinate runs along it.
void drop_needless_indices(Hypercube& cube) {
  std::set<std::string> described;
  for (const Array& array : cube.arrays) {
    const Storage& storage = array.quantity.storage();
    if (storage.link != Link::auxiliary) continue;
    for (const Extent& extent : storage.inner) described.insert(extent.name);
  }
  std::erase_if(cube.arrays, [&](const Array& array) {
    return array.quantity.storage().link == Link::index &&
           described.contains(array.quantity.name());
  });
}

/// The input's own mark is kept if no result can be mistaken for it.
double fill_for(const Label& label) {
  if (!label.may_lack) return NAN;
  const double own = label.quantity.number("_FillValue").value_or(0);
  if (std::isnan(own) ||
      (std::abs(own) >= 1e15 && std::abs(own) <= std::numeric_limits<float>::max()))
    return label.is_single ? static_cast<float>(own) : own;
  return NC_FILL_DOUBLE;
}

/// An array that is not on the grid, such as a global mean, may still name the input's HEALPix
/// mapping. Beside fields on another grid, that would be taken for theirs.
Array without_healpix(Array array, const ArrayWriter::Scope& scope) {
  for (const char* key : {"grid_mapping", "coordinates"}) {
    std::vector<std::string> names = words_of(array.quantity.attribute(key));
    const auto is_mapping = [&](const std::string& name) {
      const Array* named = scope.find(group_of(array.quantity.name()), name);
      return named != nullptr && names_healpix(named->quantity);
    };
    if (std::erase_if(names, is_mapping) > 0)
      array.quantity = array.quantity.with({{key, join(names, " ")}});
  }
  return array;
}

}  // namespace

NetcdfHeader::NetcdfHeader(const std::filesystem::path& path, const Contents& contents,
                           std::optional<int> deflation, Notes& notes)
    : contents_(contents),
      deflation_(deflation),
      notes_(notes),
      cubes_(cubes_of(contents.labels)),
      file_(path, deflation ? NC_NETCDF4 : classic_format(cubes_, contents),
            groups_of(contents, cubes_)) {
  for (const Label& label : contents.labels) horizontal_of(label);
  for (Hypercube& cube : std::exchange(cubes_, {})) define_fields(std::move(cube));
  const std::set<std::string> with_fields = arrays_.names();
  for (const Source* source : sources_of(contents)) carry_others(*source, with_fields);
  file_.finish();
}

const Horizontal& NetcdfHeader::horizontal_of(const Label& label) {
  const auto [entry, is_new] = horizontals_.try_emplace({label.space, label.frame.get()});
  if (is_new) {
    entry->second = define_horizontal(contents_.spaces[label.space], label.frame.get(),
                                      contents_.positions, file_, arrays_);
  }
  return entry->second;
}

/// CDO skips a variable that has a dimension for members, or a time axis other than the file's
/// first. With one value, those become scalars.
void NetcdfHeader::drop_lone_dimensions(Hypercube& cube) {
  for (Array& axis : std::span(cube.arrays).first(cube.dimensions.size())) {
    const Quantity quantity = axis.quantity;
    const bool is_time =
        quantity.storage().type > Type::string && Instant::of(quantity, axis.numbers[0]);
    if (is_time && !first_times_) first_times_ = axis;
    const bool is_in_the_way = is_time
                                   ? axis.numbers != first_times_->numbers ||
                                         essence_of(quantity) != essence_of(first_times_->quantity)
                                   : quantity.standard_name() == "realization";
    if (axis.numbers.size() > 1 || !is_in_the_way) continue;
    axis.quantity = quantity.with({{"axis", ""}});
    const Extent lone{quantity.name(), 1};
    std::erase(cube.dimensions, lone);
    for (Array& array : cube.arrays) {
      Storage storage = array.quantity.storage();
      std::erase(storage.inner, lone);
      if (&array == &axis) storage.link = Link::scalar;
      array.quantity = array.quantity.stored(storage);
    }
  }
}

/// The attributes that state a field's radius, unless that is the usual one. With a grid_mapping,
/// CDO takes coefficients and Gaussian grids for projections, so those get no new one.
Attributes NetcdfHeader::define_sphere(const Label& label, ArrayWriter::Scope& scope) {
  const double usual = Options{}.radius;
  const double radius = label.radius.value_or(usual);
  const Space& space = contents_.spaces[label.space];
  const bool is_equiangular =
      space.points || (space.grid && space.grid->latitude_kind() != Grid::Latitudes::gaussian);
  const bool is_framed = label.frame && !label.frame->dimensions.empty();
  const Array* own = scope.find("", label.quantity.attribute("grid_mapping"));
  const auto name_alone = [&](const Quantity& mapping) -> Attributes {
    ArrayWriter::Scope alone{nullptr, nullptr};
    const Array array{mapping.stored({Link::companion, Type::integer}), {0}};
    return {{"grid_mapping", reference_to(arrays_.define(array, alone), label.quantity.name())}};
  };
  Attributes stated{{kEarthRadius, Attribute::of(std::array{radius})}};
  if (std::optional<Quantity> needed = mapping_needed_by(space)) {
    if (own != nullptr && is_framed && is_mapping_of(own->quantity, space)) {
      needed =
          Quantity(own->quantity.name(), needed->with(own->quantity.attributes()).attributes());
    }
    return name_alone(mapping_radius(*needed).value_or(usual) == radius ? *needed
                                                                        : needed->with(stated));
  }
  if (own != nullptr && !names_healpix(own->quantity)) {
    const bool fits = is_equiangular || is_framed;
    if (fits && mapping_radius(own->quantity).value_or(usual) == radius)
      return {{"grid_mapping", reference_to(arrays_.define(*own, scope), label.quantity.name())}};
    const auto says_more = [](const auto& entry) {
      return !is_among(entry.first, {"grid_mapping_name", "long_name", kEarthRadius});
    };
    if (std::ranges::any_of(own->quantity.attributes(), says_more))
      notes_.insert(std::string(kLeftOut) + "the grid mapping " + own->quantity.name());
  }
  if (radius == usual) return {};
  if (!is_equiangular) return stated;
  stated["grid_mapping_name"] = "latitude_longitude";
  return name_alone({"crs", stated});
}

void NetcdfHeader::define_fields(Hypercube cube) {
  drop_lone_dimensions(cube);
  drop_needless_indices(cube);
  const Label& label = cube.label;
  const std::string path = file_.unique(label.quantity.name());
  ArrayWriter::Scope scope{&cube.arrays, label.source.get()};
  std::vector<int> dimensions;
  for (const Extent& dimension : cube.dimensions)
    dimensions.push_back(arrays_.define(dimension, scope).id);
  std::vector<std::string> coordinates;
  for (const Array& array : cube.arrays) {
    const std::string defined = arrays_.define(without_healpix(array, scope), scope);
    const Link link = array.quantity.storage().link;
    if (link == Link::scalar || link == Link::auxiliary)
      coordinates.push_back(reference_to(defined, path));
  }
  for (const char* name : kHybridArrays) {
    const Array* array = scope.find(group_of(path), name);
    if (array != nullptr && level_of(label).type == "hybrid") arrays_.define(*array, scope);
  }

  const Horizontal& horizontal = horizontal_of(label);
  dimensions.insert(dimensions.end(), horizontal.dimensions.begin(), horizontal.dimensions.end());
  if (horizontal.attributes.contains("coordinates"))
    coordinates.push_back(horizontal.attributes.at("coordinates").text);
  const double fill = fill_for(label);
  const Attributes own =
      label.quantity.with({{"grid_mapping", ""}, {"_FillValue", ""}}).attributes();
  const Quantity quantity = Quantity(path, arrays_.resolve(own, path, scope))
                                .with(horizontal.attributes)
                                .with({{"coordinates", join(coordinates, " ")}})
                                .with(define_sphere(label, scope));
  const Defined defined = file_.define_variable(path, quantity.attributes(),
                                                label.is_single ? NC_FLOAT : NC_DOUBLE, dimensions);
  if (label.may_lack)
    file_.put_attribute(
        defined, "_FillValue",
        Attribute::of(std::array{fill}, label.is_single ? Type::single : Type::real));

  std::vector<std::size_t> shape;
  for (const int id : dimensions)
    call_netcdf(nc_inq_dimlen, defined.group, id, &shape.emplace_back());
  const std::size_t outer_rank = cube.dimensions.size();
  cube.arrays.clear();
  variables_.push_back({std::move(cube), defined, std::move(shape), outer_rank, fill});
  if (deflation_) set_chunks(variables_.back());
}

/// A chunk is a field, or some rings of a large one.
void NetcdfHeader::set_chunks(const Variable& variable) const {
  std::vector<std::size_t> chunk = variable.shape;
  std::fill_n(chunk.begin(), variable.outer_rank, 1);
  std::size_t& rows = chunk[variable.outer_rank];
  const std::size_t row = &rows == &chunk.back() ? 1 : chunk.back();
  rows = ceil_div(rows, ceil_div(rows * row, kNumbersInChunk));
  const Defined& ids = variable.defined;
  call_netcdf(nc_def_var_chunking, ids.group, ids.id, NC_CHUNKED, chunk.data());
  if (deflation_ > 0)
    call_netcdf(nc_def_var_deflate, ids.group, ids.id, NC_SHUFFLE, 1, *deflation_);
}

void NetcdfHeader::carry_others(const Source& source, const std::set<std::string>& with_fields) {
  ArrayWriter::Scope scope{nullptr, &source};
  for (const std::string& name : source.others) {
    if (with_fields.contains(name)) continue;
    if (const Array* array = source.find("", name)) {
      arrays_.define(without_healpix(*array, scope), scope);
    } else {
      notes_.insert(std::string(kLeftOut) + "the variable " + name);
    }
  }
  if (!source.unread.empty()) notes_.insert(std::string(kLeftOut) + source.unread);
}

}  // namespace sagitta::io
