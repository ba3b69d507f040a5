#pragma once

#include "io/netcdf/definitions.hpp"

namespace sagitta::io {

/// Defines the variables that describe fields, each with all that it refers to. Equal ones are
/// defined once, and different ones of one name get `_2`, `_3` and so on.
class ArrayWriter {
 public:
  /// The arrays among which names are looked up, and what those have become in the file.
  struct Scope {
    /// Either may be null. `own` comes first.
    const std::vector<Array>* own;
    const Source* source;
    std::map<std::string, std::string> paths = {};
    std::map<std::string, Defined> dimensions = {};

    const Array* find(const std::string& group, const std::string& name) const;
  };

  explicit ArrayWriter(Definitions& file) : file_(file) {}

  /// Returns its path in the file.
  std::string define(const Array& array, Scope& scope);
  /// With its coordinate variable, if the scope has one.
  const Defined& define(const Extent& dimension, Scope& scope);
  /// Defines what the attributes of the variable at `path` refer to, and gives them the new names.
  Attributes resolve(Attributes attributes, const std::string& path, Scope& scope);

  /// Of the arrays that have been defined, in any scope.
  const std::set<std::string>& names() const { return names_; }

 private:
  using Key = std::tuple<std::string, Attributes, std::vector<int>, std::vector<std::uint64_t>>;

  Definitions& file_;
  std::map<Key, Defined> dimensions_;
  std::map<Key, std::string> arrays_;
  std::set<std::string> names_;
};

/// The name by which the variable at `from` refers to the one at `path`.
std::string reference_to(const std::string& path, const std::string& from);

}  // namespace sagitta::io
