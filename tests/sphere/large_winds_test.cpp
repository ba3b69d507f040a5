// Winds and derivatives at T1023, against sums in compensated arithmetic on some rings.

#include "connection/arrow_tree.hpp"
#include "sphere/reference.hpp"

namespace sagitta::reference {
namespace {

constexpr Index kLargeT = 1023;

/// The Legendre functions of one order and their derivatives by latitude. The recurrence runs on
/// differences and in 1 - x: the usual one loses five digits next to a pole.
class PolarLegendre {
 public:
  PolarLegendre(Index order, Index truncation) : m_(order) {
    for (Index m = 1; m <= order; ++m) first_ *= sqrt(Long(2 * m + 1) / (2 * m));
    for (Index n = order; n <= truncation; ++n) {
      const Long growth = sqrt(Long((2 * n + 3) * (n + m_ + 1)) / ((2 * n + 1) * (n - m_ + 1)));
      steps_.push_back({growth, growth / (n + m_ + 1)});
    }
  }

  /// Calls visit(n, P, dP/dlatitude) for each degree, at this angle from the north or south pole.
  template <class Visit>
  void at(Long angle, bool south, const Visit& visit) const {
    const Long y = 2 * pow(sin(angle / 2), 2);
    const Long mirror = south ? -1 : 1;
    const Long secant = mirror / sin(angle);
    Long p = first_ * pow(sin(angle), m_);
    Long difference = 0;
    Index n = m_;
    for (const auto& [growth, share] : steps_) {
      visit(n, p, ((n * y - m_) * p - (n - m_) * difference) * secant);
      difference = mirror * share * ((n - m_) * difference - (2 * n + 1) * y * p);
      p = mirror * growth * p + difference;
      ++n;
    }
  }

 private:
  Index m_;
  Long first_ = 1;
  std::vector<std::array<Long, 2>> steps_;
};

/// Numbers that a float holds, so that both precisions meet the same sums.
Long as_float(Long x) { return static_cast<float>(x); }

/// A Gaussian ring, with random data and their Fourier coefficients.
struct SampledRing {
  SampledRing(const Grid& grid, Index ring)
      : offset(grid.ring_offset(ring)),
        from_pole(std::min(ring, grid.rings() - 1 - ring)),
        south(ring != from_pole),
        angle(kLongPi * (from_pole + Long(0.75)) / (grid.rings() + Long(0.5))),
        roots(roots_of_unity(grid.ring_points(ring))) {
    const PolarLegendre polynomials(0, grid.rings());
    for (int newton = 0; newton < 6; ++newton) {
      polynomials.at(angle, false, [&](Index n, Long p, Long slope) {
        if (n < grid.rings()) return;
        angle += p / slope;
        weight = (2 * n + 1) / (slope * slope);
      });
    }
    // Every ring has a like share of the coefficients.
    Random random(ring);
    for (Vector& field : data) {
      field = random.vector(points());
      for (Long& value : field) value = as_float(value * sqrt(points() / weight));
    }
  }

  Index points() const { return ssize(roots); }
  /// Between the points at which synthesis is checked.
  Index stride() const { return 1 + points() / 100 * 2; }

  /// Gauss's weight times the data's Fourier coefficient.
  LongComplex weighted_mode(int field, Index m) const {
    if (2 * m >= points()) return 0;
    LongComplex sum = 0;
    for (Index j = 0, k = 0; j < points(); ++j, k += k + m < points() ? m : m - points())
      sum += data[field][j] * conj(roots[k]);
    return sum * (weight / points());
  }

