#include "io/labels/units.hpp"

#include <udunits2.h>

#include <cmath>
#include <map>
#include <memory>
#include <mutex>

#include "io/text.hpp"

namespace sagitta::io {
namespace {

using Unit = std::unique_ptr<ut_unit, void (*)(ut_unit*)>;

const ut_system* unit_system() {
  static const ut_system* const system = [] {
    ut_set_error_message_handler(ut_ignore);
    return ut_read_xml(nullptr);
  }();
  if (system == nullptr) throw Error("UDUNITS-2 cannot read its database; set UDUNITS2_XML_PATH");
  return system;
}

/// To UDUNITS, "mb" is a millibarn, "ms-1" a kilohertz, "kt" a kilotonne and "C" a coulomb.
std::string respelled(const std::string& units) {
  static const std::map<std::string, std::string> spellings = [] {
    std::map<std::string, std::string> all;
    for (const auto& [meant, typed] : std::map<std::string, std::vector<std::string>>{
             {"hPa", {"mb", "hpa", "mbar"}},
             {"Pa", {"pa"}},
             {"m", {"gpm", "geopotentialmeters", "geopotentialmetres"}},
             {"m s-1", {"ms-1", "m/s", "mps"}},
             {"cm s-1", {"cms-1"}},
             {"km h-1", {"kmh-1", "kmh", "kph", "km/h"}},
             {"mile h-1", {"mph"}},
             {"knot", {"kt", "kts", "kn"}},
             {"s-1", {"/s", "persecond"}},
             {"1e-6 K m2 kg-1 s-1", {"pvu"}},
             {"h", {"hrs"}},
             {"min", {"mins"}},
             {"s", {"secs"}},
             {"K", {"k", "degk", "degreesk", "degreeskelvin"}},
             {"degC", {"c", "degc", "degreesc", "degreec", "degreescelsius"}},
             {"degF", {"f", "degf", "degreesf"}},
             {"1", {"(0-1)", "0-1", "fraction", "proportion", "dimensionless", "numeric", "~"}}}) {
      for (const std::string& word : typed) all[word] = meant;
    }
    return all;
  }();
  std::string letters = lowercase(units);
  std::erase_if(letters, [](char c) { return c == ' ' || c == '*' || c == '^'; });
  const auto found = spellings.find(letters);
  return found != spellings.end() ? found->second : join(words_of(units), " ");
}

Unit parse_unit(const std::string& units) {
  constexpr std::size_t longest = 100;
  const bool is_text = !units.empty() && units.size() <= longest && printable(units) == units;
  return {is_text ? ut_parse(unit_system(), units.c_str(), UT_UTF8) : nullptr, ut_free};
}

std::optional<Linear> find_conversion(const std::string& from, const std::string& to) {
  if (from == to && !from.empty()) return Linear{};
  const Unit source = parse_unit(from);
  const Unit target = parse_unit(to);
  if (!source || !target) return {};
  const std::unique_ptr<cv_converter, void (*)(cv_converter*)> converter(
      ut_get_converter(source.get(), target.get()), cv_free);
  if (!converter) return {};
  const auto at = [&](double x) { return cv_convert_double(converter.get(), x); };
  // A power of 2 keeps the scale exact, and a large one keeps the offset out of it.
  constexpr double far = 0x1p200;
  const Linear line{at(far) / far, at(0)};
  // UDUNITS also converts between reciprocals, and to logarithms.
  if (!std::isfinite(line.offset) || !(std::abs(at(3) - line(3)) <= 1e-12 * std::abs(at(3))))
    return {};
  return line;
}

}  // namespace

std::optional<Linear> conversion(const std::string& from, const std::string& to) {
  static std::mutex mutex;
  static std::map<std::pair<std::string, std::string>, std::optional<Linear>> known;
  const std::scoped_lock lock(mutex);
  const auto found = known.find({from, to});
  if (found != known.end()) return found->second;
  return known[{from, to}] = find_conversion(respelled(from), respelled(to));
}

bool has_dimension(const std::string& units) {
  return parse_unit(respelled(units)) && !conversion(units, "1");
}

}  // namespace sagitta::io
