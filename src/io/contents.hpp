#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/space.hpp"
#include "io/text.hpp"
#include "support/range.hpp"

namespace sagitta::io {

using Attributes = std::map<std::string, std::string>;

/// A variable or an axis, with its attributes under their CF names. Equal quantities share their
/// text, so the index of a long file stays small.
class Quantity {
 public:
  Quantity(std::string name, Attributes attributes);

  const std::string& name() const { return text_->first; }
  const Attributes& attributes() const { return text_->second; }
  /// Empty if absent.
  std::string attribute(const std::string& key) const;

  /// The same, with these attributes added or replaced.
  Quantity with(Attributes changes) const;

  bool operator==(const Quantity&) const = default;
  /// In no meaningful order.
  bool operator<(const Quantity& other) const { return std::less<>()(text_, other.text_); }

 private:
  const std::pair<std::string, Attributes>* text_;
};

struct Coordinate {
  Quantity axis;
  double value = 0;
};

/// The sections of a file that make one GRIB field.
struct GribLocation {
  std::shared_ptr<const std::filesystem::path> file;
  std::vector<Range> sections;
};

/// The metadata that goes with a field from the input file to the output file.
struct Label {
  Quantity quantity;
  /// Time, level and the like, the slowest first.
  std::vector<Coordinate> coordinates = {};
  /// GRIB output copies its product definition from here.
  std::optional<GribLocation> origin = {};
  /// The index of its grid or truncation in Contents::spaces.
  Index space = 0;

  /// Such as "2020-03-08 12:00", or empty.
  std::string time() const;
  /// The other coordinates, such as "level 850 hPa".
  std::string place() const;
  /// Such as "t (2020-03-08 12:00, level 850 hPa)".
  std::string text() const;
};

/// The description of a file's fields, without their numbers. Every format reads into it and writes
/// from it.
struct Contents {
  Contents() = default;
  /// Fields that share one space.
  Contents(const Space& space, std::vector<Label> fields);

  void add(Label label, const Space& space);

  Index fields() const { return ssize(labels); }
  const Space& space(Index field = 0) const { return spaces[labels[field].space]; }

  std::vector<Space> spaces;
  std::vector<Label> labels;
  /// On a plane domain: x of all points, and then y. It may be empty.
  std::vector<double> positions;
};

}  // namespace sagitta::io
