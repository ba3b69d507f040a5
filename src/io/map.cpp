#include "io/map.hpp"

#include <png.h>

#include <array>
#include <cctype>
#include <cmath>
#include <iomanip>
#include <sstream>
#include <string_view>
#include <vector>

namespace sagitta::io {
namespace {

using Colour = std::array<unsigned char, 3>;

constexpr Range kColumns{60, 1260};
constexpr Range kRows{44, 644};
constexpr Range kScaleRows{684, 702};
constexpr Index kWidth = 1300;
constexpr Index kHeight = 736;
constexpr Colour kInk{40, 40, 40};

/// Letters of three by five dots: an octal digit for each row.
constexpr std::string_view kLetters = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ.,-+/()";
constexpr std::array kGlyphs{075557, 026227, 071747, 071317, 055711, 074717, 074757, 071122, 075757,
                             075717, 025755, 065656, 034443, 065556, 074647, 074644, 034553, 055755,
                             072227, 011152, 055655, 044447, 057755, 065555, 025552, 065644, 025563,
                             065655, 034216, 072222, 055557, 055552, 055775, 055255, 055222, 071247,
                             000002, 000024, 000700, 002720, 011244, 012221, 042224};
constexpr Index kDot = 3;

/// From blue at 0 through white to red at 1.
Colour colour_at(double position) {
  constexpr std::array<Colour, 5> stops{
      {{8, 40, 100}, {70, 145, 200}, {250, 250, 248}, {225, 105, 75}, {105, 5, 30}}};
  const double x = 4 * std::clamp(position, 0.0, 1.0);
  const int below = std::min(static_cast<int>(x), 3);
  Colour colour{};
  for (int c = 0; c < 3; ++c)
    colour[c] = std::lround(std::lerp(stops[below][c], stops[below + 1][c], x - below));
  return colour;
}

class Canvas {
 public:
  Colour& at(Index row, Index column) { return pixels_[row * kWidth + column]; }

  void fill(Range rows, Range columns, Colour colour) {
    for (const Index row : indices(overlap(rows, {0, kHeight}))) {
      for (const Index column : indices(overlap(columns, {0, kWidth}))) at(row, column) = colour;
    }
  }

  /// Around this centre.
  void write(const std::string& text, Index row, Index column) {
    column -= 2 * kDot * ssize(text);
    for (const unsigned char letter : text) {
      const std::size_t glyph = kLetters.find(static_cast<char>(std::toupper(letter)));
      for (Index dot = 0; dot < 15 && glyph != std::string_view::npos; ++dot) {
        const Index top = row + (dot / 3 - 2) * kDot;
        const Index left = column + dot % 3 * kDot;
        if (kGlyphs[glyph] >> (14 - dot) & 1) fill({top, top + kDot}, {left, left + kDot}, kInk);
      }
      column += 4 * kDot;
    }
  }

  void save(const OutputFile& file) const {
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    image.width = kWidth;
    image.height = kHeight;
    image.format = PNG_FORMAT_RGB;
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    std::vector<char> bytes(size);
    if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels_.data(), 0, nullptr) ==
        0) {
      throw Error(std::string("libpng failed: ") + image.message);
    }
    file.append(bytes.data(), static_cast<Index>(size));
  }

 private:
  std::vector<Colour> pixels_ = std::vector(kWidth * kHeight, Colour{255, 255, 255});
};

void draw_graticule(Canvas& canvas) {
  constexpr Colour grey{150, 150, 150};
  for (Index degrees = 0; degrees <= 360; degrees += 60) {
    const Index column = kColumns.begin + degrees * kColumns.size() / 360;
    for (Index row = kRows.begin; row < kRows.end; row += 4) canvas.at(row, column) = grey;
    canvas.write(std::to_string(degrees) + 'E', kRows.end + 16, column);
  }
  for (Index degrees = -90; degrees <= 90; degrees += 30) {
    const Index row = kRows.begin + (90 - degrees) * kRows.size() / 180;
    for (Index column = kColumns.begin; column < kColumns.end; column += 4)
      canvas.at(row, column) = grey;
    canvas.write(std::to_string(std::abs(degrees)) + (degrees < 0 ? 'S' : 'N'), row, 32);
  }
}

}  // namespace

void write_map(std::span<const double> values, const std::string& title, const OutputFile& file) {
  auto [low, high] = std::ranges::minmax(values);
  if (low < 0 && high > 0) low = -(high = std::max(high, -low));
  Canvas canvas;
  for (Index i = 0; i < ssize(values); ++i) {
    canvas.at(kRows.begin + i / kColumns.size(), kColumns.begin + i % kColumns.size()) =
        colour_at(high > low ? (values[i] - low) / (high - low) : 0.5);
  }
  draw_graticule(canvas);
  canvas.write(title, kRows.begin / 2 - 2, kWidth / 2);
  constexpr Range scale{260, 1060};
  for (const Index column : indices(scale)) {
    canvas.fill(kScaleRows, {column, column + 1},
                colour_at((column - scale.begin + 0.5) / scale.size()));
  }
  for (Index tick = 0; tick <= 4; ++tick) {
    std::ostringstream label;
    label << std::setprecision(high < 1 ? 2 : 5) << std::lerp(low, high, tick / 4.0);
    canvas.write(label.str(), kScaleRows.end + 16, scale.begin + tick * scale.size() / 4);
  }
  canvas.save(file);
}

}  // namespace sagitta::io
