#pragma once

#include <functional>
#include <string>

namespace sagitta::model {

inline constexpr double kGravity = 9.80616;
inline constexpr double kRotation = 7.292e-5;
inline constexpr double kEarthRadius = 6.37122e6;
inline constexpr double kHour = 3600;
inline constexpr double kDay = 24 * kHour;

/// The fluid at one place, in metres and seconds.
struct Column {
  double u = 0;
  double v = 0;
  double depth = 0;
  double ground = 0;
  double coriolis = 0;
};

/// A test case: its initial state, and the figures from which a run's defaults follow.
struct Case {
  std::function<Column(double latitude, double longitude)> at;  ///< in radians
  double days;
  double fastest_wind;  ///< in m/s, over the whole run; it sets the default time step
  double deepest;
  bool steady = false;
};

/// williamson2, williamson5 or williamson6 (Williamson and others, 1992), or galewsky (Galewsky,
/// Scott and Polvani, 2004). `tilt`, in radians, turns the axis of williamson2 away from the
/// grid's.
Case make_case(const std::string& name, double tilt, double radius);

}  // namespace sagitta::model
