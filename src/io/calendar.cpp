#include "io/calendar.hpp"

#include <chrono>
#include <cmath>
#include <iomanip>
#include <regex>
#include <sstream>

namespace sagitta::io {
namespace {

constexpr Index kMinutesADay = 1440;
constexpr Index kLastYear = 9999;

/// CF's calendars. The standard one is Julian before 15 October 1582.
enum class Calendar { standard, gregorian, julian, days_360, days_365, days_366 };

const std::map<std::string, Calendar> kCalendars{
    {"", Calendar::standard},          {"standard", Calendar::standard},
    {"gregorian", Calendar::standard}, {"proleptic_gregorian", Calendar::gregorian},
    {"julian", Calendar::julian},      {"360_day", Calendar::days_360},
    {"365_day", Calendar::days_365},   {"noleap", Calendar::days_365},
    {"366_day", Calendar::days_366},   {"all_leap", Calendar::days_366}};

/// Counts the days from an arbitrary origin to `date`, which is YYYYMMDD. Years start in March
/// here, so that a leap day comes last.
Index day_number(Calendar calendar, Index date) {
  const Index month = (date / 100 % 100 + 9) % 12;
  const Index year = date / 10000 + 400 - month / 10;
  if (calendar == Calendar::days_360) return 360 * year + 30 * month + date % 100;
  const Index plain = 365 * year + (153 * month + 2) / 5 + date % 100;
  if (calendar == Calendar::days_365) return plain;
  if (calendar == Calendar::days_366) return plain + year;
  if (calendar == Calendar::julian || (calendar == Calendar::standard && date < 15821015))
    return plain + year / 4 - 5;
  return plain + year / 4 - year / 100 + year / 400;
}

/// The inverse of `day_number`: the latest date, as YYYYMMDD, whose number is at most `day`.
Index date_of(Calendar calendar, Index day) {
  Index date = 101;
  for (const Index step : {10'000'000, 1'000'000, 100'000, 10'000}) {
    while (day_number(calendar, date + step) <= day) date += step;
  }
  while (date % 10000 < 1200 && day_number(calendar, date + 100) <= day) date += 100;
  for (date += 30; day_number(calendar, date) > day;) --date;
  return date;
}

DateTime date_time_at(Index date, Index minutes) {
  return {date, minutes / 60 * 100 + minutes % 60};
}

}  // namespace

std::string DateTime::text() const {
  std::ostringstream out;
  out << std::setfill('0') << std::setw(4) << date / 10000 << '-' << std::setw(2)
      << date / 100 % 100 << '-' << std::setw(2) << date % 100 << ' ' << std::setw(2) << time / 100
      << ':' << std::setw(2) << time % 100;
  return out.str();
}

std::optional<Coordinate> to_coordinate(DateTime date_time) {
  const auto [date, time] = date_time;
  if (date < 0 || date / 10000 > kLastYear) return std::nullopt;
  if (!(std::chrono::year(date / 10000) / (date / 100 % 100) / (date % 100)).ok())
    return std::nullopt;
  const Index days =
      day_number(Calendar::gregorian, date) - day_number(Calendar::gregorian, 19700101);
  const Index minutes = days * kMinutesADay + time / 100 * 60 + time % 100;
  return Coordinate{{"time",
                     {{"standard_name", "time"},
                      {"units", "seconds since 1970-01-01 00:00:00"},
                      {"calendar", "proleptic_gregorian"},
                      {"axis", "T"}}},
                    60.0 * minutes};
}

std::optional<DateTime> to_date_time(const Coordinate& coordinate) {
  static const std::regex form(
      R"((second|minute|hour|day)s? since (\d{1,4})-(0?[1-9]|1[0-2])-(\d\d?))"
      R"((?:[ t](\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.0*)?)?)?)? ?(?:z|utc|\+?0?0:?00)?)");
  static const std::map<std::string, double> unit_minutes{
      {"second", 1.0 / 60}, {"minute", 1}, {"hour", 60}, {"day", kMinutesADay}};

  const std::string units = lowercase(coordinate.axis.attribute("units").substr(0, 100));
  const double value = coordinate.value;
  if (units == "day as %y%m%d.%f" && value > 0 && value < 1e8) {  // CDO's absolute times
    const Index minutes = std::llround(value * kMinutesADay);
    return date_time_at(minutes / kMinutesADay, minutes % kMinutesADay);
  }
  const auto found = kCalendars.find(lowercase(coordinate.axis.attribute("calendar")));
  std::smatch parts;
  if (found == kCalendars.end() || !std::regex_match(units, parts, form)) return std::nullopt;
  const Calendar calendar = found->second;
  const auto part = [&](int i) { return parts[i].matched ? std::stoi(parts[i]) : 0; };

  const double minutes =
      std::round(kMinutesADay * day_number(calendar, 10000 * part(2) + 100 * part(3) + part(4)) +
                 60 * part(5) + part(6) + part(7) / 60.0 + value * unit_minutes.at(parts[1]));
  if (!(minutes >= kMinutesADay * day_number(calendar, 101) &&
        minutes < kMinutesADay * day_number(calendar, 10000 * kLastYear + 101))) {
    return std::nullopt;
  }
  const auto whole = static_cast<Index>(minutes);
  return date_time_at(date_of(calendar, whole / kMinutesADay), whole % kMinutesADay);
}

}  // namespace sagitta::io
