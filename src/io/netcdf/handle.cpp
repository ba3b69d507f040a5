#include "io/netcdf/handle.hpp"

#include <cstring>
#include <utility>

#include "sagitta/types.hpp"

namespace sagitta::io {
namespace {

constexpr int kClosed = -1;

/// Each variable would keep megabytes of chunks until the file closes. We touch each only once.
void shrink_chunk_caches() { call_netcdf(nc_set_chunk_cache, 1024, 1, 1.0F); }

}  // namespace

void refuse_netcdf(int status) {
  // HDF5 has one status for all its failures, and leaves the system's cause in errno.
  const int cause = errno;
  if (status == NC_ENOMEM || (status == NC_EHDFERR && cause == ENOMEM))
    throw Error("there is not enough memory for a chunk of the NetCDF file");
  if (status != NC_EHDFERR) throw Error(nc_strerror(status));
  if (cause == ENOSPC || cause == EDQUOT || cause == EFBIG || cause == EIO || cause == EMFILE)
    throw Error(std::strerror(cause));
  throw Error("the NetCDF-4 file is cut off or damaged");
}

NetcdfHandle NetcdfHandle::open(const std::filesystem::path& path) {
  shrink_chunk_caches();
  int id = kClosed;
  // The library would take some relative names for URLs.
  call_netcdf(nc_open, std::filesystem::canonical(path).c_str(), NC_NOWRITE, &id);
  return NetcdfHandle(id);
}

NetcdfHandle NetcdfHandle::create(const std::filesystem::path& path, int format) {
  shrink_chunk_caches();
  int id = kClosed;
  call_netcdf(nc_create, path.c_str(), NC_CLOBBER | format, &id);
  return NetcdfHandle(id);
}

NetcdfHandle::~NetcdfHandle() {
  if (id_ != kClosed) nc_abort(id_);
}

void NetcdfHandle::close() {
  // Closing alone does not report a failure to write the last buffer.
  call_netcdf(nc_sync, id_);
  call_netcdf(nc_close, std::exchange(id_, kClosed));
}

}  // namespace sagitta::io
