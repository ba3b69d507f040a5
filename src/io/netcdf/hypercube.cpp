#include "io/netcdf/hypercube.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "io/points/point_order.hpp"
#include "sagitta/options.hpp"

namespace sagitta::io {
namespace {

using Numbers = std::vector<Index>;
using Bits = std::vector<std::uint64_t>;

/// An array with gaps may be this many times as large as its fields.
constexpr double kMostDilution = 4;

/// A key under which equal coordinates compare equal, even if they are NaN.
std::uint64_t bits(double value) { return std::bit_cast<std::uint64_t>(value); }

/// Gathers the fields with equal keys, in the order of the keys' first appearance.
template <class Key>
std::vector<Numbers> group_by(const Numbers& fields, const Key& key) {
  std::map<decltype(key(0)), std::size_t> group_of;
  std::vector<Numbers> groups;
  for (const Index field : fields) {
    const auto [entry, is_new] = group_of.try_emplace(key(field), groups.size());
    if (is_new) groups.emplace_back();
    groups[entry->second].push_back(field);
  }
  return groups;
}

/// A field's place on a dimension. One without values of its own is known by those along it.
Bits place_on(const Label& label, const Coordinate& dimension) {
  Bits place{bits(dimension.value)};
  if (dimension.axis.storage().link != Link::index) return place;
  for (const Coordinate& other : label.coordinates) {
    const std::vector<std::string>& along = other.axis.storage().along;
    if (along.size() == 1 && along[0] == dimension.axis.name()) place.push_back(bits(other.value));
  }
  return place;
}

/// The attributes of all the fields' quantities.
template <class Pick>
Attributes merged(const Numbers& fields, const Pick& pick) {
  Attributes attributes;
  std::set<Quantity> seen;
  for (const Index field : fields) {
    if (seen.insert(pick(field)).second) merge_attributes(attributes, pick(field).attributes());
  }
  return attributes;
}

/// Files of one time each may give it as a scalar. The first scalar in which the fields differ
/// becomes a dimension, and the others run along it.
void promote_scalars(std::vector<Label>& labels, const Numbers& fields) {
  std::vector<std::string> along;
  const Index count = ssize(labels[fields[0]].coordinates);
  for (Index k = 0; k < count; ++k) {
    const Coordinate first = labels[fields[0]].coordinates[k];
    const auto differs = [&](Index field) {
      return bits(labels[field].coordinates[k].value) != bits(first.value);
    };
    if (first.axis.is_dimension() || !first.axis.storage().along.empty() ||
        std::ranges::none_of(fields, differs))
      continue;
    for (const Index field : fields) {
      std::vector<Coordinate>& coordinates = labels[field].coordinates;
      Storage storage = coordinates[k].axis.storage();
      if (storage.link == Link::scalar) storage.link = along.empty() ? Link::axis : Link::auxiliary;
      storage.along = along;
      coordinates[k].axis = coordinates[k].axis.stored(storage);
      if (along.empty())
        std::rotate(coordinates.begin(), coordinates.begin() + k, coordinates.begin() + k + 1);
    }
    if (along.empty()) along = {first.axis.name()};
  }
}

/// Stacks fields that share a quantity and axes, and all differ in their places.
class Stacker {
 public:
  Stacker(const std::vector<Label>& labels, const Numbers& fields)
      : labels_(labels),
        fields_(fields),
        first_(labels[fields.front()]),
        cube_{first_, {}, {}, {}} {
    for (Index k = 0; k < ssize(first_.coordinates); ++k) {
      if (!first_.coordinates[k].axis.is_dimension()) continue;
      auto groups = group_by(fields, [&](Index field) {
        return place_on(labels[field], labels[field].coordinates[k]);
      });
      // Runs and their steps ascend, so that variables share them whatever the messages' order.
      if (has_runs() && cube_.dimensions.size() < 2) {
        std::ranges::sort(groups, {}, [&](const Numbers& group) {
          return labels[group[0]].coordinates[k].value;
        });
      }
      for (Index i = 0; i < ssize(groups); ++i) {
        for (const Index field : groups[i]) indices_[field].push_back(i);
      }
      cube_.dimensions.push_back({first_.coordinates[k].axis.name(), ssize(groups)});
      if (size_ == 1) slabs_ = groups;
      size_ *= static_cast<double>(groups.size());
    }
  }

