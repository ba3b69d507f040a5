#include "io/netcdf/array_writer.hpp"

#include <bit>

#include "io/netcdf/hypercube.hpp"
#include "io/netcdf/labeller.hpp"

namespace sagitta::io {
namespace {

void append_bits(const Array& array, std::vector<std::uint64_t>& all) {
  for (const double number : array.numbers) all.push_back(std::bit_cast<std::uint64_t>(number));
}

bool is_axis_of(const Array& array, const std::string& dimension) {
  const Storage& storage = array.quantity.storage();
  return array.quantity.name() == dimension &&
         storage.inner.size() == (storage.type == Type::text ? 2 : 1) &&
         storage.inner[0].name == dimension;
}

}  // namespace

std::string reference_to(const std::string& path, const std::string& from) {
  return from.starts_with(group_of(path)) ? base_name(path) : '/' + path;
}

const Array* ArrayWriter::Scope::find(const std::string& group, const std::string& name) const {
  const Array* found = own != nullptr ? find_array(*own, group, name) : nullptr;
  return found != nullptr || source == nullptr ? found : source->find(group, name);
}

const Defined& ArrayWriter::define(const Extent& dimension, Scope& scope) {
  if (const auto known = scope.dimensions.find(dimension.name); known != scope.dimensions.end())
    return known->second;
  const Array* axis = scope.find("", dimension.name);
  if (axis != nullptr &&
      (!is_axis_of(*axis, dimension.name) || axis->quantity.storage().inner[0] != dimension))
    axis = nullptr;
  Key key{dimension.name, {}, {}, {static_cast<std::uint64_t>(dimension.length)}};
  if (axis != nullptr) {
    // Axes with equal values may still differ in their bounds or formulas.
    std::get<Attributes>(key) = essence_of(axis->quantity).attributes();
    append_bits(*axis, std::get<3>(key));
    for (const char* attribute : kReferences) {
      for (const std::string& word : words_of(axis->quantity.attribute(attribute))) {
        if (const Array* named = scope.find(group_of(dimension.name), word))
          append_bits(*named, std::get<3>(key));
      }
    }
  }
  const auto [entry, is_new] = dimensions_.try_emplace(std::move(key));
  if (is_new) entry->second = file_.define_dimension(dimension.name, dimension.length);
  const Defined& defined = scope.dimensions[dimension.name] = entry->second;
  if (axis == nullptr) return defined;

  scope.paths[dimension.name] = defined.path;
  if (is_new) {
    std::vector<int> ids;
    for (const Extent& extent : axis->quantity.storage().inner)
      ids.push_back(define(extent, scope).id);
    file_.define_array(defined.path, resolve(axis->quantity.attributes(), dimension.name, scope),
                       ids, *axis);
  }
  return defined;
}

std::string ArrayWriter::define(const Array& array, Scope& scope) {
  const std::string& name = array.quantity.name();
  names_.insert(name);
  Key key{name, {}, {}, {}};
  auto& [key_name, attributes, ids, numbers] = key;
  for (const Extent& extent : array.quantity.storage().inner)
    ids.push_back(define(extent, scope).id);
  // An array that refers to itself finds its own name here.
  if (const auto [known, is_new] = scope.paths.try_emplace(name, name); !is_new)
    return known->second;
  attributes = resolve(array.quantity.attributes(), name, scope);
  append_bits(array, numbers);
  const auto [entry, is_new] = arrays_.try_emplace(key);
  if (is_new) file_.define_array(entry->second = file_.unique(name), attributes, ids, array);
  return scope.paths[name] = entry->second;
}

Attributes ArrayWriter::resolve(Attributes attributes, const std::string& path, Scope& scope) {
  for (const char* key : kReferences) {
    const auto found = attributes.find(key);
    if (found == attributes.end()) continue;
    std::vector<std::string> words = words_of(found->second.text);
    for (std::string& word : words) {
      if (const Array* named = scope.find(group_of(path), word))
        word = reference_to(define(*named, scope), path);
    }
    found->second = join(words, " ");
  }
  return attributes;
}

}  // namespace sagitta::io
