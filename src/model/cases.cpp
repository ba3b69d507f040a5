#include "cases.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "sagitta/types.hpp"

namespace sagitta::model {
namespace {

constexpr double kPi = std::numbers::pi;

/// A solid-body rotation in geostrophic balance.
Column zonal_flow(double lat, double lon, double speed, double height, double tilt, double radius) {
  const double along_axis =
      std::sin(lat) * std::cos(tilt) - std::cos(lon) * std::cos(lat) * std::sin(tilt);
  return {.u = speed *
               (std::cos(lat) * std::cos(tilt) + std::cos(lon) * std::sin(lat) * std::sin(tilt)),
          .v = -speed * std::sin(lon) * std::sin(tilt),
          .depth = height -
                   (radius * kRotation + speed / 2) * speed * along_axis * along_axis / kGravity,
          .coriolis = 2 * kRotation * along_axis};
}

Column flow_over_a_mountain(double lat, double lon, double radius) {
  Column column = zonal_flow(lat, lon, 20, 5960, 0, radius);
  column.ground =
      2000 * std::max(0.0, 1 - std::hypot(lon - 3 * kPi / 2, lat - kPi / 6) / (kPi / 9));
  column.depth -= column.ground;
  return column;
}

/// The Rossby-Haurwitz wave of zonal wave number 4.
Column rossby_haurwitz_wave(double lat, double lon, double radius) {
  constexpr double k = 7.848e-6;  // the wave's strength, and the flow's angular speed
  const double c = std::cos(lat);
  const double s = std::sin(lat);
  const double c2 = c * c;
  const double c6 = c2 * c2 * c2;
  const double mean = k * (kRotation + k / 2) * c2 + k * k / 4 * c6 * (5 * c2 * c2 + 26 * c2 - 32);
  const double first = (kRotation + k) * k / 15 * c2 * c2 * (26 - 25 * c2);
  const double second = k * k / 4 * c6 * c2 * (5 * c2 - 6);
  return {.u = radius * k * c * (1 + c2 * (4 * s * s - c2) * std::cos(4 * lon)),
          .v = -4 * radius * k * c2 * c * s * std::sin(4 * lon),
          .depth = 8000 + radius * radius / kGravity *
                              (mean + first * std::cos(4 * lon) + second * std::cos(8 * lon)),
          .coriolis = 2 * kRotation * s};
}

/// A balanced jet with a mean depth of 10 km, and a bump that sets off its instability.
class UnstableJet {
 public:
  explicit UnstableJet(double radius) : radius_(radius) {
    // The mean of the depth's fall, integrated by parts.
    southern_depth_ =
        1e4 + across_jet(kNorth, [&](double lat) { return slope(lat) * (1 - std::sin(lat)) / 2; });
  }

  Column operator()(double lat, double lon) {
    const auto [place, is_new] = depths_.try_emplace(lat);
    if (is_new) {
      place->second = southern_depth_ - across_jet(std::clamp(lat, kSouth, kNorth),
                                                   [&](double x) { return slope(x); });
    }
    const double east = 3 * std::remainder(lon, 2 * kPi);
    const double north = 15 * (lat - kPi / 4);
    return {.u = wind(lat),
            .depth = place->second + 120 * std::cos(lat) * std::exp(-east * east - north * north),
            .coriolis = 2 * kRotation * std::sin(lat)};
  }

 private:
  static constexpr double kSouth = kPi / 7;
  static constexpr double kNorth = kPi / 2 - kSouth;

  static double wind(double lat) {
    if (lat <= kSouth || lat >= kNorth) return 0;
    return 80 * std::exp(1 / ((lat - kSouth) * (lat - kNorth)) + 4 / std::pow(kNorth - kSouth, 2));
  }

  /// The fall of the depth with latitude.
  double slope(double lat) const {
    return wind(lat) * (2 * kRotation * radius_ * std::sin(lat) + wind(lat) * std::tan(lat)) /
           kGravity;
  }

  /// Simpson's rule from the jet's southern edge, good to about 1e-9 m.
  template <class Function>
  static double across_jet(double end, const Function& f) {
    constexpr int steps = 8000;
    const double h = (end - kSouth) / steps;
    double sum = f(end);
    for (int i = 1; i < steps; ++i) sum += (i % 2 == 1 ? 4 : 2) * f(kSouth + i * h);
    return sum * h / 3;
  }

  double radius_;
  double southern_depth_;
  std::map<double, double> depths_;  // by latitude
};

}  // namespace

Case make_case(const std::string& name, double tilt, double radius) {
  if (name == "williamson2") {
    const double speed = 2 * kPi * radius / (12 * kDay);
    const double height = 2.94e4 / kGravity;
    return {
        [=](double lat, double lon) { return zonal_flow(lat, lon, speed, height, tilt, radius); },
        5, speed, height, true};
  }
  if (tilt != 0) throw Error("only williamson2 takes a tilt");
  if (name == "williamson5") {
    return {[=](double lat, double lon) { return flow_over_a_mountain(lat, lon, radius); }, 15, 50,
            6000};
  }
  if (name == "williamson6") {
    return {[=](double lat, double lon) { return rossby_haurwitz_wave(lat, lon, radius); }, 14, 110,
            10600};
  }
  if (name == "galewsky") return {UnstableJet(radius), 6, 90, 10300};
  throw Error("there is no case '" + name +
              "'; there are williamson2, williamson5, williamson6 and galewsky");
}

}  // namespace sagitta::model
