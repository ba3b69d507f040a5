#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>

#include "io/encoder.hpp"

namespace sagitta::io {

enum class Format { netcdf, npy, grib, grib1, grib2, png };

/// The format that the name's ending stands for. Throws if that is unknown.
Format format_of(const std::filesystem::path& path);

inline bool has_slots(Format format) { return format == Format::netcdf || format == Format::npy; }
/// For a format with slots: writes the header and coordinates, and returns where the fields go.
Slots lay_out(Format format, const OutputFile& file, const Contents& contents);
/// For a format without slots.
std::unique_ptr<Encoder> make_encoder(Format format, const Contents& contents);

/// A file that one process writes, in the format that its ending names. It has a temporary name
/// until `commit`.
class Output {
 public:
  Output(const std::filesystem::path& path, Contents contents);

  /// Appends whole fields, in the order of their labels.
  void write(std::span<const double> fields);
  void commit();

  const std::filesystem::path& temporary() const { return file_->temporary(); }

 private:
  std::string name_;
  Contents contents_;
  Index written_ = 0;
  std::optional<OutputFile> file_;
  Slots slots_;
  std::unique_ptr<Encoder> encoder_;
};

}  // namespace sagitta::io
