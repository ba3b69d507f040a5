#pragma once

#include <functional>
#include <set>

#include "io/labels/label.hpp"
#include "io/netcdf/handle.hpp"

namespace sagitta::io {

/// A dimension or a variable of a new file.
struct Defined {
  std::string path;
  // The library's ids.
  int group = 0;
  int id = 0;
};

/// Defines a new NetCDF file. The numbers of its small variables are written by `finish`.
class Definitions {
 public:
  /// `groups` are as in Source. Only NetCDF-4 has any but the root.
  Definitions(const std::filesystem::path& path, int format,
              const std::map<std::string, Attributes>& groups);

  bool is_classic() const { return format_ != NC_NETCDF4; }

  /// A path like this one that NetCDF allows, and that no variable or dimension has yet.
  std::string unique(const std::string& path);
  Defined define_dimension(const std::string& path, Index length);
  /// `path` must come from `unique`, or be that of its dimension.
  Defined define_variable(const std::string& path, const Attributes& attributes, nc_type type,
                          const std::vector<int>& dimensions);
  /// Likewise, for a variable with the array's type and numbers.
  void define_array(const std::string& path, const Attributes& attributes,
                    std::vector<int> dimensions, const Array& array);
  void put_attribute(const Defined& variable, const std::string& key, const Attribute& value) const;
  void put_global(const std::string& key, const Attribute& value) const;

  void write_later(std::function<void()> write) { writes_.push_back(std::move(write)); }
  void finish();
  void close() { handle_.close(); }

 private:
  void define_strings(const std::string& path, Attributes attributes, std::vector<int> dimensions,
                      const std::vector<double>& letters);

  NetcdfHandle handle_;
  int format_;
  std::map<std::string, int> groups_;
  std::set<std::string> paths_;
  std::map<std::string, int> uses_;
  std::vector<std::function<void()>> writes_;
};

}  // namespace sagitta::io