  /// If they do not make one array, it splits them along the first dimension with several values,
  /// and tries again.
  void append_to(std::vector<Hypercube>& cubes) {
    if (fits() && gather_arrays()) {
      cube_.label.quantity = {first_.quantity.name(), merged(fields_, [&](Index field) {
                                return labels_[field].quantity;
                              })};
      cube_.label.may_lack = size_ > ssize(fields_);
      for (const Index field : fields_) {
        cube_.places[field] = place_among(field, indices({0, ssize(cube_.dimensions)}));
        cube_.label.may_lack |= labels_[field].may_lack;
        cube_.label.is_single &= labels_[field].is_single;
      }
      return cubes.push_back(std::move(cube_));
    }
    for (const Numbers& slab : slabs_) Stacker(labels_, slab).append_to(cubes);
  }

 private:
  bool has_runs() const {
    const Coordinate* base = first_.find("forecast_reference_time");
    return first_.origin && base != nullptr && base->axis.is_dimension();
  }

  bool fits() const {
    if (size_ == ssize(fields_)) return true;
    const auto is_of_first_array = [&](Index field) {
      return !first_.origin && first_.source && labels_[field].source == first_.source;
    };
    return size_ <= kMostDilution * ssize(fields_) &&
           (has_runs() || std::ranges::all_of(fields_, is_of_first_array));
  }

  Index place_among(Index field, const Numbers& dimensions) {
    Index place = 0;
    for (const Index j : dimensions)
      place = place * cube_.dimensions[j].length + indices_[field][j];
    return place;
  }

  bool gather_arrays() {
    for (const bool dimensions : {true, false}) {
      for (Index k = 0; k < ssize(first_.coordinates); ++k) {
        if (first_.coordinates[k].axis.is_dimension() == dimensions && !gather(k)) return false;
      }
    }
    return true;
  }

  /// Makes an array of the fields' k-th coordinates. Returns false if two disagree on an entry.
  bool gather(Index k) {
    const Quantity& axis = first_.coordinates[k].axis;
    Storage storage{axis.storage().link, axis.storage().type};
    Numbers along;
    Index count = 1;
    for (const std::string& name :
         axis.is_dimension() ? std::vector{axis.name()} : axis.storage().along) {
      along.push_back(std::ranges::find(cube_.dimensions, name, &Extent::name) -
                      cube_.dimensions.begin());
      count *= storage.inner.emplace_back(cube_.dimensions.at(along.back())).length;
    }
    Index width = 1;
    for (const Extent& extent : axis.storage().inner)
      width *= storage.inner.emplace_back(extent).length;

    std::vector<const Coordinate*> entries(count);
    for (const Index field : fields_) {
      const Coordinate& own = labels_[field].coordinates[k];
      const Coordinate*& entry = entries[place_among(field, along)];
      if (entry != nullptr && bits(entry->value) != bits(own.value)) return false;
      entry = &own;
      if (own.axis.storage().type != storage.type) storage.type = Type::real;
    }
    std::vector<double> numbers;
    for (const Coordinate* entry : entries) {
      if (entry == nullptr) {
        numbers.resize(numbers.size() + width, storage.type <= Type::string ? 0 : NAN);
      } else if (entry->row) {
        numbers.insert(numbers.end(), entry->row->begin(), entry->row->end());
      } else {
        numbers.push_back(entry->value);
      }
    }
    // Each file counts from 0.
    if (storage.link == Link::index && ssize(std::set(numbers.begin(), numbers.end())) < count)
      std::iota(numbers.begin(), numbers.end(), 0);
    const Attributes attributes =
        merged(fields_, [&](Index field) { return labels_[field].coordinates[k].axis; });
    cube_.arrays.push_back({{axis.name(), attributes, storage}, std::move(numbers)});
    return true;
  }

