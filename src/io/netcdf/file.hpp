#pragma once

#include <netcdf.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/contents.hpp"

namespace sagitta::io {

/// The version of our layout, in the global attribute `sagitta_format`.
inline constexpr int kNetcdfLayout = 1;

/// Turns the status of a NetCDF call into an Error.
void check_netcdf(int status);

/// An open NetCDF file. Variables and dimensions go by the library's ids.
class NetcdfFile {
 public:
  static NetcdfFile open(const std::filesystem::path& path);
  static NetcdfFile create(const std::filesystem::path& path, int format);
  NetcdfFile(const NetcdfFile&) = delete;
  NetcdfFile& operator=(const NetcdfFile&) = delete;
  ~NetcdfFile();

  int id() const { return id_; }
  void close();

  int variables() const;
  std::optional<int> find(const std::string& name) const;
  std::string name(int variable) const;
  nc_type type(int variable) const;
  bool is_numeric(int variable) const;
  std::vector<int> dimensions(int variable) const;
  std::string dimension_name(int dimension) const;
  Index length(int dimension) const;

  /// NC_NAT if the attribute is absent.
  nc_type attribute_type(int variable, const char* attribute) const;
  /// Empty unless the attribute is text.
  std::string text(int variable, const char* attribute) const;
  /// Empty unless the attribute is numeric.
  std::vector<double> numbers(int variable, const char* attribute) const;
  /// The name, and those attributes that stay true through a transform.
  Quantity quantity(int variable) const;

 private:
  explicit NetcdfFile(int id) : id_(id) {}

  int id_;
};

}  // namespace sagitta::io
