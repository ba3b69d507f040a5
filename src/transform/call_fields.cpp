#include "transform/call_fields.hpp"

#include <utility>

#include "support/memory.hpp"
#include "support/views.hpp"
#include "transform/owners.hpp"

namespace sagitta {
namespace {

bool is_spectral(int id) { return kArrays[id].content == ArrayRole::coefficients; }

}  // namespace

template <class Real>
void CallFields<Real>::assign(const CallKind& kind, const ArrayGroups<Real>& groups) {
  Hash hash;
  for (Index g = 0; g < groups.size; ++g) {
    const ArrayGroup<Real> group = groups.at(g);
    const Shape shape = shape_of(group);
    hash.add(shape.present).add_all(shape.fields).add_all(group.owners);
  }
  const std::array<Index, 4> numbers{static_cast<Index>(kind.map), kind.has_hook, kind.adds,
                                     hash.value()};
  own_->begin(kind.call, numbers, [&] {
    for (Index g = 0; g < groups.size; ++g) {
      try {
        check(groups.at(g), kind.map);
      } catch (const Error& error) {
        if (groups.size == 1) throw;
        throw Error("in group " + std::to_string(g) + ", " + error.what());
      }
    }
    const std::string& too_coarse = own_->geometry().analysis_error;
    if (kind.map == Map::analysis && !too_coarse.empty()) throw Error(too_coarse);
    if (kind.has_hook && own_->choices().copies_spectra()) {
      throw Error("a hook needs a plan with one field set, or with spread fields");
    }
    count(groups);
    list(groups);
  });
}

// With spread fields, ranks differ in their spectral arrays, and those on the grid give the shape.
template <class Real>
auto CallFields<Real>::shape_of(const ArrayGroup<Real>& group) const -> Shape {
  Shape shape;
  for (int id = 0; id < kArrayIds; ++id) {
    const Index fields = group[id].fields();
    const bool is_spread = own_->choices().spread_sets() > 1;
    if (fields == 0 || (is_spread && is_spectral(id))) continue;
    shape.present |= Index{1} << id;
    Index& of_kind = shape.fields[kArrays[id].kind];
    if (of_kind == 0 && (is_spread || is_spectral(id))) of_kind = fields;
  }
  // A family takes part if the group has any array that it gives.
  const Geometry& geometry = own_->geometry();
  for (const Family& family : geometry.families) {
    shape.needs[family.number] = std::ranges::any_of(family.components, [&](const Component& one) {
      return shape.has(one.plain) || shape.has(one.east) ||
             (geometry.has_poles && shape.has(one.pole_east));
    });
  }
  return shape;
}

template <class Real>
void CallFields<Real>::check(const ArrayGroup<Real>& group, Map map) const {
  const Shape shape = shape_of(group);
  const Owners owners(*own_, group.owners);
  for (int kind = 0; kind < kFieldKinds; ++kind) {
    const Index fields = shape.fields[kind];
    if (fields > 0) owners.check(fields);
    const Index held = fields > 0 ? owners.held(fields) : fields;
    bool has_spectral = false;
    bool has_any = false;
    bool lacks_values = false;
    for (int id = 0; id < kArrayIds; ++id) {
      const ArrayRole& role = kArrays[id];
      if (role.kind != kind) continue;
      lacks_values |= role.content == ArrayRole::values && !shape.has(id);
      if (group[id].fields() == 0) continue;
      (is_spectral(id) ? has_spectral : has_any) = true;
      if (is_spectral(id) && fields == 0) throw Error(kLacksGridArrays[kind]);
      check_shape(role.name, group[id].real, is_spectral(id) ? held : fields,
                  is_spectral(id) ? own_->spectral_size() : own_->values_size());
      if (role.content == ArrayRole::derivatives && map == Map::analysis) {
        throw Error("analysis and its adjoint take no derivatives");
      }
    }
    if (fields > 0 && (map == Map::analysis ? lacks_values : !has_any)) {
      throw Error(kLacksGridArrays[kind]);
    }
    if (held > 0 && !has_spectral) {
      throw Error("rank " + std::to_string(own_->comm().rank()) + " owns " + std::to_string(held) +
                  " fields, but has no spectral array for them");
    }
  }
}

template <class Real>
void CallFields<Real>::count(const ArrayGroups<Real>& groups) {
  const int owners = own_->choices().spread_sets();
  sets_.assign(own_->choices().options.field_sets, {});
  next_.assign(owners, {});
  for (Index g = 0; g < groups.size; ++g) {
    const ArrayGroup<Real> group = groups.at(g);
    const Shape shape = shape_of(group);
    for (int kind = 0; kind < kFieldKinds; ++kind) {
      if (shape.fields[kind] == 0) continue;
      if (group.owners.empty()) next_[0][kind] += shape.fields[kind];
      for (const int owner : group.owners) ++next_[owner][kind];
    }
  }
  all_ = {};
  for (int set = 0; set < owners; ++set) {
    for (int kind = 0; kind < kFieldKinds; ++kind) {
      sets_[set].fields[kind] = {all_[kind], all_[kind] + next_[set][kind]};
      next_[set][kind] = std::exchange(all_[kind], sets_[set].fields[kind].end);
    }
  }
  // Every call has a list on each side. Asking for the node's memory takes too long for small ones.
  const double bytes = 2.0 * sizeof(Field<Real>) * (1.0 * all_[kScalarField] + all_[kWindField]);
  if (bytes > 1e8 && bytes > memory_limit()) {
    throw Error("listing the call's fields needs " + format_bytes(bytes) + " of memory");
  }
}

template <class Real>
void CallFields<Real>::list(const ArrayGroups<Real>& groups) {
  inputs_.clear();
  outputs_.clear();
  places_.assign(groups.size, {});
  // Each group has its turn with the last family that it needs.
  for (Index number = ssize(kFamilies) - 1; number >= 0; --number) {
    const Family& family = kFamilies[number];
    for (Index g = 0; g < groups.size; ++g) {
      const ArrayGroup<Real> group = groups.at(g);
      const Shape shape = shape_of(group);
      const bool needs_later = std::ranges::any_of(
          std::span(kFamilies).subspan(family.number + 1), [&](const Family& later) {
            return later.kind == family.kind && shape.needs[later.number];
          });
      if (shape.needs[family.number] && !needs_later) list(group, shape, family.kind, places_[g]);
    }
  }
  // Later families add to what the first has written, so that one takes all fields or none.
  for (FieldShare& set : sets_) {
    Index& series = set.series.counts.front();
    if (series > 0) series = set.fields[kFamilies.front().kind].size();
  }
  in_ = inputs_.lists();
  out_ = outputs_.lists();
  if (own_->choices().copies_spectra()) deal_fields(FieldShare(sets_.front()), sets_);
}

template <class Real>
void CallFields<Real>::list(const ArrayGroup<Real>& group, const Shape& shape, int kind,
                            Place& place) {
  const Owners owners(*own_, group.owners);
  place.first[kind] = next_[owners.own_set()][kind] - sets_[owners.own_set()].fields[kind].begin;
  Index held = 0;
  for (Index f = 0; f < shape.fields[kind]; ++f) {
    FieldShare& set = sets_[owners.of(f)];
    const Index number = next_[owners.of(f)][kind]++;
    for (int id = 0; id < kArrayIds; ++id) {
      if (kArrays[id].kind != kind || (is_spectral(id) && !owners.holds(f))) continue;
      const Index own = is_spectral(id) ? held : f;
      if (group.in[id].fields() != 0) inputs_.set(id, all_[kind], number, group.in[id].field(own));
      if (group.out[id].fields() != 0)
        outputs_.set(id, all_[kind], number, group.out[id].field(own));
    }
    held += owners.holds(f);
    // A family takes all of the set's fields up to the last one that needs it.
    for (const Family& family : kFamilies) {
      if (family.kind != kind || !shape.needs[family.number]) continue;
      set.series.counts[family.number] =
          (number + 1 - set.fields[kind].begin) * family.series_per_field();
      place.series.counts[family.number] = held * family.series_per_field();
    }
  }
}

template class CallFields<double>;
template class CallFields<float>;

}  // namespace sagitta
