#include "io/labels/calendar.hpp"

#include <cmath>
#include <iomanip>
#include <regex>
#include <sstream>

#include "io/labels/units.hpp"
#include "io/text.hpp"

namespace sagitta::io {
namespace {

constexpr Index kSecondsADay = 86400;
constexpr Index kLastYear = 9999;

const std::map<std::string, Calendar> kCalendars{
    {"", Calendar::standard},          {"standard", Calendar::standard},
    {"gregorian", Calendar::standard}, {"proleptic_gregorian", Calendar::gregorian},
    {"julian", Calendar::julian},      {"360_day", Calendar::days_360},
    {"360", Calendar::days_360},       {"365_day", Calendar::days_365},
    {"noleap", Calendar::days_365},    {"no_leap", Calendar::days_365},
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

/// What the units of a time coordinate say.
struct Clock {
  Instant origin;  ///< in the units' time zone
  double zone;     ///< seconds east of Greenwich
  double seconds;  ///< in one unit, or 0 if it counts months
  double months;
};

std::optional<Clock> read_clock(const std::string& units, Calendar calendar) {
  static const std::regex form(
      R"((\w+) (?:since|after|from|ref) (?:(\d{4})(\d\d)(\d\d)|(\d{1,4})(?:-(\d\d?)(?:-(\d\d?))?)?))"
      R"((?:[ t_](\d\d?)(?::?(\d\d?)(?::?(\d\d?(?:\.\d*)?))?)?)?)"
      R"( ?(?:z|utc|gmt)? ?(?:([-+ ]?)(\d\d?)(?::?(\d\d))?)?)");
  std::smatch parts;
  if (!std::regex_match(units, parts, form)) return {};
  const auto part = [&](int i, double absent = 0) {
    return parts[i].matched ? std::stod(parts[i]) : absent;
  };
  const int year = parts[2].matched ? 2 : 5;
  const auto midnight = Instant::of(
      {std::llround(10000 * part(year) + 100 * part(year + 1, 1) + part(year + 2, 1))}, calendar);
  const auto origin =
      midnight ? midnight->after(3600 * part(8) + 60 * part(9) + part(10)) : midnight;
  if (!origin) return {};
  const double zone = (parts[11] == "-" ? -60 : 60) * (60 * part(12) + part(13));

  // To UDUNITS a month is a twelfth of the tropical year, which no file means.
  const std::string unit = parts[1];
  if (is_among(unit, {"month", "months", "mon"})) return Clock{*origin, zone, 0, 1};
  if (is_among(unit, {"year", "years", "yr", "yrs"})) return Clock{*origin, zone, 0, 12};
  const std::optional<Linear> length = conversion(unit, "s");
  if (!length) return {};
  return Clock{*origin, zone, length->scale, 0};
}

/// A fraction is of the month that it falls in.
double seconds_in_months(const Instant& start, double months) {
  const Index date = start.date_time().date;
  const auto days_to = [&](double whole) {
    const Index month = date / 10000 * 12 + date / 100 % 100 - 1 + std::llround(whole);
    const auto first_of = [&](Index m) {
      return day_number(start.calendar, m / 12 * 10000 + (m % 12 + 1) * 100 + 1);
    };
    const Index day = std::min(first_of(month) + date % 100, first_of(month + 1)) - 1;
    return static_cast<double>(day - day_number(start.calendar, date));
  };
  const double whole = std::floor(months);
  const Index year = date / 10000;
  if (!(-whole <= 12.0 * year && whole < 12 * kLastYear)) return HUGE_VAL;
  return kSecondsADay * std::lerp(days_to(whole), days_to(whole + 1), months - whole);
}

}  // namespace

std::string DateTime::text() const {
  std::ostringstream out;
  out << std::setfill('0') << std::setw(4) << date / 10000 << '-' << std::setw(2)
      << date / 100 % 100 << '-' << std::setw(2) << date % 100 << ' ' << std::setw(2) << time / 100
      << ':' << std::setw(2) << time % 100;
  if (second != 0) out << ':' << std::setw(2) << second;
  return out.str();
}

std::optional<Instant> Instant::of(DateTime date_time, Calendar calendar) {
  const auto [date, time, second] = date_time;
  if (date < 0 || date / 10000 > kLastYear) return {};
  const Index day = day_number(calendar, date);
  if (date_of(calendar, day) != date) return {};
  const Index minutes = time / 100 * 60 + time % 100;
  return Instant{calendar, day * kSecondsADay}.after(60 * minutes + second);
}

std::optional<Instant> Instant::of(const Quantity& axis, double value) {
  const auto calendar = kCalendars.find(lowercase(axis.attribute("calendar")));
  if (calendar == kCalendars.end()) return {};
  if (axis.attribute("units") == "day as %Y%m%d.%f") {  // CDO's absolute times
    const auto day =
        value > 0 && value < 1e8 ? of({static_cast<Index>(value)}, calendar->second) : std::nullopt;
    return day ? day->after(kSecondsADay * (value - std::floor(value))) : day;
  }
  const std::optional<Clock>& clock = remembered(axis, [&] {
    const std::string units = lowercase(axis.attribute("units").substr(0, 100));
    return read_clock(join(words_of(units), " "), calendar->second);
  });
  if (!clock) return {};
  double seconds = clock->months > 0 ? seconds_in_months(clock->origin, clock->months * value)
                                     : clock->seconds * value;
  // A float cannot resolve the seconds of a day far from the origin.
  if (axis.storage().type == Type::single && std::abs(seconds) > 0x1p24)
    seconds = 60 * std::round(seconds / 60);
  return clock->origin.after(seconds - clock->zone);
}

DateTime Instant::date_time() const {
  const Index rest = seconds % kSecondsADay;
  return {date_of(calendar, seconds / kSecondsADay), rest / 3600 * 100 + rest / 60 % 60, rest % 60};
}

std::optional<Instant> Instant::after(double more_seconds) const {
  const double sum = std::round(seconds + more_seconds);
  if (!(sum >= kSecondsADay * day_number(calendar, 101) &&
        sum < kSecondsADay * day_number(calendar, 10000 * (kLastYear + 1) + 101))) {
    return {};
  }
  return Instant{calendar, static_cast<Index>(sum)};
}

double Instant::seconds_since_1970() const {
  return static_cast<double>(seconds - kSecondsADay * day_number(calendar, 19700101));
}

}  // namespace sagitta::io
