#pragma once

#include <filesystem>
#include <memory>
#include <span>

#include "io/points/resampler.hpp"
#include "io/request.hpp"

namespace sagitta::io {

class Decoder;

/// What is done to a field as it is read.
struct Treatment {
  Symmetry symmetry = Symmetry::scalar;
  double scale = 1;
  /// The space to resample it to, by its index, if not its own.
  std::optional<Index> onto = {};
};

/// What a field lacked. A constant that stands in for missing values leaves no gaps.
enum class Gaps : Index { none, smoothed, everywhere };

/// The selected fields of some GRIB, NetCDF and .npy files. Whatever a file's own order, values
/// come out from north to south and eastwards.
class Input {
 public:
  Input(const std::vector<std::string>& paths, Request request);
  Input(const std::filesystem::path& path, Request request)
      : Input(std::vector{path.string()}, std::move(request)) {}
  ~Input();

  const Contents& contents() const { return contents_; }
  const Notes& notes() const { return notes_; }
  /// If the request is `list_only`: a message for each field that cannot be read.
  const std::vector<std::string>& refusals() const { return refusals_; }
  /// Counted from 1, and with the fields that cannot be read.
  Index number_of(Index field) const { return places_[field].number; }

  /// A field as its file has it: on its own rings, and with NaN for what is missing.
  std::vector<double> read_stored(Index field) const;
  /// A field that is ready for a transform: filled, and on its space's grid. One that is missing
  /// everywhere gives zeros.
  Gaps read(Index field, std::span<double> out, const Treatment& treatment = {}) const;

  /// Whether each field can be read without inflating others with it.
  bool reads_fields_alone() const;
  /// Whether the formats let a part of a field be read alone.
  bool reads_parts() const;
  /// Fills `out` with the field's doubles from index `first` on. Needs `reads_parts`.
  void read_part(Index field, Index first, std::span<double> out) const;

 private:
  struct Place {
    Index file;
    Index field;
    Index number;
  };

  void check_spaces() const;
  void decode(Index field, std::span<double> out) const;
  Gaps mend(Index field, std::span<double> values) const;

  std::vector<std::string> paths_;
  Request request_;
  std::vector<std::unique_ptr<Decoder>> decoders_;
  Contents contents_;
  std::vector<Place> places_;
  std::vector<std::string> refusals_;
  Notes notes_;
  mutable std::map<std::pair<Index, Index>, Resampler> resamplers_;
};

}  // namespace sagitta::io
