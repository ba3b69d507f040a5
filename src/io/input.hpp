#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/contents.hpp"

namespace sagitta::io {

/// What a caller wants from a file.
struct Request {
  Kind kind = Kind::values;
  /// The names of the fields to take; all of them if empty.
  std::vector<std::string> names = {};
  /// The grid of a .npy file. Any other file must agree with it.
  std::optional<Grid> grid = {};
  /// Stands in for missing values, which are refused otherwise.
  std::optional<double> fill = {};
};

class Decoder;

/// The fields of a GRIB, NetCDF or .npy file, which must share one truncation or grid. Whatever
/// the file's own order, values come out from north to south and eastwards.
class Input {
 public:
  Input(const std::filesystem::path& path, const Request& request);
  ~Input();

  const Contents& contents() const;
  /// Fills `out` with one field after another, all finite.
  void read(Range fields, std::span<double> out) const;

 private:
  std::string name_;
  std::optional<double> fill_;
  std::unique_ptr<Decoder> decoder_;
};

}  // namespace sagitta::io
