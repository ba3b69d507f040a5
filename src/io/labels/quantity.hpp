#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "support/range.hpp"

namespace sagitta::io {

/// `text` is NetCDF's array of characters, and `string` its type of that name.
enum class Type { text, string, integer, single, real };

// clang-tidy 14 takes the 0 in a defaulted <=> for a pointer.
// NOLINTBEGIN(modernize-use-nullptr)

/// Numbers are held as their exact text, with spaces between them.
struct Attribute {
  Attribute(std::string letters = {}, Type kind = Type::text)
      : text(std::move(letters)), type(kind) {}
  Attribute(const char* letters) : text(letters), type(Type::text) {}
  static Attribute of(std::span<const double> numbers, Type type = Type::real);
  static Attribute of(Index number) { return {std::to_string(number), Type::integer}; }

  /// Those at the start of the text.
  std::vector<double> numbers() const;

  auto operator<=>(const Attribute&) const = default;

  std::string text;
  Type type;
};

using Attributes = std::map<std::string, Attribute>;

struct Extent {
  std::string name;
  Index length = 0;

  auto operator<=>(const Extent&) const = default;
};

/// How a variable belongs to a field.
enum class Link {
  axis,       ///< the coordinate variable of one of its dimensions
  index,      ///< a dimension without one, which counts from 0
  scalar,     ///< named in `coordinates`, without a dimension of the field's
  auxiliary,  ///< named in `coordinates`, along some
  companion,  ///< along some, but no coordinate: bounds, formula terms and the like
};

struct Storage {
  Link link = Link::axis;
  Type type = Type::real;
  /// The names of the field's dimensions that it runs along, and then its own further ones.
  std::vector<std::string> along = {};
  std::vector<Extent> inner = {};

  auto operator<=>(const Storage&) const = default;
};

/// A variable or an axis, with its attributes under their CF names. Equal quantities share their
/// text, so the index of a long file stays small.
class Quantity {
 public:
  /// In a NetCDF group, the name is a path such as "forecast/t".
  Quantity(std::string name, Attributes attributes, Storage storage = {});

  const std::string& name() const { return shared_->name; }
  const Attributes& attributes() const { return shared_->attributes; }
  const Storage& storage() const { return shared_->storage; }
  bool is_dimension() const { return storage().link <= Link::index; }

  /// Empty if absent.
  const std::string& attribute(const std::string& key) const;
  std::optional<double> number(const std::string& key) const;
  /// Empty if it has none, which some programs write as "unknown".
  std::string standard_name() const;

  /// The same, with these attributes added or replaced. An empty one is removed.
  Quantity with(const Attributes& changes) const;
  Quantity stored(Storage storage) const { return {name(), attributes(), std::move(storage)}; }

  bool operator==(const Quantity&) const = default;
  /// In no meaningful order.
  bool operator<(const Quantity& other) const { return std::less<>()(shared_, other.shared_); }

 private:
  struct Shared {
    std::string name;
    Attributes attributes;
    Storage storage;

    auto operator<=>(const Shared&) const = default;
  };

  const Shared* shared_;
};

// NOLINTEND(modernize-use-nullptr)

/// The parts of a path: "forecast/" and "t".
std::string group_of(const std::string& path);
std::string base_name(const std::string& path);
/// The paths that a name may stand for in a group, the nearest first.
std::vector<std::string> paths_meant(const std::string& group, const std::string& name);

/// What `find` gives for a quantity, found only once.
template <class Find>
const auto& remembered(const Quantity& quantity, const Find& find) {
  thread_local std::map<Quantity, decltype(find())> known;
  const auto found = known.find(quantity);
  return (found != known.end() ? found : known.emplace(quantity, find()).first)->second;
}

}  // namespace sagitta::io
