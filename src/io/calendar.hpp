#pragma once

#include <optional>

#include "io/contents.hpp"

namespace sagitta::io {

/// A date and a time of day, as GRIB writes them.
struct DateTime {
  Index date = 19700101;  ///< YYYYMMDD
  Index time = 0;         ///< HHMM

  /// Such as "2020-03-08 12:00".
  std::string text() const;

  bool operator==(const DateTime&) const = default;
};

/// The same instant as a CF time coordinate. Empty if the Gregorian calendar has no such date.
std::optional<Coordinate> to_coordinate(DateTime date_time);

/// The date and time of a CF time coordinate, in its own calendar and to the nearest minute. Empty
/// unless the coordinate is a time in UTC.
std::optional<DateTime> to_date_time(const Coordinate& coordinate);

}  // namespace sagitta::io
