#pragma once

// Scattered points, and plain sums there in compensated arithmetic.

#include "sagitta/points.hpp"
#include "sphere/cases.hpp"

namespace sagitta::reference {

inline constexpr Long kLongDegree = kLongPi / 180;

inline std::vector<Location> even_points(Index count, Index seed = 0) {
  Random random(seed);
  std::vector<Location> points(count);
  for (Location& point : points) {
    point = {static_cast<double>(asin(random.real()) / kLongDegree), 180 + 180 * random.real()};
  }
  return points;
}

/// Poles, the seam, longitudes beyond a turn, edges of cells, and a cluster with repeats.
inline std::vector<Location> awkward_points() {
  std::vector<Location> points;
  for (const double latitude : {90.0, 90 - 1e-13, 89.5, 45.0, 0.0, -87.1875, -90 + 1e-9, -90.0}) {
    for (const double longitude :
         {0.0, -1e-300, 360 - 6e-14, 360.0, -360.0, 5.625, 180.0, -77.7, 1e15 + 0.125}) {
      points.push_back({latitude, longitude});
    }
  }
  for (Index i = 0; i < 12; ++i) points.push_back({33 + 1e-7 * (i % 5), 359.9 + 1e-7 * (i % 2)});
  return points;
}

/// exp(i colatitude). Next to a pole, quotients have their limits.
inline LongComplex colatitude_of(Long latitude) {
  return {sin(latitude * kLongDegree),
          std::max(sin((90 - abs(latitude)) * kLongDegree), Long(1e-25))};
}

inline LongComplex wave_at(Long longitude, Index m) {
  return cis(remainder(m * remainder(longitude, 360), 360) * kLongDegree);
}

/// At anything with a latitude and a longitude in degrees.
template <class Point>
Vector scalar_at(const std::vector<Point>& points, Index t, const Series& x) {
  Series colatitudes;
  for (const Point& point : points) colatitudes.push_back(colatitude_of(point.latitude));
  Vector values(points.size());
  for (Index m = 0; m <= t; ++m) {
    const Series sums = order_sums(x, t, m, colatitudes);
    for (Index i = 0; i < ssize(points); ++i) {
      values[i] += (m == 0 ? 1 : 2) * (sums[i] * wave_at(points[i].longitude, m)).real();
    }
  }
  return values;
}

/// The eastward and the northward derivative on the unit sphere, of the field or, if
/// `is_laplacian`, of the one whose Laplacian it is.
inline std::array<Vector, 2> gradient_at(const std::vector<Location>& points, Index t,
                                         const Series& x, bool is_laplacian) {
  std::array<Vector, 2> gradient{Vector(points.size()), Vector(points.size())};
  for (Index m = 0; m <= t; ++m) {
    const Legendre own(m, t);
    const Legendre next(m + 1, t);
    for (Index i = 0; i < ssize(points); ++i) {
      const LongComplex turn = colatitude_of(points[i].latitude);
      const LongComplex wave = wave_at(points[i].longitude, m) * (m == 0 ? Long(1) : Long(2));
      const Vector p = own.at(turn);
      const Vector above = next.at(turn);
      for (Index n = std::max<Index>(m, 1); n <= t; ++n) {
        const auto term = x[index_of(n, m, t)] * wave / (is_laplacian ? -Long(n * (n + 1)) : 1);
        const Long step = n > m ? sqrt(Long(n - m) * (n + m + 1)) * above[n - m - 1] : 0;
        gradient[0][i] -= term.imag() * m * p[n - m] / turn.imag();
        gradient[1][i] += term.real() * (step - m * turn.real() / turn.imag() * p[n - m]);
      }
    }
  }
  return gradient;
}

/// The arrays that scattered points have, as slices of 3 scalars + 2 winds fields.
template <class Real>
ValuesSet<Real> at_points_set(ValuesView<Real> all, Index scalars, Index winds) {
  ValuesSet<Real> set = as_set(all, scalars, winds, Map::analysis);
  set.scalars_north = all.slice(scalars + 2 * winds, scalars);
  set.scalars_east = all.slice(2 * scalars + 2 * winds, scalars);
  return set;
}

template <class T>
std::vector<T> row_of(const Fields<T>& fields, Index field) {
  return {fields.data() + field * fields.size(), fields.data() + (field + 1) * fields.size()};
}

/// The part of whole fields that a rank with these orders holds.
template <class T>
Fields<T> orders_from(const Fields<T>& whole, Index t, std::span<const Index> orders) {
  std::vector<Index> places;
  for (const Index m : orders) {
    for (Index n = m; n <= t; ++n) places.push_back(index_of(n, m, t));
  }
  Fields<T> part(whole.fields(), ssize(places));
  for (Index f = 0; f < part.fields(); ++f) {
    for (Index i = 0; i < part.size(); ++i) part(f, i) = whole(f, places[i]);
  }
  return part;
}

}  // namespace sagitta::reference
