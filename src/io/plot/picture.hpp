#pragma once

#include <array>
#include <string>
#include <vector>

#include "support/range.hpp"

namespace sagitta::io {

using Colour = std::array<unsigned char, 3>;

inline constexpr Colour kInk{40, 40, 40};
inline constexpr Colour kGrey{150, 150, 150};

/// Pixels, white at first. What falls outside them is left out.
class Picture {
 public:
  enum class Align { left, centre, right };
  /// The pixel (i, j) covers the rows from i to i + 1, and the columns from j to j + 1.
  struct Position {
    double row;
    double column;
  };

  Picture(Index width, Index height)
      : width_(width), height_(height), pixels_(width * height, Colour{255, 255, 255}) {}

  void fill(Range rows, Range columns, Colour colour);
  void dot(Index row, Index column, Colour colour) {
    fill({row, row + 1}, {column, column + 1}, colour);
  }
  /// Every fourth pixel of a line, one of whose ranges is a single pixel.
  void dotted(Range rows, Range columns);
  /// One pixel wide, and only where it lies within `rows` and `columns`.
  void line(Position from, Position to, Range rows, Range columns, Colour colour);
  /// ASCII, in letters that are 12 pixels wide and 14 high. `row` is their middle.
  void write(const std::string& text, Index row, Index column, Align align = Align::centre);

  std::string png() const;

 private:
  Index width_;
  Index height_;
  std::vector<Colour> pixels_;
};

}  // namespace sagitta::io
