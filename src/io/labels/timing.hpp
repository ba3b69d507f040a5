#pragma once

#include "io/labels/calendar.hpp"
#include "io/labels/label.hpp"

namespace sagitta::io {

/// When a field is, as far as its label says.
struct Timing {
  /// The start of the forecast.
  std::optional<Instant> base;
  std::optional<Instant> valid;
  /// The interval that the field stands for.
  std::optional<std::array<Instant, 2>> span;
  /// What was taken over that interval, as ecCodes' stepType, such as "avg". Empty for an instant.
  std::string statistic;
  /// The label's coordinates that these come from.
  std::vector<const Coordinate*> sources;

  /// In seconds.
  std::optional<double> step() const;
  bool uses(const Coordinate& coordinate) const;
};

Timing timing_of(const Label& label);

/// What cell_methods says of other axes than time and the cell's area, such as "realization: mean".
std::string other_statistics(const Label& label);

/// Whether it takes the forecast step to tell two of these fields apart.
bool forecasts_overlap(const std::vector<Label>& labels);

/// A statistic, by its name in CF's cell_methods, in ecCodes, and its code in GRIB 2's table 4.10.
struct Statistic {
  const char* method;
  const char* step_type;
  Index code;
};

/// Null if GRIB and CF do not both know it.
const Statistic* statistic_named(const std::string& step_type);

}  // namespace sagitta::io
