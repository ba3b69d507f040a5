#pragma once

#include "io/contents.hpp"

namespace sagitta::io {

/// The numbers from `least` to `most`, which are equal for a single one.
struct Interval {
  double least = 0;
  double most = 0;
  /// Empty for those of the coordinate, or for hPa on pressure levels.
  std::string units = {};
  /// As the user gave it.
  std::string typed = {};
};

/// A field must match an entry of each list that has any.
struct Selection {
  std::vector<std::string> level_types = {};
  std::vector<Interval> levels = {};
  /// As DateTime::digits.
  std::vector<Interval> times = {};
  std::vector<Interval> base_times = {};
  std::vector<Interval> steps = {};  ///< in hours
  std::vector<Interval> members = {};
  /// Among the fields that match all else, counted from 1.
  std::vector<Interval> numbers = {};
};

/// 0 if a typed name is not that of the field. More, the better it agrees in letter case and group.
int likeness(const std::string& typed, const std::string& name);

/// The fields that have one of these names, or all if there is none. `known` is for the error, if a
/// name matches no field.
std::vector<Index> select_names(const std::vector<Label>& labels,
                                const std::vector<std::string>& names,
                                const std::vector<std::string>& known);

/// Those of `fields` that match. Throws if an entry matches none, and says what there is.
std::vector<Index> select(const std::vector<Label>& labels, std::vector<Index> fields,
                          const Selection& selection);

}  // namespace sagitta::io
