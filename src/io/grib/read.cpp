#include <algorithm>
#include <cmath>
#include <limits>

#include "io/decoder.hpp"
#include "io/grib/index.hpp"
#include "io/grib/read_label.hpp"
#include "io/points/healpix_mapping.hpp"
#include "io/points/point_order.hpp"

namespace sagitta::io {
namespace {

// The bits of the scanning mode. The lower ones stagger the rows.
constexpr Index kWestwards = 0x80;
constexpr Index kNorthwards = 0x40;
constexpr Index kByColumns = 0x20;
constexpr Index kAlternating = 0x10;

PointOrder spectral_order(const GribMessage& message) {
  const Index j = message.integer("J");
  const Index k = message.integer("K");
  const Index m = message.integer("M");
  if (j != k || j != m) {
    throw Error("the truncation is not triangular: J, K, M = " + std::to_string(j) + ", " +
                std::to_string(k) + ", " + std::to_string(m) + "; pad it with zeros to J = K = M");
  }
  if (j > kLongestSide) throw Error("the truncation " + std::to_string(j) + " is too large");
  return PointOrder(Space::of(j));
}

[[noreturn]] void refuse(const GribMessage& message, const std::string& kind) {
  const auto corners = [&](const std::string& direction) {
    std::vector<double> given;
    for (const char* corner : {"First", "Last"}) {
      const std::string key = direction + "Of" + corner + "GridPointInDegrees";
      if (message.has(key.c_str())) given.push_back(message.real(key.c_str()));
    }
    return given;
  };
  refuse_grid(kind, corners("latitude"), corners("longitude"));
}

PointOrder healpix_order(const GribMessage& message) {
  const Index ordering = message.integer("ordering");
  if (ordering > 1 || message.integer("scanningMode") != 0 ||
      message.real("longitudeOfFirstGridPointInDegrees") != 45) {
    throw Error(
        "its HEALPix grid must be in ring or nested order, with the scanning mode 0 and "
        "its first point at longitude 45");
  }
  const HealpixMapping mapping{message.integer("Nside"), ordering == 1};
  if (mapping.nside > kLongestSide) throw Error("its HEALPix grid is too large");
  return PointOrder(Space::of(mapping.grid(message.size("values"))));
}

PointOrder grid_order(const GribMessage& message, const std::string& type, bool takes_any_rings) {
  const Index mode = message.integer("scanningMode");
  const Scan scan{(mode & kByColumns) != 0, (mode & kAlternating) != 0};
  const bool westwards = (mode & kWestwards) != 0;
  if (mode % kAlternating != 0 || (type == "reduced_gg" && scan.by_columns)) {
    refuse(message, type + " in the scanning mode " + std::to_string(mode));
  }
  Axis latitudes{message.real("latitudeOfFirstGridPointInDegrees"),
                 message.real("latitudeOfLastGridPointInDegrees"), message.integer("Nj"),
                 (mode & kNorthwards) == 0};
  // Where lines alternate, the last point may be on the side of the first.
  if (scan.alternates && scan.by_columns && latitudes.last == latitudes.first)
    latitudes.last = -latitudes.first;
  if (latitudes.count > 1 && latitudes.descending != (latitudes.first > latitudes.last)) {
    throw Error("the scanning mode contradicts the first and last latitudes");
  }
  const double first = message.real("longitudeOfFirstGridPointInDegrees");
  double last = message.real("longitudeOfLastGridPointInDegrees");
  if (type == "reduced_gg") {
    if (latitudes.count > kLongestSide) throw Error("the reduced grid has too many rings");
    PointOrder order = PointOrder::reduced(latitudes, message.integers("pl"),
                                           std::vector(latitudes.count, first), westwards, scan);
    // Encoders disagree on the last longitude, but a regional grid also has fewer values.
    if (order.size() != message.size("values")) refuse(message, "regional");
    return order;
  }
  const Index columns = message.integer("Ni");
  if (scan.alternates && !scan.by_columns && last == first)
    last += (westwards ? -1 : 1) * (columns - 1) * message.real("iDirectionIncrementInDegrees");
  const Axis longitudes{first, last, columns, westwards};
  if (type == "regular_gg")
    return PointOrder::full(latitudes, longitudes, scan, {Grid::Latitudes::gaussian});
  try {
    return PointOrder::full(latitudes, longitudes, scan,
                            {Grid::Latitudes::with_poles, Grid::Latitudes::centred});
  } catch (const Error&) {
    if (!takes_any_rings) throw;
  }
  return PointOrder::given(latitudes, longitudes, scan);
}

/// Throws if the data section is shorter than the headers say. ecCodes would read past its end.
void require_packed_bits(const GribMessage& message) {
  if (message.integer("edition") == 2 && message.integer("bitMapIndicator") == 0 &&
      8 * (message.integer("section6Length") - 6) < message.integer("numberOfDataPoints")) {
    throw Error("its bitmap is shorter than its grid");
  }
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

PointOrder point_order_of(const GribMessage& message, const Request& request) {
  std::string type = message.text("gridType");
  const bool is_rotated = request.list_only && is_among(type, {"rotated_ll", "rotated_gg"});
  if (is_rotated) type = "regular" + type.substr(type.find('_'));
  if (!is_among(type, {"sh", "regular_ll", "regular_gg", "reduced_gg", "healpix"})) {
    refuse(message, "of the type " + type);
  }
  PointOrder order = type == "sh"
                         ? spectral_order(message)
                         : (type == "healpix" ? healpix_order(message)
                                              : grid_order(message, type, request.takes_any_rings));
  if (is_rotated) {
    order = order.with_pole(
        {-message.real("latitudeOfSouthernPoleInDegrees"),
         std::remainder(message.real("longitudeOfSouthernPoleInDegrees") + 180, 360)});
  }
  require_packed_bits(message);
  if (message.size("values") != order.size()) {
    throw Error("it has " + std::to_string(message.size("values")) + " values, but " +
                order.space().name() + " needs " + std::to_string(order.size()));
  }
  return order;
}

class GribDecoder : public Decoder {
 public:
  GribDecoder(const std::filesystem::path& path, const Request& request)
      : Decoder(request), file_(path) {
    std::vector<std::vector<Range>> fields;
    std::string damage;
    try {
      index_grib(file_, fields);
    } catch (const Error& error) {
      // Any number of fields may be lost, so only numbers can select what is whole.
      if (request.selection.numbers.empty()) throw;
      damage = error.what();
    }
    if (fields.empty())
      throw Error(damage.empty() ? "unknown format: it is not GRIB, NetCDF or .npy" : damage);
    const auto shared_path = std::make_shared<std::filesystem::path>(path);
    for (Index i = 0; i < ssize(fields); ++i) {
      const auto origin =
          std::make_shared<const GribLocation>(GribLocation{shared_path, std::move(fields[i])});
      attempt("GRIB field " + std::to_string(i + 1),
              [&](Label& label) { add_field(origin, label); });
      origins_.resize(found_.contents.fields(), origin);
    }
    if (!damage.empty()) attempt("what follows", [&](Label&) { throw Error(damage); });
    add_unmarked_members(found_.contents.labels);
  }

  void decode(Index field, std::span<double> out) const override {
    // The mark for missing values. ecCodes' default of 9999 can occur in real data; this cannot.
    constexpr double missing = -1.2345e300;
    GribMessage message = load(origins_[field]->sections);
    message.set_real("missingValue", missing);
    point_order_of(message, request()).load(out, [&](auto stored) {
      message.get("values", stored);
    });
    std::ranges::replace(out, missing, std::numeric_limits<double>::quiet_NaN());
  }

 private:
  void add_field(const std::shared_ptr<const GribLocation>& origin, Label& label) {
    const GribMessage message = load(origin->sections);
    const std::string name = message.text("shortName");
    if (!wants(name)) return;
    label.quantity = {name, {}};
    label = read_label(message);
    label.origin = origin;
    if (const std::string unread = unread_part(message); !unread.empty()) {
      auto& source = sources_[unread];
      if (!source) source = std::make_shared<const Source>(Source{.unread = unread});
      label.source = source;
    }
    in_context(name, [&] {
      const PointOrder order = point_order_of(message, request());
      require_circle(order.space());
      if (!order.is_plain() && (!frame_ || frame_->order != order))
        frame_ = std::make_shared<const Frame>(Frame{order});
      if (!order.is_plain()) label.frame = frame_;
      found_.contents.add(label, order.space());
    });
  }

  GribMessage load(const std::vector<Range>& sections) const {
    // An older ecCodes would only call the message damaged.
    constexpr Index healpix_template = 150;
    if (sections.size() > 3 && sections[3].size() >= 14 &&
        file_.number(sections[3].begin + 12, 2) == healpix_template)
      GribMessage::require_healpix();
    return GribMessage::from_bytes(assemble_grib(file_, sections));
  }

  InputFile file_;
  std::vector<std::shared_ptr<const GribLocation>> origins_;
  std::map<std::string, std::shared_ptr<const Source>> sources_;
  std::shared_ptr<const Frame> frame_;
};

}  // namespace

std::unique_ptr<Decoder> open_grib(const std::filesystem::path& path, const Request& request) {
  return std::make_unique<GribDecoder>(path, request);
}

}  // namespace sagitta::io
