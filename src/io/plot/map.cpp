#include <cmath>
#include <iomanip>
#include <sstream>

#include "io/encoder.hpp"
#include "io/plot/picture.hpp"

namespace sagitta::io {
namespace {

constexpr Range kColumns{60, 1260};
constexpr Range kRows{44, 644};
constexpr Range kScaleColumns{260, 1060};
constexpr Range kScaleRows{684, 702};
constexpr Index kWidth = 1300;
constexpr Index kHeight = 736;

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

/// Draws one map into a picture, with its upper edge at the row `top`.
struct MapDrawing {
  Picture& picture;
  Index top;

  void draw_field(const Space& space, std::span<const double> values, double low,
                  double high) const {
    const Grid& grid = *space.grid;
    const std::vector<double> latitudes = grid.latitudes();
    Index ring = 0;
    for (Index row = 0; row < kRows.size(); ++row) {
      const double latitude = 90 - (row + 0.5) * 180 / kRows.size();
      while (ring + 1 < grid.rings() && 2 * latitude < latitudes[ring] + latitudes[ring + 1])
        ++ring;
      const Index points = grid.ring_points(ring);
      for (Index column = 0; column < kColumns.size(); ++column) {
        const double turns = 1 + 1.0 * column / kColumns.size() - space.first_longitude / 360;
        const double value = values[grid.ring_offset(ring) + std::llround(turns * points) % points];
        const double span = high / 2 - low / 2;
        picture.dot(top + kRows.begin + row, kColumns.begin + column,
                    colour_at(span > 0 ? (value / 2 - low / 2) / span : 0.5));
      }
    }
  }

  void draw_graticule() const {
    for (Index degrees = 0; degrees <= 360; degrees += 60) {
      const Index column = kColumns.begin + degrees * kColumns.size() / 360;
      picture.dotted({top + kRows.begin, top + kRows.end}, {column, column + 1});
      picture.write(std::to_string(degrees) + 'E', top + kRows.end + 16, column);
    }
    for (Index degrees = -90; degrees <= 90; degrees += 30) {
      const Index row = top + kRows.begin + (90 - degrees) * kRows.size() / 180;
      picture.dotted({row, row + 1}, kColumns);
      picture.write(std::to_string(std::abs(degrees)) + (degrees < 0 ? 'S' : 'N'), row,
                    kColumns.begin - 8, Picture::Align::right);
    }
  }

  void draw_scale(double low, double high, const std::string& units) const {
    for (const Index column : indices(kScaleColumns)) {
      picture.fill({top + kScaleRows.begin, top + kScaleRows.end}, {column, column + 1},
                   colour_at((column - kScaleColumns.begin + 0.5) / kScaleColumns.size()));
    }
    const double largest = std::max(-low, high);
    for (Index tick = 0; tick <= 4; ++tick) {
      std::ostringstream label;
      label << std::setprecision(high - low < largest / 10 ? 6 : 3 + (largest >= 1000 ? 2 : 0))
            << std::lerp(low, high, tick / 4.0);
      picture.write(label.str(), top + kScaleRows.end + 16,
                    kScaleColumns.begin + tick * kScaleColumns.size() / 4);
    }
    picture.write(units, top + kScaleRows.begin + 8, kScaleColumns.end + 16, Picture::Align::left);
  }
};

class MapEncoder : public Encoder {
 public:
  explicit MapEncoder(const Contents& contents)
      : contents_(contents), picture_(kWidth, kHeight * std::min(contents.fields(), kMostMaps)) {
    if (std::ranges::all_of(contents.spaces, [](const Space& s) { return s.grid.has_value(); }))
      return;
    throw Error("a map shows values, not coefficients; regrid draws one, and spectrum a plot");
  }

  std::string finish() override { return picture_.png(); }

  std::string notice() const override {
    if (contents_.fields() <= kMostMaps) return "";
    return "the picture shows the first " + std::to_string(kMostMaps) + " of " +
           counted(contents_.fields(), "field") + "; --select and --field pick others";
  }

 private:
  std::string bytes_of(Index field, std::span<const double> values) override {
    if (field >= kMostMaps) return {};
    // A field of both signs gets a scale that is white at zero.
    auto [low, high] = std::ranges::minmax(values);
    if (low < 0 && high > 0) low = -(high = std::max(high, -low));

    const Label& label = contents_.labels[field];
    const std::string long_name = label.quantity.attribute("long_name");
    const MapDrawing drawing{picture_, field * kHeight};
    drawing.draw_field(contents_.space(field), values, low, high);
    drawing.draw_graticule();
    drawing.draw_scale(low, high, label.quantity.attribute("units"));
    picture_.write(label.text() + (long_name.empty() ? "" : ": " + long_name),
                   drawing.top + kRows.begin / 2, kWidth / 2);
    return {};
  }

  const Contents& contents_;
  Picture picture_;
};

}  // namespace

std::unique_ptr<Encoder> make_map_encoder(const Contents& contents) {
  return std::make_unique<MapEncoder>(contents);
}

}  // namespace sagitta::io
