#include "io/netcdf/healpix_cells.hpp"

#include "io/netcdf/values.hpp"
#include "io/text.hpp"

namespace sagitta::io {
namespace {

std::map<std::string, std::string> attribute_texts(const Quantity& quantity) {
  std::map<std::string, std::string> texts;
  for (const auto& [key, value] : quantity.attributes()) texts[key] = value.text;
  return texts;
}

bool has_name_of_cells(const Extent& dimension) {
  return is_among(lowercase(base_name(dimension.name)),
                  {"cell", "cells", "ncells", "cell_ids", "value", "values", "pix", "npix", "pixel",
                   "pixels", "healpix_index"});
}

}  // namespace

bool names_healpix(const Quantity& quantity) {
  return remembered(quantity,
                    [&] { return HealpixMapping::is_named_by(attribute_texts(quantity)); });
}

bool is_mapping_of(const Quantity& quantity, const Space& space) {
  const std::optional<HealpixMapping> said = HealpixMapping::of(attribute_texts(quantity));
  const Index nside = healpix_nside(space.size());
  return said && space.is_healpix() && said->nside.value_or(nside) == nside &&
         said->is_nested.value_or(space.grid->is_nested()) == space.grid->is_nested();
}

HealpixCells::HealpixCells(const NetcdfFile& file, std::optional<Grid> named)
    : file_(file), named_(std::move(named)) {
  for (const NetcdfVariable& variable : file.variables()) {
    for (const int id : variable.dimensions) has_cells_ |= may_be_cells(id);
    const std::string name = base_name(variable.path());
    if (names_healpix(variable.quantity) && size_of(file, variable) <= 1) {
      mappings_.push_back(&variable);
    } else if (variable.dimensions.size() == 1 && variable.is_numeric() &&
               (variable.text("standard_name") == "healpix_index" || name == "healpix_index" ||
                (names_healpix(variable.quantity) &&
                 (name == "cell_ids" ||
                  variable.path() == file.dimension(variable.dimensions[0]).name)))) {
      indices_.push_back(&variable);
    }
  }
}

bool HealpixCells::describes_grid(const NetcdfVariable& variable) const {
  if (std::ranges::count(mappings_, &variable) + std::ranges::count(indices_, &variable) > 0)
    return true;
  return (named_ || !mappings_.empty()) && variable.dimensions.size() == 1 &&
         may_be_cells(variable.dimensions[0]) && indices_along(variable.dimensions[0]) == &variable;
}

bool HealpixCells::may_be_cells(int dimension) const {
  const Extent& extent = file_.dimension(dimension);
  return has_name_of_cells(extent) && healpix_nside(extent.length) > 0;
}

const NetcdfVariable* HealpixCells::indices_along(int dimension) const {
  for (const NetcdfVariable* indices : indices_) {
    if (indices->dimensions[0] == dimension) return indices;
  }
  const std::string& name = file_.dimension(dimension).name;
  for (const NetcdfVariable* other :
       {file_.find(group_of(name), "cell_ids"), file_.find("", name)}) {
    if (other != nullptr && other->is_numeric() && other->dimensions == std::vector{dimension})
      return other;
  }
  return nullptr;
}

const NetcdfVariable* HealpixCells::lone_mapping(const NetcdfVariable& variable) const {
  const auto is_cells = [&](int id) { return may_be_cells(id); };
  return mappings_.size() == 1 && std::ranges::any_of(variable.dimensions, is_cells) ? mappings_[0]
                                                                                     : nullptr;
}

std::optional<Index> HealpixCells::cells_of(const NetcdfVariable& variable,
                                            const NetcdfVariable* mapping) const {
  const bool is_stated =
      names_healpix(variable.quantity) || (mapping != nullptr && names_healpix(mapping->quantity));
  if (!is_stated && indices_.empty() && !named_) return {};
  const Index last = ssize(variable.dimensions) - 1;
  std::optional<Index> best;
  int most = 0;
  for (Index k = last; k >= 0; --k) {
    const int id = variable.dimensions[k];
    const Extent& extent = file_.dimension(id);
    int sureness = 0;
    if (is_stated && has_name_of_cells(extent)) sureness = 3;
    // Beside such cells, it is a mean that has kept its attributes.
    if (is_stated && !has_cells_ && sureness == 0)
      sureness = healpix_nside(extent.length) > 0 ? 2 : 1;
    if (named_ && extent.length == named_->points() &&
        (has_name_of_cells(extent) || (k == last && file_.find("", extent.name) == nullptr)))
      sureness = 3;
    if (std::ranges::count(indices_, indices_along(id)) > 0) sureness = 4;
    if (sureness > most) best = k;
    most = std::max(most, sureness);
  }
  return best;
}

PointOrder HealpixCells::order_of(const NetcdfVariable& variable, const NetcdfVariable* mapping,
                                  std::vector<double> latitudes,
                                  std::vector<double> longitudes) const {
  const int dimension = variable.dimensions[*cells_of(variable, mapping)];
  const Index cells = file_.dimension(dimension).length;
  const NetcdfVariable* indices = indices_along(dimension);
  HealpixMapping said;
  for (const NetcdfVariable* source : {&variable, mapping, indices}) {
    if (source == nullptr) continue;
    if (const auto part = HealpixMapping::of(attribute_texts(source->quantity))) said.add(*part);
  }
  if (named_ && !said.is_nested && latitudes.empty()) said.is_nested = named_->is_nested();
  const std::string flag = "--grid H" + std::to_string(healpix_nside(cells));
  const std::string advice = "; give " + flag + " for ring order or " + flag +
                             " --nested, and to regrid or derive --input-grid in its place";

  // The size comes first, and the angles only mean something in the order of the indices.
  const Grid any_order = HealpixMapping{said.nside, false}.grid(cells);
  std::vector<double> numbers;
  if (indices != nullptr) numbers = read_array(file_, *indices).numbers;
  // A plain coordinate may count from 1, or be rounded to floats. In order, it says nothing.
  if (std::ranges::count(indices_, indices) == 0 && std::ranges::is_sorted(numbers))
    numbers.clear();
  const PointOrder stored = PointOrder::numbered(Space::of(any_order), numbers);
  for (std::vector<double>* angles : {&latitudes, &longitudes}) {
    if (angles->empty() || stored.is_plain()) continue;
    stored.load(*angles, [&](std::span<double> out) { std::ranges::copy(*angles, out.begin()); });
  }
  return PointOrder::numbered(Space::of(said.grid(cells, latitudes, longitudes, advice)), numbers);
}

}  // namespace sagitta::io
