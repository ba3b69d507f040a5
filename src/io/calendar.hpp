#pragma once

#include <optional>

#include "io/contents.hpp"

namespace sagitta::io {

/// A moment in the Gregorian calendar, as GRIB writes it.
struct Moment {
  Index date = 19700101;  ///< YYYYMMDD
  Index time = 0;         ///< HHMM

  bool operator==(const Moment&) const = default;
};

/// A CF time coordinate, if the date exists.
std::optional<Coordinate> to_coordinate(Moment moment);

/// To the nearest minute, if the coordinate is a time in UTC and in the Gregorian calendar.
std::optional<Moment> to_moment(const Coordinate& coordinate);

}  // namespace sagitta::io
