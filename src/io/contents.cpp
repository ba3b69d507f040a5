#include "io/contents.hpp"

#include <mutex>
#include <set>

#include "io/calendar.hpp"

namespace sagitta::io {

Quantity::Quantity(std::string name, Attributes attributes) {
  static std::mutex mutex;
  static std::set<std::pair<std::string, Attributes>> known;
  const std::scoped_lock lock(mutex);
  text_ = &*known.emplace(std::move(name), std::move(attributes)).first;
}

std::string Quantity::attribute(const std::string& key) const {
  const auto found = attributes().find(key);
  return found == attributes().end() ? "" : found->second;
}

Quantity Quantity::with(Attributes changes) const {
  changes.insert(attributes().begin(), attributes().end());
  return {name(), std::move(changes)};
}

std::string Label::time() const {
  for (const Coordinate& coordinate : coordinates) {
    if (const std::optional<DateTime> date_time = to_date_time(coordinate))
      return date_time->text();
  }
  return "";
}

std::string Label::place() const {
  std::vector<std::string> places;
  for (const Coordinate& coordinate : coordinates) {
    if (to_date_time(coordinate)) continue;
    const std::string units = coordinate.axis.attribute("units");
    places.push_back(coordinate.axis.name() + " " + to_text(coordinate.value) +
                     (units.empty() || units == "1" ? "" : " " + units));
  }
  return join(places, ", ");
}

std::string Label::text() const {
  std::vector<std::string> parts{time(), place()};
  std::erase(parts, "");
  return quantity.name() + (parts.empty() ? "" : " (" + join(parts, ", ") + ")");
}

Contents::Contents(const Space& space, std::vector<Label> fields) {
  for (Label& label : fields) add(std::move(label), space);
}

void Contents::add(Label label, const Space& space) {
  if (fields() == kMostFields) {
    throw Error("it has more than " + std::to_string(kMostFields) + " fields");
  }
  label.space = std::ranges::find(spaces, space) - spaces.begin();
  if (label.space == ssize(spaces)) spaces.push_back(space);
  labels.push_back(std::move(label));
}

}  // namespace sagitta::io
