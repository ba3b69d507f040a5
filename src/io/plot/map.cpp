#include <cmath>
#include <iomanip>
#include <sstream>
#include <utility>

#include "io/encoder.hpp"
#include "io/plot/coastlines.hpp"
#include "io/plot/picture.hpp"
#include "io/points/ring_order.hpp"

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

/// The part of the sphere that a map shows. It is twice as wide as it is high.
struct MapView {
  double north = 90;
  double west = 0;
  double width = 360;

  /// With a margin around a window, if that is much less than the globe.
  static MapView of(const Rings& rings) {
    const double across = rings.points[0] * rings.step(0);
    const double height = rings.latitudes.front() - rings.latitudes.back() + rings.step(0);
    const double width = 1.05 * std::max(across, 2 * height);
    if (rings.goes_round(0) || width > 300) return {};
    const double middle = std::midpoint(rings.latitudes.front(), rings.latitudes.back());
    return {std::clamp(middle + width / 4, width / 2 - 90, 90.0),
            rings.start(0) + (across - rings.step(0) - width) / 2, width};
  }
};

/// Draws one map into a picture, with its upper edge at the row `top`.
struct MapDrawing {
  Picture& picture;
  Index top;
  MapView view;

  /// Unless the rings cover the sphere, pixels beyond their cells stay empty.
  void draw_field(const Rings& rings, bool is_partial, std::span<const double> values, double low,
                  double high) const {
    const std::vector<double>& latitudes = rings.latitudes;
    const double reach = rings.count() > 1
                             ? (latitudes.front() - latitudes.back()) / (rings.count() - 1) / 2
                             : rings.step(0) / 2;
    Index offset = 0;
    Index ring = 0;
    for (Index row = 0; row < kRows.size(); ++row) {
      const double latitude = view.north - (row + 0.5) * (view.width / 2) / kRows.size();
      if (is_partial &&
          (latitude > latitudes.front() + reach || latitude < latitudes.back() - reach))
        continue;
      while (ring + 1 < rings.count() && 2 * latitude < latitudes[ring] + latitudes[ring + 1])
        offset += rings.points[ring++];
      const Index points = rings.points[ring];
      const double step = rings.step(ring);
      for (Index column = 0; column < kColumns.size(); ++column) {
        const double east = view.west + column * view.width / kColumns.size() - rings.start(ring);
        const double turns = (east + step / 2) / 360;
        const auto point = static_cast<Index>((turns - std::floor(turns)) * 360 / step);
        if (point >= points && !rings.goes_round(ring)) continue;
        const double value = values[offset + point % points];
        const double span = high / 2 - low / 2;
        picture.dot(
            top + kRows.begin + row, kColumns.begin + column,
            std::isnan(value) ? kGrey : colour_at(span > 0 ? (value / 2 - low / 2) / span : 0.5));
      }
    }
  }

  void draw_graticule() const {
    double step = 60;
    for (const double finer : {30.0, 20.0, 10.0, 4.0, 2.0, 1.0, 0.4, 0.2, 0.1}) {
      if (view.width < 4 * step) step = finer;
    }
    const double pixels = kColumns.size() / view.width;
    for (Index k = std::llround(std::ceil(view.west / step)); k * step <= view.west + view.width;
         ++k) {
      const Index column = kColumns.begin + std::llround((k * step - view.west) * pixels);
      picture.dotted({top + kRows.begin, top + kRows.end}, {column, column + 1});
      picture.write(to_text(std::abs(k) * step) + (k < 0 ? 'W' : 'E'), top + kRows.end + 16,
                    column);
    }
    step /= 2;
    for (Index k = std::llround(std::floor(view.north / step));
         k * step >= view.north - view.width / 2; --k) {
      const Index row = top + kRows.begin + std::llround((view.north - k * step) * pixels);
      picture.dotted({row, row + 1}, kColumns);
      picture.write(to_text(std::abs(k) * step) + (k < 0 ? 'S' : 'N'), row, kColumns.begin - 8,
                    Picture::Align::right);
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
  MapEncoder(const Contents& contents, bool with_coastlines)
      : contents_(contents),
        with_coastlines_(with_coastlines),
        picture_(kWidth, kHeight * std::min(contents.fields(), kMostMaps)) {
    if (contents.space().points)
      throw Error("a map needs a grid; write scattered points to .nc or .npy");
    if (std::ranges::any_of(contents.spaces, [](const Space& space) { return !space.grid; }))
      throw Error("a map shows values, not coefficients; regrid draws one, and spectrum a plot");
    if (contents.fields() <= kMostMaps) return;
    notes_.insert("the picture shows the first " + std::to_string(kMostMaps) + " of " +
                  counted(contents.fields(), "field") + "; --select and --field pick others");
  }

  std::string finish() override { return picture_.png(); }

  std::string encode(Index field, std::span<const double> values) override {
    if (field >= kMostMaps) return {};
    require_range(values, false);
    double low = NAN;
    double high = NAN;
    for (const double value : values) {
      low = std::fmin(low, value);
      high = std::fmax(high, value);
    }
    if (std::isnan(low)) low = high = 0;
    // A field of both signs gets a scale that is white at zero.
    if (low < 0 && high > 0) low = -(high = std::max(high, -low));

    const Label& label = contents_.labels[field];
    const std::string long_name = label.quantity.attribute("long_name");
    Space space = contents_.space(field);
    // A rotated grid is drawn in its own coordinates.
    const bool is_rotated = std::exchange(space.pole, {}).has_value();
    const RingOrder order(space);
    const MapView view = MapView::of(order.rings());
    const MapDrawing drawing{picture_, field * kHeight, view};
    drawing.draw_field(order.rings(), space.is_partial(), order.arranged(values), low, high);
    // A sphere of another size is no Earth.
    if (with_coastlines_ && !is_rotated &&
        std::abs(label.radius.value_or(6.37e6) / 6.37e6 - 1) < 0.01) {
      draw_coastlines(picture_, kColumns.begin, drawing.top + kRows.begin, kColumns.size(),
                      kRows.size(), view.west, view.north, view.width);
    }
    drawing.draw_graticule();
    drawing.draw_scale(low, high, label.quantity.attribute("units"));
    picture_.write(label.text() + (long_name.empty() ? "" : ": " + long_name),
                   drawing.top + kRows.begin / 2, kWidth / 2);
    return {};
  }

 private:
  const Contents& contents_;
  bool with_coastlines_;
  Picture picture_;
};

}  // namespace

std::unique_ptr<Encoder> make_map_encoder(const Contents& contents, bool with_coastlines) {
  return std::make_unique<MapEncoder>(contents, with_coastlines);
}

}  // namespace sagitta::io
