#pragma once

#include "io/labels/quantity.hpp"
#include "io/netcdf/handle.hpp"

namespace sagitta::io {

struct NetcdfVariable {
  /// Its path, and all its attributes.
  Quantity quantity;
  nc_type type;
  std::vector<int> dimensions;
  // The library's ids.
  int group;
  int id;

  const std::string& path() const { return quantity.name(); }
  const std::string& text(const std::string& key) const { return quantity.attribute(key); }
  bool is_numeric() const;
  /// NC_NAT if the attribute is absent.
  nc_type type_of(const char* attribute) const;
};

/// The header of a NetCDF file, with all its groups in one list. The file stays open.
class NetcdfFile {
 public:
  explicit NetcdfFile(const std::filesystem::path& path);

  /// A group's own come before those of its groups.
  const std::vector<NetcdfVariable>& variables() const { return variables_; }
  const Extent& dimension(int id) const { return dimensions_.at(id); }
  /// As in Source.
  const std::map<std::string, Attributes>& groups() const { return groups_; }
  Quantity globals() const { return {"", groups_.at("")}; }

  /// The variable that is meant by this name in this group, or null.
  const NetcdfVariable* find(const std::string& group, const std::string& name) const;
  /// Those that an attribute of the variable names.
  std::vector<const NetcdfVariable*> named_by(const NetcdfVariable& variable,
                                              const std::string& attribute) const;

 private:
  void read_group(int group, const std::string& path);

  NetcdfHandle handle_;
  std::vector<NetcdfVariable> variables_;
  std::map<std::string, std::size_t> places_;
  std::map<int, Extent> dimensions_;
  std::map<std::string, Attributes> groups_;
};

}  // namespace sagitta::io
