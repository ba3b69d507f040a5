#include "io/calendar.hpp"

#include <chrono>
#include <cmath>
#include <regex>

namespace sagitta::io {
namespace {

namespace chrono = std::chrono;

constexpr double kDay = 86400;

/// Since 1970.
std::optional<double> seconds_at(int year, int month, int day) {
  const chrono::year_month_day date = chrono::year(year) / month / day;
  if (!date.ok()) return std::nullopt;
  return kDay * chrono::sys_days(date).time_since_epoch().count();
}

}  // namespace

std::optional<Coordinate> to_coordinate(Moment moment) {
  const auto [date, time] = moment;
  const std::optional<double> midnight = seconds_at(date / 10000, date / 100 % 100, date % 100);
  if (!midnight) return std::nullopt;
  const Index minutes = time / 100 * 60 + time % 100;
  return Coordinate{{"time",
                     {{"standard_name", "time"},
                      {"units", "seconds since 1970-01-01 00:00:00"},
                      {"calendar", "proleptic_gregorian"},
                      {"axis", "T"}}},
                    *midnight + 60.0 * minutes};
}

std::optional<Moment> to_moment(const Coordinate& coordinate) {
  static const std::regex form(
      R"((second|minute|hour|day)s? since (\d{1,4})-(\d\d?)-(\d\d?))"
      R"((?:[ t](\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.0*)?)?)?)? ?(?:z|utc|\+00:?00)?)");
  static const std::map<std::string, double> unit_seconds{
      {"second", 1}, {"minute", 60}, {"hour", 3600}, {"day", kDay}};

  const std::string units = lowercase(coordinate.axis.attribute("units").substr(0, 100));
  std::smatch parts;
  if (!std::regex_match(units, parts, form)) return std::nullopt;
  const auto part = [&](int i) { return parts[i].matched ? std::stoi(parts[i]) : 0; };

  // CF's standard calendar is Julian before October 1582.
  const std::string calendar = lowercase(coordinate.axis.attribute("calendar"));
  const bool standard = calendar.empty() || calendar == "standard" || calendar == "gregorian";
  if (calendar != "proleptic_gregorian" && !(standard && part(2) > 1582)) return std::nullopt;

  const std::optional<double> epoch = seconds_at(part(2), part(3), part(4));
  if (!epoch) return std::nullopt;
  const double seconds = *epoch + 3600 * part(5) + 60 * part(6) + part(7) +
                         coordinate.value * unit_seconds.at(parts[1]);
  if (!(seconds >= seconds_at(1, 1, 1) && seconds < seconds_at(9999, 1, 1))) return std::nullopt;

  const chrono::sys_time<chrono::minutes> when(chrono::minutes(std::llround(seconds / 60)));
  const auto midnight = chrono::floor<chrono::days>(when);
  const chrono::year_month_day date(midnight);
  const Index minutes = (when - midnight).count();
  return Moment{Index{static_cast<int>(date.year())} * 10000 +
                    static_cast<unsigned>(date.month()) * 100 + static_cast<unsigned>(date.day()),
                minutes / 60 * 100 + minutes % 60};
}

}  // namespace sagitta::io
