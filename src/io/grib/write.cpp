#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "io/encoder.hpp"
#include "io/grib/index.hpp"
#include "io/grib/labels.hpp"

namespace sagitta::io {
namespace {

constexpr Index kBitsPerValue = 24;
/// Degrees up to this one have the largest coefficients, and are stored as unpacked floats.
constexpr Index kSubTruncation = 20;

/// GRIB's `gridType`. Throws if GRIB has none for the grid.
std::string grid_type(const Grid& grid) {
  switch (grid.latitude_kind()) {
    case Grid::Latitudes::gaussian:
      if (grid.rings() % 2 != 0) {
        throw Error("GRIB has no Gaussian grid with an odd number of rings; write .nc or .npy");
      }
      return grid.is_full() ? "regular_gg" : "reduced_gg";
    case Grid::Latitudes::centred:
    case Grid::Latitudes::with_poles:
      return "regular_ll";
  }
  throw Error("GRIB has no type of grid for " + grid.name());
}

/// The ecCodes sample to start a message from.
std::string sample_name(const Space& space, Index edition) {
  return (space.grid ? grid_type(*space.grid) : "sh") + "_pl_grib" + std::to_string(edition);
}

/// A message with the label's product definition, and a sample's grid of the right type.
GribMessage labelled_message(const Label& label, const Space& space) {
  if (!label.origin) {
    GribMessage message = GribMessage::from_sample(sample_name(space, 2));
    message.set_integer("deleteLocalDefinition", 1);
    write_label(label, message);
    return message;
  }
  const GribMessage source = GribMessage::from_bytes(
      assemble_grib(InputFile(*label.origin->file), label.origin->sections));
  GribMessage message = GribMessage::from_sample(sample_name(space, source.integer("edition")))
                            .with_product_of(source);
  // A wind becomes its vorticity and divergence, or the reverse.
  const std::string name = label.quantity.attribute("GRIB_shortName");
  if (!name.empty() && name != source.text("shortName") && !message.try_text("shortName", name)) {
    throw Error("its GRIB tables have no parameter " + name + "; write .nc or .npy");
  }
  return message;
}

void set_truncation(GribMessage& message, Index truncation) {
  for (const char* key : {"J", "K", "M"}) message.set_integer(key, truncation);
  const Index unpacked = std::min(truncation, kSubTruncation);
  for (const char* key : {"JS", "KS", "MS"}) message.set_integer(key, unpacked);
  if (message.integer("edition") == 2) message.set_integer("TS", Space::of(unpacked).size());
}

void set_grid(GribMessage& message, const Grid& grid, double first_longitude) {
  std::vector<Index> ring_points(grid.rings());
  for (Index ring = 0; ring < grid.rings(); ++ring) ring_points[ring] = grid.ring_points(ring);
  const Index longest = *std::ranges::max_element(ring_points);
  const std::vector<double> latitudes = grid.latitudes();

  // GRIB 1 has two bytes for an increment, which a reader can do without.
  const auto set_increment = [&](const char* key, const char* key_in_degrees, double degrees) {
    if (message.integer("edition") == 1 && degrees > 65) return message.set_missing(key);
    message.set_real(key_in_degrees, degrees);
  };
  message.set_integer("Nj", grid.rings());
  switch (grid.latitude_kind()) {
    case Grid::Latitudes::gaussian:
      message.set_integer("N", grid.rings() / 2);
      break;
    case Grid::Latitudes::centred:
    case Grid::Latitudes::with_poles:
      set_increment("jDirectionIncrement", "jDirectionIncrementInDegrees",
                    grid.rings() > 1 ? latitudes[0] - latitudes[1] : 180);
      break;
  }
  if (grid.is_full()) {
    message.set_integer("Ni", longest);
    set_increment("iDirectionIncrement", "iDirectionIncrementInDegrees", 360.0 / longest);
  } else {
    message.set_integers("pl", ring_points);
  }
  message.set_real("latitudeOfFirstGridPointInDegrees", latitudes.front());
  message.set_real("latitudeOfLastGridPointInDegrees", latitudes.back());
  message.set_real("longitudeOfFirstGridPointInDegrees", first_longitude);
  message.set_real("longitudeOfLastGridPointInDegrees", first_longitude + 360 - 360.0 / longest);
  if (message.integer("edition") == 2) message.set_integer("numberOfDataPoints", grid.points());
}

class GribEncoder : public Encoder {
 public:
  GribEncoder(const Contents& contents, int edition) : contents_(contents), edition_(edition) {
    for (const Space& space : contents.spaces) {
      if (space.grid) grid_type(*space.grid);  // to refuse it before any field is transformed
      if (space.size() * (kBitsPerValue / 8) >= std::numeric_limits<std::uint32_t>::max()) {
        throw Error(space.name() + " is too large for GRIB; write .nc or .npy");
      }
    }
  }

  std::string notice() const override {
    std::set<Quantity> seen;
    std::set<std::string> lost;
    for (const Label& label : contents_.labels) {
      if (label.origin || !seen.insert(label.quantity).second) continue;
      GribMessage message = GribMessage::from_sample("sh_pl_grib2");
      for (const std::string& what : write_label(label, message)) lost.insert(what);
    }
    if (lost.empty()) return "";
    return "GRIB cannot express " + join({lost.begin(), lost.end()}, ", ") + "; .nc keeps all";
  }

 private:
  std::string bytes_of(Index field, std::span<const double> data) override {
    const auto fits = [](double x) { return std::abs(x) <= std::numeric_limits<float>::max(); };
    if (!std::ranges::all_of(data, fits)) throw Error("its values are too large for GRIB");

    const Space& space = contents_.space(field);
    GribMessage message = labelled_message(contents_.labels[field], space);
    if (edition_ != 0 && edition_ != message.integer("edition") &&
        !message.try_text("edition", std::to_string(edition_))) {
      throw Error("GRIB " + std::to_string(edition_) +
                  " cannot express its parameter or levels; write .grib");
    }
    if (space.grid) {
      set_grid(message, *space.grid, space.first_longitude);
    } else {
      set_truncation(message, space.truncation);
    }
    message.set_integer("decimalScaleFactor", 0);
    message.set_integer("bitsPerValue", kBitsPerValue);
    message.set_reals("values", data);
    return std::string(message.bytes());
  }

  const Contents& contents_;
  int edition_;
};

}  // namespace

std::unique_ptr<Encoder> make_grib_encoder(const Contents& contents, int edition) {
  return std::make_unique<GribEncoder>(contents, edition);
}

}  // namespace sagitta::io
