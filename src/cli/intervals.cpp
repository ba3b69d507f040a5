#include "cli/intervals.hpp"

#include <regex>

#include "cli/numbers.hpp"

namespace sagitta::cli {
namespace {

/// std::regex recurses on each letter.
constexpr std::size_t kLongestEntry = 100;

/// The first or the last second that begins with the time, as DateTime::digits.
std::optional<double> time_digits(const std::string& time, bool last) {
  static const std::regex packed(R"((\d{4})(\d\d)(\d\d)?(?:[Tt ]?(\d\d)(\d\d)?(\d\d)?)?Z?)");
  static const std::regex spelled(
      R"((\d{4})(?:-(\d\d?)(?:-(\d\d?)(?:[Tt _](\d\d?)(?::?(\d\d)(?::?(\d\d))?)?Z?)?)?)?)");
  std::smatch parts;
  if (!std::regex_match(time, parts, spelled) && !std::regex_match(time, parts, packed)) return {};
  constexpr std::array most{9999, 12, 31, 23, 59, 59};
  double digits = 0;
  for (int k = 0; k < 6; ++k) {
    const int part = parts[k + 1].matched ? std::stoi(parts[k + 1]) : (last ? most[k] : 0);
    if (part > most[k]) return {};
    digits = 100 * digits + part;
  }
  return digits;
}

[[noreturn]] void refuse_entry(const std::string& option, const char* forms,
                               const std::string& entry) {
  throw Error(option + " takes " + forms + ", not '" + entry + "'");
}

}  // namespace

std::vector<io::Interval> parse_intervals(const std::string& option, const std::string& text,
                                          bool has_units) {
  const std::string number = R"(([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?))";
  const std::regex form(number + "(?: ?- ?" + number + ")? ?([A-Za-z]*)");
  std::vector<io::Interval> intervals;
  for (const std::string& word : split_list(text)) {
    std::smatch parts;
    if (word.size() > kLongestEntry || !std::regex_match(word, parts, form) ||
        (parts.length(3) > 0 && !has_units))
      refuse_entry(option, "numbers and ranges, such as 2,5-8", word);
    const auto part = [&](int k) { return parse_number(option, parts[k], -1e300, 1e300); };
    const auto [least, most] = std::minmax({part(1), part(parts[2].matched ? 2 : 1)});
    const std::string units = io::lowercase(parts[3]);
    const bool is_pressure = io::is_among(units, {"pa", "hpa", "mb"});
    intervals.push_back(
        {least, most, is_pressure ? (units == "pa" ? "Pa" : "hPa") : parts.str(3), word});
  }
  return intervals;
}

std::vector<io::Interval> parse_times(const std::string& option, const std::string& text) {
  std::vector<io::Interval> intervals;
  for (const std::string& word : split_list(text)) {
    const std::size_t slash = word.find('/');
    const auto least = time_digits(word.substr(0, std::min(slash, kLongestEntry)), false);
    const auto most = time_digits(word.substr(slash + 1, kLongestEntry), true);
    if (!least || !most || *least > *most) {
      refuse_entry(option, "times such as 2020-03-08T12:00 or 2020-03, and ranges FIRST/LAST",
                   word);
    }
    intervals.push_back({*least, *most, "", word});
  }
  return intervals;
}

}  // namespace sagitta::cli
