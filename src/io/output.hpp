#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>

#include "io/encoder.hpp"

namespace sagitta::io {

enum class Format { netcdf, npy, netcdf4, png, grib, grib1, grib2 };

/// The format that the name's ending stands for. Throws if that is unknown.
Format format_of(const std::filesystem::path& path);

/// A format, with its options.
struct Target {
  Format format;
  int deflation = 0;
  bool with_coastlines = false;

  /// NetCDF-4 stands in for the classic format where compression or groups need it.
  static Target of(const std::filesystem::path& path, const Contents& contents, int deflation = 0);

  bool has_slots() const { return format <= Format::npy; }
  /// Whether it takes the fields in any order.
  bool is_addressed() const { return format <= Format::netcdf4; }
  bool is_grib() const { return format >= Format::grib; }

  /// If it has slots: writes the header and coordinates, and returns where the fields go.
  std::vector<Slot> lay_out(const OutputFile& file, const Contents& contents, Notes& notes) const;
  /// If it has none. `file` may be null for GRIB.
  std::unique_ptr<Encoder> make_encoder(const OutputFile* file, const Contents& contents) const;
};

/// As much of a frame as the format can keep, or null for the library's order and our names.
std::shared_ptr<const Frame> frame_in(Format format, const std::shared_ptr<const Frame>& frame);

/// A file that one process writes, in the format that its ending names. It has a temporary name
/// until `commit`.
class Output {
 public:
  Output(const std::filesystem::path& path, Contents contents);

  /// Appends whole fields, in the order of their labels and of their grids' points.
  void write(std::span<const double> fields);
  void commit();

  const std::filesystem::path& temporary() const { return file_->temporary(); }

 private:
  std::string name_;
  Contents contents_;
  Index written_ = 0;
  std::optional<OutputFile> file_;
  std::vector<Slot> slots_;
  std::unique_ptr<Encoder> encoder_;
};

}  // namespace sagitta::io
