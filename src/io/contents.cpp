#include "io/contents.hpp"

#include <cctype>
#include <cmath>
#include <iomanip>
#include <sstream>

namespace sagitta::io {

Space Space::of_coefficients(Index count) {
  const Index truncation = std::llround((std::sqrt(8.0 * count + 1) - 3) / 2);
  if (truncation < 0 || truncation > kLongestSide || of(truncation).size() != 2 * count) {
    throw Error(std::to_string(count) +
                " coefficients are no triangular truncation, which has (T+1)(T+2)/2");
  }
  return of(truncation);
}

std::string Space::name() const {
  if (!grid) return "T" + std::to_string(truncation);
  return grid->name() + (first_longitude == 0 ? "" : " from longitude " + to_text(first_longitude));
}

std::string Quantity::attribute(const std::string& key) const {
  const auto found = attributes.find(key);
  return found == attributes.end() ? "" : found->second;
}

std::string Label::text() const {
  std::vector<std::string> places;
  for (const auto& [axis, value] : coordinates) {
    // A count of seconds since some epoch tells a person nothing.
    if (axis.attribute("units").starts_with("seconds since")) continue;
    places.push_back(axis.name + " " + to_text(value));
  }
  return quantity.name + (places.empty() ? "" : " (" + join(places, ", ") + ")");
}

std::string to_text(double value) {
  std::ostringstream text;
  text << std::setprecision(7) << value;
  return text.str();
}

std::string join(const std::vector<std::string>& words, const std::string& separator) {
  std::string text;
  for (Index i = 0; i < ssize(words); ++i) text += (i > 0 ? separator : "") + words[i];
  return text;
}

std::string lowercase(std::string text) {
  for (char& c : text) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return text;
}

}  // namespace sagitta::io
