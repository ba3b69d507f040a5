#include "io/plot/picture.hpp"

#include <png.h>

#include <cmath>
#include <string_view>

namespace sagitta::io {
namespace {

constexpr Index kDot = 2;

/// The letters from ' ' to '~', five dots wide. Each of their eight rows is a digit in base 32.
constexpr std::string_view kGlyphs =
    "00000000 44444040 aa000000 aavavaa0 4fke5u40 op248j30 cik8lid0 44000000 24888420 84222480 "
    "04lel400 044v4400 00000c48 000v0000 00000cc0 112488g0 ehjlphe0 4c4444e0 eh1248v0 u11e11u0 "
    "26aiv220 vgu11he0 68guhhe0 v1248880 ehhehhe0 ehhf12c0 0cc0cc00 0cc0c480 248g8420 00v0v000 "
    "84212480 eh124040 ehnlnge0 ehhvhhh0 uhhuhhu0 ehggghe0 uhhhhhu0 vgguggv0 vgguggg0 ehgnhhf0 "
    "hhhvhhh0 e44444e0 72222ic0 hikokih0 ggggggv0 hrllhhh0 hpljhhh0 ehhhhhe0 uhhuggg0 ehhhlid0 "
    "uhhukih0 fgge11u0 v4444440 hhhhhhe0 hhhhha40 hhhllla0 hha4ahh0 hha44440 v1248gv0 e88888e0 "
    "gg842210 e22222e0 4ah00000 0000000v 84000000 00e1fhf0 gguhhhu0 00fgggf0 11fhhhf0 00ehvge0 "
    "698s8880 00fhhf1e gguhhhh0 40c444e0 206222ic ggikoki0 c44444e0 00qllll0 00uhhhh0 00ehhhe0 "
    "00uhhugg 00fhhf11 00mpggg0 00fge1u0 88s88960 00hhhhf0 00hhha40 00hhlla0 00ha4ah0 00hhhf1e "
    "00v248v0 24484420 44444440 84424480 008l2000";

}  // namespace

void Picture::fill(Range rows, Range columns, Colour colour) {
  rows = overlap(rows, {0, height_});
  columns = overlap(columns, {0, width_});
  for (Index row = rows.begin; row < rows.end && !columns.empty(); ++row)
    std::fill_n(&pixels_[row * width_ + columns.begin], columns.size(), colour);
}

void Picture::dotted(Range rows, Range columns) {
  for (Index row = rows.begin; row < rows.end; row += 4) {
    for (Index column = columns.begin; column < columns.end; column += 4) dot(row, column, kGrey);
  }
}

void Picture::line(Position from, Position to, Range rows, Range columns, Colour colour) {
  const double length = std::max(std::abs(to.row - from.row), std::abs(to.column - from.column));
  const Index steps = static_cast<Index>(length) + 1;
  for (Index step = 0; step <= steps; ++step) {
    const double part = 1.0 * step / steps;
    const auto row = static_cast<Index>(std::floor(std::lerp(from.row, to.row, part)));
    const auto column = static_cast<Index>(std::floor(std::lerp(from.column, to.column, part)));
    if (rows.contains(row) && columns.contains(column)) dot(row, column, colour);
  }
}

void Picture::write(const std::string& text, Index row, Index column, Align align) {
  column = std::max<Index>(column - 3 * kDot * ssize(text) * static_cast<int>(align), 2);
  for (const unsigned char letter : text) {
    const Index glyph = (letter >= ' ' && letter <= '~' ? letter : '?') - ' ';
    for (Index y = 0; y < 8; ++y) {
      const char digit = kGlyphs[9 * glyph + y];
      const int dots = digit <= '9' ? digit - '0' : digit - 'a' + 10;
      for (Index x = 0; x < 5; ++x) {
        const Index top = row + (y - 3) * kDot;
        const Index left = column + x * kDot;
        if (dots >> (4 - x) & 1) fill({top, top + kDot}, {left, left + kDot}, kInk);
      }
    }
    column += 6 * kDot;
  }
}

std::string Picture::png() const {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = width_;
  image.height = height_;
  image.format = PNG_FORMAT_RGB;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string bytes(size, '\0');
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels_.data(), 0, nullptr) == 0) {
    throw Error(std::string("libpng failed: ") + image.message);
  }
  bytes.resize(size);
  return bytes;
}

}  // namespace sagitta::io
