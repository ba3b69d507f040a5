#pragma once

#include <netcdf.h>

#include <cerrno>
#include <filesystem>

namespace sagitta::io {

/// The latest version of our layout, in the global attribute `sagitta_format`.
inline constexpr int kNetcdfLayout = 3;

[[noreturn]] void refuse_netcdf(int status);

/// Calls the NetCDF library, and turns a failure into an Error.
template <class Function, class... Arguments>
void call_netcdf(Function function, Arguments... arguments) {
  errno = 0;
  if (const int status = function(arguments...); status != NC_NOERR) refuse_netcdf(status);
}

/// Owns the library's id of a file.
class NetcdfHandle {
 public:
  static NetcdfHandle open(const std::filesystem::path& path);
  static NetcdfHandle create(const std::filesystem::path& path, int format);
  NetcdfHandle(const NetcdfHandle&) = delete;
  NetcdfHandle& operator=(const NetcdfHandle&) = delete;
  ~NetcdfHandle();

  int id() const { return id_; }
  void close();

 private:
  explicit NetcdfHandle(int id) : id_(id) {}

  int id_;
};

}  // namespace sagitta::io