  Index offset;
  Index from_pole;
  bool south;
  Long angle;
  Long weight = 0;
  Series roots;
  /// A scalar, u and v.
  std::array<Vector, 3> data;
  /// The seven arrays of synthesis, in the order of as_set.
  std::array<Vector, 7> values;
};

/// On the unit sphere: the synthesis of random coefficients on some rings, and the analysis of data
/// that are zero on all other rings.
struct WindSums {
  explicit WindSums(const char* name) : grid(Grid::parse(name)) {
    const Index last = grid.rings() - 1;
    for (const Index ring : {Index{0}, Index{1}, last / 40, last / 5, last / 2, 2 * last / 3, last})
      rings.emplace_back(grid, ring);
    for (int field = 0; field < 3; ++field) {
      coefficients[field] = random_spectrum(kLargeT, field);
      analysis[field].resize(coefficients[field].size());
    }
    for (Index m = 0; m <= kLargeT; ++m) {
      for (Index n = m; n <= kLargeT; ++n) {
        for (int field = 0; field < 3; ++field) {
          // The factor n gives all degrees a like share of the wind.
          LongComplex& x = coefficients[field][index_of(n, m, kLargeT)];
          x *= field == 0 ? 1 : n;
          x = {as_float(x.real()), as_float(x.imag())};
        }
      }
      const PolarLegendre legendre(m, kLargeT);
      for (SampledRing& ring : rings) {
        add_values(legendre, m, ring);
        add_analysis(legendre, m, ring);
      }
    }
  }

  void add_values(const PolarLegendre& legendre, Index m, SampledRing& ring) const {
    // Of the scalar, the stream function and the velocity potential.
    std::array<LongComplex, 3> plain{};
    std::array<LongComplex, 3> north{};
    legendre.at(ring.angle, ring.south, [&](Index n, Long p, Long slope) {
      const Long inverse = n > 0 ? -Long(1) / (n * (n + 1)) : 0;
      for (int field = 0; field < 3; ++field) {
        const LongComplex x =
            coefficients[field][index_of(n, m, kLargeT)] * (field == 0 ? 1 : inverse);
        plain[field] += x * p;
        north[field] += x * slope;
      }
    });
    const LongComplex east(0, m / sin(ring.angle));
    const LongComplex u = east * plain[2] - north[1];
    const LongComplex v = east * plain[1] + north[2];
    const std::array modes{plain[0], u, v, north[0], east * plain[0], east * u, east * v};
    for (Index j = 0, place = 0; j < ring.points(); j += ring.stride(), ++place) {
      const LongComplex wave = ring.roots[j * m % ring.points()] * (m == 0 ? Long(1) : Long(2));
      for (int a = 0; a < 7; ++a) {
        if (m == 0) ring.values[a].push_back(0);
        ring.values[a][place] += modes[a].real() * wave.real() - modes[a].imag() * wave.imag();
      }
    }
  }

  void add_analysis(const PolarLegendre& legendre, Index m, const SampledRing& ring) {
    const LongComplex scalar = ring.weighted_mode(0, m);
    const LongComplex u = ring.weighted_mode(1, m);
    const LongComplex v = ring.weighted_mode(2, m);
    const LongComplex east(0, m / sin(ring.angle));
    const LongComplex u_east = east * u;
    const LongComplex v_east = east * v;
    legendre.at(ring.angle, ring.south, [&](Index n, Long p, Long slope) {
      const Index k = index_of(n, m, kLargeT);
      analysis[0][k] += scalar * p;
      analysis[1][k] += v_east * p + u * slope;
      analysis[2][k] += u_east * p - v * slope;
    });
  }

