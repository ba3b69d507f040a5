#include "io/plot/coastlines.hpp"

#include <bit>
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "io/files.hpp"

namespace sagitta::io {
namespace {

struct CoastPoint {
  double longitude;
  double latitude;
};

using CoastSegment = std::array<CoastPoint, 2>;

/// The content of a record of an ESRI shapefile, whose numbers are little-endian.
class ShapeRecord {
 public:
  explicit ShapeRecord(std::string bytes) : bytes_(std::move(bytes)) {}

  void append_segments(std::vector<CoastSegment>& segments) const {
    const Index type = integer(0);
    if (type == 0) return;
    // The tens tell of heights and measures, which come after the points.
    const bool is_polygon = type % 10 == 5;
    if (type > 25 || (!is_polygon && type % 10 != 3))
      throw Error("has shapes that are neither polygons nor polylines");
    const Index parts = integer(36);
    const Index points = integer(40);
    const Index first_point = 44 + 4 * parts;
    require(first_point + 16 * points);
    for (Index part = 0; part < parts; ++part) {
      const Index begin = integer(44 + 4 * part);
      const Index end = part + 1 < parts ? integer(48 + 4 * part) : points;
      if (begin > end || end > points) throw Error("is damaged: a shape's parts are out of order");
      for (Index i = begin + 1; i < end; ++i) {
        const CoastSegment segment{point(first_point + 16 * (i - 1)), point(first_point + 16 * i)};
        if (!is_polygon || !is_cut(segment)) segments.push_back(segment);
      }
    }
  }

 private:
  /// Polygons are cut open along 180 degrees, and closed along a pole.
  static bool is_cut(const CoastSegment& segment) {
    constexpr double kNear = 0.01;
    const auto is_on_seam = [](CoastPoint p) {
      return std::abs(std::abs(p.longitude) - 180) < kNear;
    };
    const auto is_on_pole = [](CoastPoint p) { return std::abs(p.latitude) > 90 - kNear; };
    return std::ranges::all_of(segment, is_on_seam) || std::ranges::all_of(segment, is_on_pole);
  }

  void require(Index end) const {
    if (end > ssize(bytes_)) throw Error("is damaged: a shape is longer than its record");
  }

  std::uint64_t bits(Index offset, Index bytes) const {
    require(offset + bytes);
    std::uint64_t value = 0;
    for (Index i = offset + bytes - 1; i >= offset; --i)
      value = value << 8 | static_cast<unsigned char>(bytes_[i]);
    return value;
  }

  Index integer(Index offset) const { return static_cast<Index>(bits(offset, 4)); }

  CoastPoint point(Index offset) const {
    const CoastPoint p{std::bit_cast<double>(bits(offset, 8)),
                       std::bit_cast<double>(bits(offset + 8, 8))};
    if (std::abs(p.longitude) < 361 && std::abs(p.latitude) < 91) return p;
    throw Error("has positions that are not longitudes and latitudes in degrees");
  }

  std::string bytes_;
};

/// The headers of the file and of its records are big-endian, and count lengths in pairs of bytes.
std::vector<CoastSegment> segments_of_shapefile(const std::string& path) {
  constexpr Index kHeaderBytes = 100;
  constexpr Index kFileCode = 9994;
  const InputFile file(path);
  if (file.size() < kHeaderBytes || file.number(0, 4) != kFileCode)
    throw Error("is not a shapefile (.shp)");
  const Index end = 2 * file.number(24, 4);
  if (end < kHeaderBytes) throw Error("is damaged: its length leaves no room for its header");
  file.require(end);
  std::vector<CoastSegment> segments;
  for (Index offset = kHeaderBytes; offset < end;) {
    const Range content{offset + 8, offset + 8 + 2 * file.number(offset + 4, 4)};
    ShapeRecord(file.text(content)).append_segments(segments);
    offset = content.end;
  }
  return segments;
}

/// Empty if there is none.
std::string coastline_file() {
  if (const char* const named = std::getenv("SAGITTA_COASTLINES")) return named;
  for (const std::string prefix : {"/usr", "/usr/local"}) {
    for (const char* const name : {"110m/ne_110m_land.shp", "50m/ne_50m_land.shp"}) {
      std::string path = prefix + "/share/magics/" + name;
      if (std::error_code ignored; std::filesystem::is_regular_file(path, ignored)) return path;
    }
  }
  return "";
}

}  // namespace

void draw_coastlines(Picture& picture, int left, int top, int width, int height,
                     double west_longitude, double north_latitude, double degrees) {
  const std::string path = coastline_file();
  if (path.empty()) return;
  const auto position = [&](double degrees_east, double latitude) {
    return Picture::Position{top + (north_latitude - latitude) * height / (degrees / 2),
                             left + degrees_east * width / degrees};
  };
  for (const auto& [from, to] :
       in_context("the coastlines in " + path, [&] { return segments_of_shapefile(path); })) {
    // A segment goes the shorter way round, and may leave by one edge and enter by the other.
    const double start = std::remainder(from.longitude - west_longitude, 360);
    const double length = std::remainder(to.longitude - from.longitude, 360);
    for (const double east : {start, start + 360}) {
      picture.line(position(east, from.latitude), position(east + length, to.latitude),
                   {top, top + height}, {left, left + width}, kInk);
    }
  }
}

}  // namespace sagitta::io
