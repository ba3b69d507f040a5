#pragma once

#include <memory>
#include <span>

#include "io/contents.hpp"
#include "io/files.hpp"

namespace sagitta::io {

/// Writes one format. The file and the contents must outlive it.
class Encoder {
 public:
  Encoder() = default;
  Encoder(const Encoder&) = delete;
  Encoder& operator=(const Encoder&) = delete;
  virtual ~Encoder() = default;

  /// Called for each field in turn.
  virtual void encode(Index field, std::span<const double> data) = 0;
  virtual void finish() {}
};

/// Edition 0 keeps the edition of a field that came from GRIB, and is 2 for any other.
std::unique_ptr<Encoder> create_grib(const OutputFile& file, const Contents& contents, int edition);
std::unique_ptr<Encoder> create_netcdf(const OutputFile& file, const Contents& contents);
std::unique_ptr<Encoder> create_npy(const OutputFile& file, const Contents& contents);

}  // namespace sagitta::io
