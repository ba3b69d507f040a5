#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "grid/healpix.hpp"
#include "io/encoder.hpp"
#include "io/grib/index.hpp"
#include "io/grib/parameters.hpp"
#include "io/grib/read_label.hpp"
#include "io/grib/write_label.hpp"
#include "io/labels/level.hpp"
#include "io/labels/timing.hpp"
#include "io/points/point_order.hpp"
#include "sagitta/options.hpp"

namespace sagitta::io {
namespace {

constexpr Index kBitsPerValue = 24;
/// Degrees up to this one have the largest coefficients, and are stored as unpacked floats.
constexpr Index kSubTruncation = 20;

/// GRIB's `gridType`, or for HEALPix that of the sample to start from. Throws if GRIB has none.
std::string grid_type(const Space& space) {
  if (!space.is_sampled()) return "sh";
  if (space.is_healpix()) {
    GribMessage::require_healpix();
    return "regular_ll";
  }
  const bool is_gaussian = space.grid && space.grid->latitude_kind() == Grid::Latitudes::gaussian;
  if (is_gaussian && space.grid->rings() % 2 != 0)
    throw Error("GRIB has no Gaussian grid with an odd number of rings; write .nc or .npy");
  if (space.has_axes())
    return std::string(space.pole ? "rotated" : "regular") + (is_gaussian ? "_gg" : "_ll");
  if (is_gaussian) return "reduced_gg";
  throw Error("GRIB has no type of grid for " + space.name() + "; write .nc or .npy");
}

/// The ecCodes sample to start a message from.
std::string sample_name(const Space& space, Index edition) {
  return grid_type(space) + "_pl_grib" + std::to_string(edition);
}

/// Whether a copy says what the label does of the time, the level and the member. Edition 1 leaves
/// the height of 10u and the sum of tp to the parameter, so a copy of that may say more.
bool keeps_place(const Label& copy, const Label& label, bool may_say_more) {
  const bool any_level = may_say_more && level_of(label).type == "surface";
  const bool any_interval = may_say_more && timing_of(label).statistic.empty();
  const auto place = [&](const Label& one) {
    const Timing timing = timing_of(one);
    const Timing interval = any_interval ? Timing{} : timing;
    const Level level = any_level ? Level{} : level_of(one);
    const Coordinate* member = member_of(one);
    return std::tuple(
        timing.base, timing.valid, interval.span, interval.statistic, other_statistics(one),
        level.type, level.value, level.bounds, member != nullptr ? member->value : 0,
        level.source != nullptr && level.source->axis.attributes().contains("GRIB_pv"));
  };
  return place(copy) == place(label);
}

void set_truncation(GribMessage& message, Index truncation) {
  for (const char* key : {"J", "K", "M"}) message.set_integer(key, truncation);
  const Index unpacked = std::min(truncation, kSubTruncation);
  for (const char* key : {"JS", "KS", "MS"}) message.set_integer(key, unpacked);
  if (message.integer("edition") == 2) message.set_integer("TS", Space::of(unpacked).size());
}

/// Throws unless GRIB can describe the file's own rings.
void require_regular_rings(const Space& space) {
  const std::vector<double>& rings = space.latitudes;
  for (Index i = 2; i < ssize(rings); ++i) {
    if (std::abs(rings[i] - 2 * rings[i - 1] + rings[i - 2]) < 1e-9) continue;
    throw Error("GRIB has no grid like " + space.name() + "; give --grid, or write .nc");
  }
}

void set_grid(GribMessage& message, const PointOrder& order) {
  const Grid& grid = *order.space().grid;
  std::vector<Index> ring_points(grid.rings());
  for (Index ring = 0; ring < grid.rings(); ++ring) ring_points[ring] = grid.ring_points(ring);
  const Index longest = *std::ranges::max_element(ring_points);
  const std::vector<double> latitudes = order.latitudes();

  // GRIB 1 has two bytes for an increment, which a reader can do without.
  const auto set_increment = [&](const char* key, const char* key_in_degrees, double degrees) {
    if (message.integer("edition") == 1 && degrees > 65) return message.set_missing(key);
    message.set_real(key_in_degrees, degrees);
  };
  message.set_integer("Nj", ssize(latitudes));
  message.set_integer("jScansPositively", order.northwards());
  message.set_integer("iScansNegatively", order.westwards());
  if (grid.latitude_kind() == Grid::Latitudes::gaussian) {
    message.set_integer("N", grid.rings() / 2);
  } else {
    set_increment("jDirectionIncrement", "jDirectionIncrementInDegrees",
                  grid.rings() > 1 ? std::abs(latitudes[0] - latitudes[1]) : 180);
  }
  std::vector<double> longitudes{0, 360 - 360.0 / longest};
  if (grid.is_full()) {
    longitudes = order.longitudes();
    message.set_integer("Ni", ssize(longitudes));
    const double step = order.space().has_given_rings() ? grid.ring_list()[0].step : 0;
    set_increment("iDirectionIncrement", "iDirectionIncrementInDegrees",
                  step == 0 ? 360.0 / longest : step);
  } else {
    message.set_integers("pl", ring_points);
  }
  message.set_real("latitudeOfFirstGridPointInDegrees", latitudes.front());
  message.set_real("latitudeOfLastGridPointInDegrees", latitudes.back());
  const auto in_range = [](double degrees) { return degrees > 360 ? degrees - 360 : degrees; };
  message.set_real("longitudeOfFirstGridPointInDegrees", longitudes.front());
  message.set_real("longitudeOfLastGridPointInDegrees", in_range(longitudes.back()));
  if (message.integer("edition") == 2) message.set_integer("numberOfDataPoints", order.size());
}

void set_healpix(GribMessage& message, const Grid& grid) {
  message.set_text("gridType", "healpix");
  message.set_integer("Nside", nside_of(grid));
  message.set_integer("ordering", grid.is_nested());
  message.set_integer("gridPointPosition", 4);  // at the cells' centres
  message.set_real("longitudeOfFirstGridPointInDegrees", 45);
  message.set_integer("numberOfDataPoints", grid.points());
}

void set_pole(GribMessage& message, Location north, const Label& label) {
  message.set_real("latitudeOfSouthernPoleInDegrees", -north.latitude);
  message.set_real("longitudeOfSouthernPoleInDegrees",
                   std::fmod(std::remainder(north.longitude, 360) + 180, 360));
  message.set_real("angleOfRotationInDegrees", 0);
  message.set_integer("uvRelativeToGrid", label.quantity.number(kAlongGrid) == 1);
}

/// Returns whether the message can state it.
bool set_radius(GribMessage& message, double radius) {
  if (message.integer("edition") == 1 || !message.has("shapeOfTheEarth"))
    return radius == Options{}.radius;
  message.set_integer("shapeOfTheEarth", radius == Options{}.radius ? 6 : 1);
  return radius == Options{}.radius ||
         message.set_scaled("scaledValueOfRadiusOfSphericalEarth",
                            "scaleFactorOfRadiusOfSphericalEarth", radius);
}

void set_values(GribMessage& message, const Space& space, Linear units,
                std::span<const double> data) {
  std::vector<double> values(data.begin(), data.end());
  for (double& value : values) value *= units.scale;
  // Of the coefficients, only the mean has the offset.
  for (double& value : std::span(values).first(space.grid ? values.size() : 1))
    value += units.offset;
  const auto overflows = [](double x) {
    return std::isgreater(std::abs(x), std::numeric_limits<float>::max());
  };
  if (std::ranges::any_of(values, overflows)) throw Error("its values are too large for GRIB");

  const auto is_missing = [](double x) { return std::isnan(x); };
  if (std::ranges::any_of(values, is_missing)) {
    constexpr double mark = 1e300;
    std::ranges::replace_if(values, is_missing, mark);
    message.set_real("missingValue", mark);
    message.set_integer("bitmapPresent", 1);
  }
  message.set_integer("decimalScaleFactor", 0);
  message.set_integer("bitsPerValue", kBitsPerValue);
  message.set_reals("values", values);
}

class GribEncoder : public Encoder {
 public:
  GribEncoder(const Contents& contents, int edition) : contents_(contents), edition_(edition) {
    for (const Space& space : contents.spaces) {
      grid_type(space);  // to refuse it before any field is transformed
      if (space.is_healpix() && edition == 1) throw Error("GRIB 1 has no HEALPix; write .grib2");
      require_regular_rings(space);
      if (space.size() * (kBitsPerValue / 8) >= std::numeric_limits<std::uint32_t>::max()) {
        throw Error(space.name() + " is too large for GRIB; write .nc or .npy");
      }
    }
    for (const Label& label : contents.labels) {
      const Coordinate* member = member_of(label);
      if (member != nullptr && !std::isnan(member->value)) members_.insert(member->value);
    }
  }

