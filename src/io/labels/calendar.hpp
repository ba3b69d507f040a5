#pragma once

#include "io/labels/quantity.hpp"

namespace sagitta::io {

/// CF's calendars. The standard one is Julian before 15 October 1582.
enum class Calendar { standard, gregorian, julian, days_360, days_365, days_366 };

/// A date and a time of day, as GRIB writes them.
struct DateTime {
  Index date = 19700101;  ///< YYYYMMDD
  Index time = 0;         ///< HHMM
  Index second = 0;

  /// Such as "2020-03-08 12:00", with the seconds unless they are 0.
  std::string text() const;
  /// YYYYMMDDHHMMSS
  Index digits() const { return (date * 10000 + time) * 100 + second; }

  bool operator==(const DateTime&) const = default;
};

/// A time in UTC, in the years 0 to 9999.
struct Instant {
  Calendar calendar;
  Index seconds;  ///< from an origin of the calendar's own

  /// Empty if the calendar has no such date.
  static std::optional<Instant> of(DateTime date_time, Calendar calendar = Calendar::gregorian);
  /// A value of a CF time coordinate. Empty if its units or calendar are not understood.
  static std::optional<Instant> of(const Quantity& axis, double value);

  DateTime date_time() const;
  /// Empty outside the years.
  std::optional<Instant> after(double more_seconds) const;
  double seconds_since_1970() const;

  bool operator==(const Instant&) const = default;
};

}  // namespace sagitta::io
