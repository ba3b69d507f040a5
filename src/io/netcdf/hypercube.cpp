#include "io/netcdf/hypercube.hpp"

#include <algorithm>
#include <bit>

namespace sagitta::io {
namespace {

using Numbers = std::vector<Index>;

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

/// Appends the hypercubes for fields that share a quantity and axes, and all differ in their
/// coordinates. If they would leave gaps in one array, it splits them along the first dimension
/// with several values, and tries again.
void stack_distinct(const std::vector<Label>& labels, const Numbers& fields,
                    std::vector<Hypercube>& cubes) {
  const Label& first = labels[fields.front()];
  Hypercube cube{first.quantity, first.space, {}, {}};
  for (const Index field : fields) cube.places[field] = {};
  std::vector<Numbers> slabs;  // along the first dimension with several values
  double size = 1;
  for (Index k = 0; k < ssize(first.coordinates); ++k) {
    const auto value = [&](Index field) { return labels[field].coordinates[k].value; };
    const auto groups = group_by(fields, [&](Index field) { return bits(value(field)); });
    Dimension dimension{first.coordinates[k].axis, {}};
    for (const Numbers& group : groups) {
      for (const Index field : group) cube.places[field].push_back(dimension.values.size());
      dimension.values.push_back(value(group.front()));
    }
    cube.dimensions.push_back(std::move(dimension));
    if (size == 1) slabs = groups;
    size *= ssize(groups);
  }
  if (size == ssize(fields)) return cubes.push_back(std::move(cube));
  for (const Numbers& slab : slabs) stack_distinct(labels, slab, cubes);
}

}  // namespace

std::vector<Hypercube> stack(const std::vector<Label>& labels) {
  using Description = std::pair<Index, std::vector<Quantity>>;
  using Place = std::vector<std::uint64_t>;
  std::map<Description, std::map<Place, Index>> visits;
  // Fields may repeat their coordinates. The key counts the repeats, so that the k-th occurrences
  // form hypercubes of their own.
  const auto kind_and_visit = [&](Index field) {
    const Label& label = labels[field];
    Description kind{label.space, {label.quantity}};
    Place place;
    for (const auto& [axis, value] : label.coordinates) {
      kind.second.push_back(axis);
      place.push_back(bits(value));
    }
    return std::pair(kind, visits[kind][place]++);
  };

  Numbers all(labels.size());
  for (Index field = 0; field < ssize(all); ++field) all[field] = field;
  std::vector<Hypercube> cubes;
  for (const Numbers& group : group_by(all, kind_and_visit)) stack_distinct(labels, group, cubes);
  return cubes;
}

}  // namespace sagitta::io