  std::string encode(Index field, std::span<const double> data) override {
    const Label& label = contents_.labels[field];
    const Space& space = contents_.space(field);
    if (!space.grid && std::isnan(data[0])) {
      notes_.insert(std::string(kGribLacks) + "missing coefficients, whose messages are left out");
      return {};
    }
    Linear units;
    GribMessage message = labelled_message(label, space, units);
    if (space.is_healpix()) {
      set_healpix(message, *space.grid);
    } else if (space.grid) {
      set_grid(message, label.frame ? label.frame->order : PointOrder(space));
      if (space.pole) set_pole(message, *space.pole, label);
    } else {
      set_truncation(message, space.truncation);
    }
    if (!set_radius(message, label.radius.value_or(Options{}.radius)))
      notes_.insert(std::string(kGribLacks) + "the radius " + to_text(*label.radius) + " m here");
    if (!label.quantity.attribute(kWindFactor).empty()) {
      notes_.insert(space.grid
                        ? "GRIB cannot say that these u and v are times cos(latitude)"
                        : "in GRIB, spectral u and v mean the wind times cos(latitude), but these "
                          "are of the plain wind; analyze --wind gives vo and d instead");
    }
    set_values(message, space, units, data);
    return std::string(message.bytes());
  }

 private:
  /// A message with the label's product definition, and a sample's grid of the right type.
  GribMessage labelled_message(const Label& label, const Space& space, Linear& units) {
    Index edition = edition_ == 0 ? 2 : edition_;
    if (label.origin) {
      const GribMessage source = GribMessage::from_bytes(
          assemble_grib(InputFile(*label.origin->file), label.origin->sections));
      if (edition_ == 0 && !space.is_healpix()) edition = source.integer("edition");
      if (auto copy = copy_product(source, label, space, edition)) return std::move(*copy);
    }
    GribMessage message = GribMessage::from_sample(sample_name(space, edition));
    units = write_label(label, ssize(members_), message, notes_);
    return message;
  }

