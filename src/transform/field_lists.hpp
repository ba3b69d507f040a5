#pragma once

#include <vector>

#include "plan/field_split.hpp"
#include "transform/arrays.hpp"

namespace sagitta {

/// One field of a call, as an array of its own. It has no fields if its group lacks the array.
template <class Real>
struct Field : Array<Real> {
  /// How many fields before it in its list exist.
  Index before = 0;

  bool exists() const { return this->fields() != 0; }
};

/// One array of all groups, with an entry for each field of its kind. It is empty if no group has
/// the array.
template <class Real>
using FieldList = std::span<const Field<Real>>;

/// The field, or null if it does not exist.
template <class Real>
const Field<Real>* find_field(FieldList<Real> list, Index field) {
  return list.empty() || !list[field].exists() ? nullptr : &list[field];
}

/// One side of a call or of a batch, by ArrayId. The stages see no groups, but only these.
template <class Real>
struct FieldLists {
  /// The empty list for kNoArray.
  FieldList<Real> operator[](int id) const { return by_id[id + 1]; }

  FieldLists slice(const FieldRanges& of_kinds) const {
    FieldLists some;
    for (int id = 0; id < kArrayIds; ++id) {
      const Range fields = of_kinds[kArrays[id].kind];
      if (!(*this)[id].empty())
        some.by_id[id + 1] = (*this)[id].subspan(fields.begin, fields.size());
    }
    return some;
  }

  /// Of one list: the fields that exist.
  Index count(int id) const {
    const FieldList<Real> list = (*this)[id];
    return list.empty() ? 0 : list.back().before + list.back().exists() - list.front().before;
  }
  /// Of all lists: the fields that exist, with a complex one as two.
  Index rows() const {
    Index sum = 0;
    for (int id = 0; id < kArrayIds; ++id) sum += count(id) * parts(id);
    return sum;
  }
  Index parts(int id) const {
    const auto one = std::ranges::find_if((*this)[id], &Field<Real>::exists);
    return one == (*this)[id].end() ? 0 : one->parts();
  }

  std::array<FieldList<Real>, kArrayIds + 1> by_id{};
};

/// Holds the lists of one side. It keeps its memory from call to call.
template <class Real>
class FieldTable {
 public:
  void clear() {
    for (std::vector<Field<Real>>& list : lists_) list.clear();
  }
  void reserve(Index fields) {
    for (int id = 0; id < kArrayIds; ++id) {
      if (kArrays[id].content == ArrayRole::coefficients) lists_[id].reserve(fields);
    }
  }

  /// Sets one entry of a list that has this many.
  void set(int id, Index entries, Index entry, const Array<Real>& field) {
    lists_[id].resize(entries);
    lists_[id][entry] = {field};
  }
  /// Makes a list of just this array's fields.
  void assign(int id, const Array<Real>& array) {
    lists_[id].clear();
    for (Index f = 0; f < array.fields(); ++f) set(id, array.fields(), f, array.field(f));
  }

  /// They last until the table changes.
  FieldLists<Real> lists() {
    FieldLists<Real> all;
    for (int id = 0; id < kArrayIds; ++id) {
      Index before = 0;
      for (Field<Real>& field : lists_[id]) {
        field.before = before;
        before += field.exists();
      }
      all.by_id[id + 1] = lists_[id];
    }
    return all;
  }

 private:
  std::array<std::vector<Field<Real>>, kArrayIds> lists_;
};

}  // namespace sagitta
