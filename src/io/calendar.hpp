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

/// A CF time coordinate, if the Gregorian calendar has the date.
std::optional<Coordinate> to_coordinate(DateTime date_time);

/// To the nearest minute and in the coordinate's own calendar, if it is a time in UTC.
std::optional<DateTime> to_date_time(const Coordinate& coordinate);

}  // namespace sagitta::io