  /// The source's product definition, with the label's parameter, in this edition. Empty if ecCodes
  /// makes something else of it on the way.
  static std::optional<GribMessage> copy_product(const GribMessage& source, const Label& label,
                                                 const Space& space, Index edition) {
    const Index own_edition = source.integer("edition");
    GribMessage message =
        GribMessage::from_sample(sample_name(space, own_edition)).with_product_of(source);
    const bool is_derived = label.quantity.name() != source.text("shortName");
    if (!is_derived && edition == own_edition) return message;
    if (is_derived && write_parameter(label.quantity, message) != Linear{}) return {};
    const Index id = message.integer("paramId");
    // ecCodes prints all its types of step if the other edition lacks the message's.
    const bool converts = id != 0 && (own_edition == 1 || !label.source) &&
                          message.integer_or("timeRangeIndicator", 0) <= 10;
    if (edition < own_edition && !edition_1_has_level(message, message.text("typeOfLevel")))
      return {};
    if (edition != own_edition && !(converts && message.try_integer("edition", edition))) return {};
    const GribMessage copy = GribMessage::from_bytes(message.bytes());
    if (copy.integer("paramId") != id ||
        !keeps_place(read_label(copy), label, own_edition < edition))
      return {};
    return message;
  }

  const Contents& contents_;
  int edition_;
  std::set<double> members_;
};

}  // namespace

std::unique_ptr<Encoder> make_grib_encoder(const Contents& contents, int edition) {
  return std::make_unique<GribEncoder>(contents, edition);
}

}  // namespace sagitta::io