  const std::vector<Label>& labels_;
  const Numbers& fields_;
  const Label& first_;
  Hypercube cube_;
  /// Each field's index in each dimension.
  std::map<Index, Numbers> indices_;
  std::vector<Numbers> slabs_;
  double size_ = 1;
};

/// Numbers frames so that those of several files, if they are alike, get one number.
class FrameNumbers {
 public:
  Index of(const Frame* frame) {
    if (frame == nullptr) return -1;
    const auto [entry, is_new] = numbers_.try_emplace(frame, ssize(distinct_));
    if (!is_new) return entry->second;
    const auto same = std::ranges::find_if(distinct_, [&](const Frame* other) {
      return other->dimensions == frame->dimensions && other->order == frame->order;
    });
    entry->second = same - distinct_.begin();
    if (same == distinct_.end()) distinct_.push_back(frame);
    return entry->second;
  }

 private:
  std::map<const Frame*, Index> numbers_;
  std::vector<const Frame*> distinct_;
};

}  // namespace

Index Hypercube::size() const {
  Index size = 1;
  for (const Extent& dimension : dimensions) size *= dimension.length;
  return size;
}

Quantity essence_of(const Quantity& quantity) {
  return remembered(quantity, [&] {
    Attributes attributes = quantity.attributes();
    const bool has_id = attributes.contains("GRIB_paramId");
    std::erase_if(attributes, [&](const auto& entry) {
      return !is_among(entry.first, {"standard_name", "long_name", "units", "calendar", "positive",
                                     "bounds", "formula_terms", "cell_methods", "derived_from",
                                     kWindFactor, "GRIB_paramId", "GRIB_typeOfLevel",
                                     "GRIB_stepType", "GRIB_pv", "GRIB_centre"}) &&
             (has_id || !is_among(entry.first, {"code", "table", "param"}));
    });
    Storage storage = quantity.storage();
    if (storage.type > Type::string) storage.type = Type::real;
    return Quantity(quantity.name(), attributes, storage);
  });
}

void merge_attributes(Attributes& attributes, const Attributes& more) {
  for (const auto& [key, value] : more) {
    Attribute& known = attributes.try_emplace(key, value).first->second;
    if (key == "_FillValue" ||
        ('\n' + known.text + '\n').find('\n' + value.text + '\n') != std::string::npos)
      continue;
    known = {known.text + '\n' + value.text};
  }
}

std::vector<Hypercube> stack(std::vector<Label> labels) {
  FrameNumbers frames;
  const auto kind = [&](Index field) {
    const Label& label = labels[field];
    std::vector quantities{essence_of(label.quantity)};
    for (const Coordinate& coordinate : label.coordinates)
      quantities.push_back(essence_of(coordinate.axis));
    return std::tuple(label.space, frames.of(label.frame.get()),
                      label.radius.value_or(Options{}.radius), quantities);
  };
  std::vector<Hypercube> cubes;
  for (const Numbers& alike : group_by(indices({0, ssize(labels)}), kind)) {
    promote_scalars(labels, alike);
    // Fields may repeat their places. The k-th occurrences form hypercubes of their own.
    std::map<Bits, Index> visits;
    const auto visit = [&](Index field) {
      Bits place;
      for (const Coordinate& coordinate : labels[field].coordinates) {
        if (coordinate.axis.is_dimension())
          std::ranges::copy(place_on(labels[field], coordinate), std::back_inserter(place));
      }
      return visits[place]++;
    };
    for (const Numbers& distinct : group_by(alike, visit))
      Stacker(labels, distinct).append_to(cubes);
  }
  return cubes;
}

}  // namespace sagitta::io
