#pragma once

#include <array>
#include <optional>
#include <string>

#include "io/points/point_order.hpp"
#include "io/text.hpp"

namespace sagitta::cli {

/// The options that go with a grid's name, or stand in for it.
struct Placement {
  bool nested = false;
  /// The north-western and the south-eastern corner.
  std::optional<std::array<Location, 2>> area;
  std::optional<std::string> rings;
  std::optional<std::string> points;
  std::optional<Location> pole;

  bool is_given() const { return area || rings || points || pole; }

  /// A file of rings or points becomes the grid's `name`, and --nested goes into it and into the
  /// command's `other` grid. Throws if options conflict.
  void settle(std::optional<std::string>& name, std::optional<std::string>& other) const;
  io::Frame frame(const std::string& name, io::Notes* notes = nullptr) const;
};

}  // namespace sagitta::cli
