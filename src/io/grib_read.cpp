#include <algorithm>
#include <cmath>
#include <limits>

#include "io/decoder.hpp"
#include "io/grib_index.hpp"
#include "io/grib_labels.hpp"
#include "io/storage.hpp"

namespace sagitta::io {
namespace {

// The bits of the scanning mode. The lower ones turn or shift alternate rows.
constexpr Index kWestwards = 0x80;
constexpr Index kNorthwards = 0x40;
constexpr Index kByColumns = 0x20;

Storage spectral_storage(const GribMessage& message) {
  const Index j = message.integer("J");
  const Index k = message.integer("K");
  const Index m = message.integer("M");
  if (j != k || j != m) {
    throw Error("the truncation is not triangular: J, K, M = " + std::to_string(j) + ", " +
                std::to_string(k) + ", " + std::to_string(m));
  }
  if (j > kLongestSide) throw Error("the truncation " + std::to_string(j) + " is too large");
  return Storage(Space::of(j));
}

Storage grid_storage(const GribMessage& message, const std::string& type) {
  const Index mode = message.integer("scanningMode");
  const Index known = type == "reduced_gg" ? kNorthwards : kWestwards | kNorthwards | kByColumns;
  if ((mode & ~known) != 0) {
    throw Error("the scanning mode " + std::to_string(mode) + " is not supported on " + type);
  }
  const Axis latitudes{message.real("latitudeOfFirstGridPointInDegrees"),
                       message.real("latitudeOfLastGridPointInDegrees"), message.integer("Nj"),
                       (mode & kNorthwards) == 0};
  if (latitudes.count > 1 && latitudes.descending != (latitudes.first > latitudes.last)) {
    throw Error("the scanning mode contradicts the first and last latitudes");
  }
  const double west = message.real("longitudeOfFirstGridPointInDegrees");
  const double east = message.real("longitudeOfLastGridPointInDegrees");

  if (type == "reduced_gg") {
    if (latitudes.count > kLongestSide) throw Error("the reduced grid has too many rings");
    const std::vector<Index> ring_points = message.integers("pl");
    Storage storage = Storage::reduced(latitudes, ring_points);
    // Encoders disagree on the last longitude, but a regional grid also has fewer values.
    if (std::remainder(west, 360) != 0 || storage.size() != message.size("values")) {
      throw Error("the reduced grid is regional or shifted: its longitudes run from " +
                  to_text(west) + " to " + to_text(east));
    }
    return storage;
  }

  const Axis longitudes{west, east, message.integer("Ni"), (mode & kWestwards) != 0};
  return Storage::full(latitudes, longitudes, (mode & kByColumns) != 0,
                       type == "regular_gg"
                           ? std::vector{Grid::Latitudes::gaussian}
                           : std::vector{Grid::Latitudes::with_poles, Grid::Latitudes::centred});
}

/// ecCodes unpacks as many bits as the headers name, wherever the message ends.
void require_packed_bits(const GribMessage& message) {
  const std::string packing = message.text("packingType");
  if (packing.starts_with("grid_complex") &&
      message.integer("numberOfGroupsOfDataValues") > message.size("values")) {
    throw Error("its packing is damaged: it has more groups than values");
  }
  if (packing != "grid_simple" && !packing.starts_with("spectral")) return;
  double bits = message.real("bitsPerValue") * message.real("numberOfCodedValues");
  if (message.has("JS")) {
    const double unpacked = (message.real("JS") + 1) * (message.real("JS") + 2);
    if (message.integer("JS") > message.integer("J"))
      throw Error("its sub-truncation is too large");
    bits += unpacked * (32 - message.real("bitsPerValue"));
  }
  if (bits > 8 * (message.real("offsetAfterData") - message.real("offsetBeforeData"))) {
    throw Error("the message is too short for its " + std::to_string(message.size("values")) +
                " values");
  }
}

Storage storage_of(const GribMessage& message) {
  const std::string type = message.text("gridType");
  if (type != "sh" && type != "regular_ll" && type != "regular_gg" && type != "reduced_gg") {
    throw Error("the grid type " + type +
                " is not supported: only sh, regular_ll, regular_gg and reduced_gg are");
  }
  Storage storage = type == "sh" ? spectral_storage(message) : grid_storage(message, type);
  if (message.size("values") != storage.size()) {
    throw Error("it has " + std::to_string(message.size("values")) + " values, but " +
                storage.space().name() + " needs " + std::to_string(storage.size()));
  }
  require_packed_bits(message);
  return storage;
}

class GribDecoder : public Decoder {
 public:
  GribDecoder(const std::filesystem::path& path, const Request& request)
      : Decoder(request), file_(path) {
    const auto fields = index_grib(file_);
    if (fields.empty()) throw Error("unknown format: it is not GRIB, NetCDF or .npy");
    for (Index i = 0; i < ssize(fields); ++i) {
      in_context("GRIB field " + std::to_string(i + 1), [&] {
        const GribMessage message = load(fields[i]);
        const Kind kind =
            message.text("gridType").ends_with("sh") ? Kind::coefficients : Kind::values;
        if (!wants(message.text("shortName"), kind)) return;
        Label label = read_label(message);
        label.origin = {path, fields[i]};
        add(std::move(label), storage_of(message).space());
      });
    }
    check_found();
  }

  void decode(Range fields, std::span<double> out) const override {
    // No packing of real data gives this number, as it can ecCodes' default of 9999.
    constexpr double missing = -1.2345e300;
    const Index size = contents().space.size();
    for (Index i = 0; i < fields.size(); ++i) {
      const Label& label = contents().labels[fields.begin + i];
      const std::span<double> field = out.subspan(i * size, size);
      in_context(label.text(), [&] {
        GribMessage message = load(label.origin->sections);
        message.set_real("missingValue", missing);
        storage_of(message).load(field, [&](auto stored) { message.get("values", stored); });
      });
      std::ranges::replace(field, missing, std::numeric_limits<double>::quiet_NaN());
    }
  }

 private:
  GribMessage load(const std::vector<Range>& sections) const {
    return GribMessage::from_bytes(assemble_grib(file_, sections));
  }

  InputFile file_;
};

}  // namespace

std::unique_ptr<Decoder> open_grib(const std::filesystem::path& path, const Request& request) {
  return std::make_unique<GribDecoder>(path, request);
}

}  // namespace sagitta::io
