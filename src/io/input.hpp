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
  /// Whether it wants values or coefficients, or either if empty. Other fields are refused.
  std::optional<Kind> kind = Kind::values;
  /// The names of the fields to take; all of them if empty.
  std::vector<std::string> names = {};
  /// The grid of a .npy file. Any other file must agree with it.
  std::optional<std::string> grid = {};
  /// Stands in for missing values, which are refused otherwise.
  std::optional<double> fill = {};
  /// The domain of a file that names none.
  std::optional<Domain> domain = {};
  /// Which of the named fields to take, counted from 1; all of them if empty.
  std::vector<Index> numbers = {};
  /// For `sagitta info`: a field that cannot be read is listed in Input::refusals instead of
  /// throwing, and missing values are left as NaN.
  bool list_only = false;
};

class Decoder;

/// The fields of a GRIB, NetCDF or .npy file. Whatever the file's own order, values come out from
/// north to south and eastwards.
class Input {
 public:
  Input(const std::filesystem::path& path, Request request);
  ~Input();

  const Contents& contents() const;
  /// If the request is `list_only`: a message for each field that cannot be read.
  const std::vector<std::string>& refusals() const;

  /// Fills `out` with these fields, which share a space, one after another.
  void read(std::span<const Index> fields, std::span<double> out) const;

  /// Whether the format lets a part of a field be read alone.
  bool reads_parts() const;
  /// Fills `out` with the field's doubles from index `first` on. Needs `reads_parts`.
  void read_part(Index field, Index first, std::span<double> out) const;

 private:
  Index in_file(Index field) const { return picked_ ? request_.numbers[field] - 1 : field; }
  void pick();
  void check_spaces() const;

  std::string name_;
  Request request_;
  std::unique_ptr<Decoder> decoder_;
  std::optional<Contents> picked_;
};

}  // namespace sagitta::io
