#pragma once

// Formats are written in one of two ways. In classic NetCDF and .npy each field has a slot, a range
// of bytes that is known in advance, so any process can write any part of it. In GRIB, NetCDF-4 and
// PNG the size depends on the values, so an Encoder takes whole fields.
//
// Either takes a field as the file will have it: on its space's own rings, in the order of its
// label's frame, and with NaN for what is missing.

#include <memory>
#include <span>

#include "io/contents.hpp"
#include "io/files.hpp"

namespace sagitta::io {

/// How a file holds the numbers of a field.
struct Slot {
  Index offset = 0;  ///< in bytes
  double fill = 0;   ///< stands for a missing value
  bool is_single = false;
  bool big_endian = false;

  /// Stores a field's numbers from `first` on.
  void write(const WritableFile& file, Index first, std::span<const double> data) const;
};

/// Throws if a number is infinite, or would be as a float.
void require_range(std::span<const double> data, bool is_single);

// Each writes the file's header and coordinates, and returns each field's slot.
std::vector<Slot> lay_out_netcdf(const OutputFile& file, const Contents& contents, Notes& notes);
std::vector<Slot> lay_out_npy(const OutputFile& file, const Contents& contents);

/// Turns whole fields into bytes. The Contents that it was made from must outlive it.
class Encoder {
 public:
  Encoder() = default;
  Encoder(const Encoder&) = delete;
  Encoder& operator=(const Encoder&) = delete;
  virtual ~Encoder() = default;

  /// The bytes to append for this field.
  virtual std::string encode(Index field, std::span<const double> data) = 0;
  /// The bytes to append after the last field.
  virtual std::string finish() { return {}; }
  /// What the format could not keep of the fields so far.
  const Notes& notes() const { return notes_; }

 protected:
  Notes notes_;
};

/// Edition 0 keeps the edition of a field that came from GRIB, and is 2 for any other.
std::unique_ptr<Encoder> make_grib_encoder(const Contents& contents, int edition);

/// It writes to the file by itself, in any order, so one encoder must get all fields. `deflation`
/// is zlib's level.
std::unique_ptr<Encoder> make_netcdf4_encoder(const OutputFile& file, const Contents& contents,
                                              int deflation);

/// A map's pixels are the points of this grid. Another grid gives each pixel its nearest point.
inline constexpr const char* kMapGrid = "centred:600x1200";
inline constexpr Index kMostMaps = 4;

/// A PNG with a map of each of the first fields. One encoder must get them all.
std::unique_ptr<Encoder> make_map_encoder(const Contents& contents, bool with_coastlines);

}  // namespace sagitta::io
