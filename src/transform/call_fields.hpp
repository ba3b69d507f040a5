#pragma once

#include <vector>

#include "transform/field_lists.hpp"
#include "transform/local_part.hpp"

namespace sagitta {

/// What a call is, beside its arrays.
struct CallKind {
  Call call;
  Map map;
  bool has_hook = false;
  /// Whether the spectral outputs keep what they hold.
  bool adds = false;
};

/// Checks a call's groups, and joins their arrays in one list each.
///
/// The fields of each kind are numbered by their owner, so that a field set has a range of them.
/// Within a set, groups that need more families come first, so that each family has a range too.
template <class Real>
class CallFields {
 public:
  /// Where this rank's fields of a group start among those of its set, and their series.
  struct Place {
    std::array<Index, kFieldKinds> first{};
    SeriesCounts series;
  };

  /// `own` must outlive it.
  explicit CallFields(const LocalPart& own) : own_(&own) {}

  /// Collective. Throws on all ranks unless the arrays fit each rank and each other, and all ranks
  /// make the same call. It allocates only for a call that is larger than any before.
  void assign(const CallKind& kind, const ArrayGroups<Real>& groups);

  const FieldLists<const Real>& in() const { return in_; }
  const FieldLists<Real>& out() const { return out_; }
  std::span<const FieldShare> sets() const { return sets_; }
  /// By group. They hold unless the fields are copied into field sets.
  std::span<const Place> places() const { return places_; }

 private:
  /// A group's fields of each kind, and which of the families they need.
  struct Shape {
    std::array<Index, kFieldKinds> fields{};
    Index present = 0;  ///< a bit for each array that all ranks have
    std::array<bool, kFamilies.size()> needs{};

    bool has(int id) const { return id != kNoArray && (present >> id & 1) == 1; }
  };

  Shape shape_of(const ArrayGroup<Real>& group) const;
  void check(const ArrayGroup<Real>& group, Map map) const;
  /// Counts the fields of each owner, and sets `next_` to the first of them.
  void count(const ArrayGroups<Real>& groups);
  void list(const ArrayGroups<Real>& groups);
  /// The group's part of the lists of one kind.
  void list(const ArrayGroup<Real>& group, const Shape& shape, int kind, Place& place);

  const LocalPart* own_;
  FieldTable<const Real> inputs_;
  FieldTable<Real> outputs_;
  FieldLists<const Real> in_;
  FieldLists<Real> out_;
  std::vector<FieldShare> sets_;
  std::vector<Place> places_;
  std::array<Index, kFieldKinds> all_{};
  std::vector<std::array<Index, kFieldKinds>> next_;  // the number for each owner's next field
};

}  // namespace sagitta
