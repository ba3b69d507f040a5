#pragma once

// Formats are written in one of two ways. In NetCDF and .npy each field has a slot, a range of
// bytes that is known in advance, so any process can write any part of it. In GRIB and PNG the size
// depends on the values, so an Encoder turns whole fields into a stream of bytes.

#include <memory>
#include <span>

#include "io/contents.hpp"
#include "io/files.hpp"

namespace sagitta::io {

struct Slots {
  /// Where each field's doubles start in the file, in bytes.
  std::vector<Index> offsets;
  bool big_endian = false;

  /// Stores a field's doubles from `first` on. Throws unless they are finite.
  void write(const WritableFile& file, Index field, Index first,
             std::span<const double> data) const;
};

// Each writes the file's header and coordinates, and returns where the fields go.
Slots lay_out_netcdf(const OutputFile& file, const Contents& contents);
Slots lay_out_npy(const OutputFile& file, const Contents& contents);

/// Turns whole fields into bytes. The Contents that it was made from must outlive it.
class Encoder {
 public:
  Encoder() = default;
  Encoder(const Encoder&) = delete;
  Encoder& operator=(const Encoder&) = delete;
  virtual ~Encoder() = default;

  /// The bytes to append for this field. Throws unless all of `data` is finite.
  std::string encode(Index field, std::span<const double> data);
  /// The bytes to append after the last field.
  virtual std::string finish() { return {}; }
  /// What the format cannot keep of the contents, for the user.
  virtual std::string notice() const { return {}; }

 private:
  virtual std::string bytes_of(Index field, std::span<const double> data) = 0;
};

/// Edition 0 keeps the edition of a field that came from GRIB, and is 2 for any other.
std::unique_ptr<Encoder> make_grib_encoder(const Contents& contents, int edition);

/// A map's pixels are the points of this grid. Another grid gives each pixel its nearest point.
inline constexpr const char* kMapGrid = "centred:600x1200";
inline constexpr Index kMostMaps = 4;

/// A PNG with a map of each of the first fields. One encoder must get them all.
std::unique_ptr<Encoder> make_map_encoder(const Contents& contents);

}  // namespace sagitta::io
