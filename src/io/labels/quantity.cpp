#include "io/labels/quantity.hpp"

#include <cstdlib>
#include <mutex>
#include <set>

#include "io/text.hpp"

namespace sagitta::io {

Attribute Attribute::of(std::span<const double> numbers, Type type) {
  std::vector<std::string> words;
  for (const double number : numbers) words.push_back(exact_text(number));
  return {join(words, " "), type};
}

std::vector<double> Attribute::numbers() const {
  std::vector<double> found;
  char* end = nullptr;
  for (const char* next = text.c_str();; next = end + (*end == ',' ? 1 : 0)) {
    const double number = std::strtod(next, &end);
    if (end == next) return found;
    found.push_back(number);
  }
}

Quantity::Quantity(std::string name, Attributes attributes, Storage storage) {
  static std::mutex mutex;
  static std::set<Shared> known;
  const std::scoped_lock lock(mutex);
  shared_ = &*known.insert({std::move(name), std::move(attributes), std::move(storage)}).first;
}

const std::string& Quantity::attribute(const std::string& key) const {
  static const std::string absent;
  const auto found = attributes().find(key);
  return found == attributes().end() ? absent : found->second.text;
}

std::optional<double> Quantity::number(const std::string& key) const {
  const std::vector<double> numbers = Attribute(attribute(key)).numbers();
  if (numbers.empty()) return {};
  return numbers[0];
}

std::string Quantity::standard_name() const {
  const std::string name = join(words_of(attribute("standard_name")), " ");
  return name == "unknown" ? "" : name;
}

Quantity Quantity::with(const Attributes& changes) const {
  Attributes all = attributes();
  for (const auto& [key, value] : changes) {
    all[key] = value;
    if (value.text.empty()) all.erase(key);
  }
  return {name(), std::move(all), storage()};
}

std::string group_of(const std::string& path) { return path.substr(0, path.rfind('/') + 1); }
std::string base_name(const std::string& path) { return path.substr(path.rfind('/') + 1); }

std::vector<std::string> paths_meant(const std::string& group, const std::string& name) {
  if (name.starts_with('/')) return {name.substr(1)};
  if (group.empty()) return {name};
  const std::string above = group_of(group.substr(0, group.size() - 1));
  if (name.starts_with("../")) return paths_meant(above, name.substr(3));
  std::vector<std::string> paths = paths_meant(above, name);
  paths.insert(paths.begin(), group + name);
  return paths;
}

}  // namespace sagitta::io