  Grid grid;
  std::vector<SampledRing> rings;
  /// A scalar, a vorticity and a divergence.
  std::array<Series, 3> coefficients;
  std::array<Series, 3> analysis;
};

/// An operator with more rows than the tuning's dense ones goes through the FMM.
void expect_fast_paths(const PlanChoices& choices, const Options& wishes) {
  const Skeleton skeleton = choices.skeleton();
  ASSERT_GE(skeleton.blocks(), 2);
  if (wishes.route == Route::automatic) return;
  EXPECT_EQ(choices.estimate.route, wishes.route);
  for (const Chain& chain : choices.bases().chains()) {
    if (wishes.route == Route::dyadic) {
      const std::optional<Arrow> arrow = arrow_of(skeleton, 1, chain);
      EXPECT_TRUE(arrow && arrow->basis.size > choices.tuning.dense_rows);
    } else {
      EXPECT_EQ(choices.estimate.blocks[0].form, AnchorForm::fast);
      EXPECT_GT(skeleton.anchor(0, chain).size, choices.tuning.dense_rows);
    }
  }
}

/// Of relative errors in the 2-norm. In synthesis they hold for each array on each ring.
struct WindBounds {
  /// On the two rings next to a pole.
  double polar_scalar;
  double polar_vectors;
  double other_rings;
  double analysis;
};

template <class Real>
void expect_wind_sums(const WindSums& sums, Options options, const WindBounds& bounds) {
  SCOPED_TRACE(testing::Message() << sums.grid.name() << ", route "
                                  << static_cast<int>(options.route) << ", " << sizeof(Real)
                                  << " bytes");
  options.radius = 1;
  TunedPlan<Real> plan(sums.grid, kLargeT, MPI_COMM_SELF, options);
  expect_fast_paths(plan.choices(), options);

  Fields<std::complex<Real>> spectral(3, plan.spectral_size());
  for (int field = 0; field < 3; ++field) round_into(&spectral(field, 0), sums.coefficients[field]);
  Fields<Real> values(7, plan.values_size());
  plan.to_values(Map::synthesis, as_set<Real>(spectral, 1, 1), as_set<Real>(values, 1, 1));
  for (const SampledRing& ring : sums.rings) {
    for (int a = 0; a < 7; ++a) {
      SCOPED_TRACE(testing::Message() << "array " << a << ", from point " << ring.offset);
      std::vector<Real> got;
      for (Index j = 0; j < ring.points(); j += ring.stride())
        got.push_back(values(a, ring.offset + j));
      const double polar = a == 0 ? bounds.polar_scalar : bounds.polar_vectors;
      EXPECT_LE(relative_error(got, ring.values[a]),
                ring.from_pole < 2 ? polar : bounds.other_rings);
    }
  }

  std::fill_n(values.data(), 3 * values.size(), 0);
  for (const SampledRing& ring : sums.rings) {
    for (int field = 0; field < 3; ++field)
      round_into(&values(field, ring.offset), ring.data[field]);
  }
  plan.to_spectral(Map::analysis, as_set<Real>(values, 1, 1, Map::analysis),
                   as_set<Real>(spectral, 1, 1));
  for (int field = 0; field < 3; ++field) {
    const std::vector got(&spectral(field, 0), &spectral(field, 0) + spectral.size());
    EXPECT_LE(relative_error(got, sums.analysis[field]), bounds.analysis) << "field " << field;
  }
}

TEST(SlowWinds, MatchDirectSumsAtT1023OnAFullGrid) {
  const WindSums sums("F512");
  expect_wind_sums<double>(sums, route_options(0, 256), {9e-15, 6.5e-14, 7e-15, 2.6e-15});
  expect_wind_sums<double>(sums, {.threads = 1}, {9e-15, 6e-14, 5.5e-15, 1.5e-15});
  expect_wind_sums<float>(sums, route_options(3, 512), {4.5e-6, 3e-5, 4e-6, 1.6e-6});
}

TEST(SlowWinds, MatchDirectSumsAtT1023OnAnOctahedralGrid) {
  const WindSums sums("O1024");
  expect_wind_sums<double>(sums, route_options(3, 512), {1.3e-14, 2.4e-13, 9e-15, 3e-15});
  expect_wind_sums<float>(sums, route_options(0, 512), {5.5e-6, 8.5e-5, 3.5e-6, 1.6e-6});
  expect_wind_sums<float>(sums, {.threads = 1}, {6e-6, 7.5e-5, 2.8e-6, 1e-6});
}

}  // namespace
}  // namespace sagitta::reference
