#include "cli/numbers.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <sstream>

#include "io/text.hpp"

namespace sagitta::cli {
namespace {

/// CLI11's own conversion would read 010 as 8.
template <class Number>
Number parse(const std::string& what, const std::string& text, Number least, Number most) {
  Number value = 0;
  const char* const last = text.data() + text.size();
  const auto [end, status] = std::from_chars(text.data() + text.starts_with('+'), last, value);
  if (status == std::errc() && end == last && value >= least && value <= most) return value;
  std::ostringstream message;
  message << what << " takes a " << (std::is_integral_v<Number> ? "whole " : "") << "number from "
          << least << " to " << most << ", not '" << text << "'";
  throw Error(message.str());
}

}  // namespace

Index parse_integer(const std::string& what, const std::string& text, Index least, Index most) {
  return parse(what, text, least, most);
}

Index parse_degree(const std::string& what, const std::string& text, Index most) {
  const std::size_t start = std::min(text.find_first_of("0123456789"), text.size());
  const bool has_mark = start < text.size() && io::is_among(io::lowercase(text.substr(0, start)),
                                                            {"t", "tl", "tq", "tco"});
  return parse_integer(what, text.substr(has_mark ? start : 0), 0, most);
}

double parse_number(const std::string& what, const std::string& text, double least, double most) {
  return parse(what, text, least, most);
}

Index parse_bytes(const std::string& what, const std::string& text) {
  double value = 0;
  const auto [end, status] = std::from_chars(text.data(), text.data() + text.size(), value);
  std::string unit = io::lowercase({end, text.data() + text.size()});
  if (unit.ends_with('b')) unit.pop_back();
  const std::array<std::string, 5> units{"", "k", "m", "g", "t"};
  const auto power = std::ranges::find(units, unit) - units.begin();
  value *= std::pow(1000.0, power);
  if (status == std::errc() && power < std::ssize(units) && value >= 1 && value <= 1e18) {
    return std::llround(value);
  }
  throw Error(what + " takes a size such as 350MB or 2GB, not '" + text + "'");
}

std::vector<double> parse_angles(const std::string& what, const std::string& text,
                                 const std::string& form) {
  const auto split = [](std::string list) {
    if (!io::mentions(list, {","})) std::ranges::replace(list, '/', ',');
    return split_list(list);
  };
  const std::vector<std::string> names = split(form);
  const std::vector<std::string> words = split(text);
  if (words.size() != names.size())
    throw Error(what + " takes " + form + ", in degrees, not '" + text + "'");
  const std::string of_what = " of " + what;
  std::vector<double> angles;
  for (const std::string& name : names) {
    const double most = io::is_among(name, {"N", "S", "LAT"}) ? 90 : 720;
    angles.push_back(parse_number(name + of_what, words[angles.size()], -most, most));
  }
  return angles;
}

std::vector<std::string> split_list(const std::string& text) {
  std::vector<std::string> words;
  std::istringstream list(text + ',');
  for (std::string word; std::getline(list >> std::ws, word, ',');)
    words.push_back(word.substr(0, word.find_last_not_of(' ') + 1));
  return words;
}

}  // namespace sagitta::cli
