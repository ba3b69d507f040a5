#include "sphere/sphere_geometry.hpp"

#include <algorithm>
#include <cmath>

#include "sphere/chains.hpp"
#include "support/checks.hpp"

namespace sagitta {
namespace {

// Flops for each row and column, counted in built operators in double precision.
constexpr double kLegendreFourier = 260;
constexpr double kWindow = 80;

// Times, fitted on an AVX2 core.
constexpr double kSampleFft = 330;  // for each row and column
constexpr double kRingPoint = 90;   // for the FFT, and twice that on a reduced grid

OrderBases checked_bases(const Grid& grid, Index truncation, const Options& options) {
  require_within("the truncation", truncation, 0, kMaxTruncation);
  require_radius(options.radius);
  if (options.exchange == Exchange::fftw && !grid.is_full()) {
    throw Error("the fftw exchange needs a full grid, and " + grid.name() + " is reduced");
  }
  return sphere_bases(truncation);
}

/// -log |P(n,m)| at a colatitude on the polar side of its turning point, by WKB.
double decay(double degree, double order, double colatitude) {
  const double nu = degree + 0.5;
  if (order <= nu * std::sin(colatitude)) return 0;
  const double height = std::cos(colatitude) / std::sqrt(nu * nu - order * order);
  return order * std::acosh(std::max(order * height / std::sin(colatitude), 1.0)) -
         nu * std::acosh(std::max(nu * height, 1.0));
}

/// For each northern ring, the highest order whose Legendre functions reach it: beyond that order,
/// those of every degree up to `degree` are below 1e-17 there. It never decreases towards the
/// equator.
std::vector<Index> orders_in_reach(const Hemisphere& north, Index degree) {
  std::vector<Index> highest;
  Index order = 0;
  for (const DoubleDouble colatitude : north.colatitudes) {
    const double t = colatitude.hi;
    while (t > 0 && order < degree && decay(degree, order + 1, t) < 41) ++order;
    highest.push_back(order);
  }
  return highest;
}

}  // namespace

SphereGeometry::SphereGeometry(Grid target, Index truncation, const Options& options,
                               const GridKind& of_rings)
    : Geometry(checked_bases(target, truncation, options)),
      grid(std::move(target)),
      kind(of_rings),
      north(kind.northern_hemisphere(grid)),
      interpolant(kind.interpolant(grid)),
      reach_(orders_in_reach(north, truncation)) {
  title = 'T' + std::to_string(truncation) + " on " + grid.name();
  chain_map_name = "meridian";
  families = kFamilies;
  for (Index ring = 0; ring <= grid.rings(); ++ring) ring_offsets.push_back(grid.ring_offset(ring));
  has_poles = kind.has_poles();
  // Reduced grids are those of weather models.
  if (!grid.is_full()) usual_fields = 8;
  if (truncation > grid.max_truncation() && (interpolant || !options.allow_aliasing)) {
    analysis_error = "analysis cannot give " + title + ", whose highest truncation is " +
                     std::to_string(grid.max_truncation());
  }
  limit_orders(options);
  needed_ = reach_;
  const std::vector<Index> highest = ring_orders.of_any();
  for (Index ring = 0, most = 0; ring < ssize(needed_) && !interpolant; ++ring) {
    most = std::max({most, highest[ring], highest[rings() - 1 - ring]});
    needed_[ring] = std::min(needed_[ring], most);
  }
}

void SphereGeometry::limit_orders(const Options& options) {
  const Index truncation = bases.truncation();
  const std::vector<Index> kept = options.ring_limit == RingLimit::ifs
                                      ? ifs_highest_orders(grid, truncation)
                                      : std::vector<Index>(rings(), truncation);
  for (const Map map : {Map::synthesis, Map::analysis}) {
    // An interpolant's degree may be higher than ours.
    const std::vector<Index> reached =
        map == Map::analysis && interpolant ? orders_in_reach(north, rings()) : reach_;
    auto& by_spin = ring_orders.by_map_and_spin[static_cast<int>(map)];
    by_spin.resize(kHighestSpin + 1);
    for (Index ring = 0; ring < rings(); ++ring) {
      const Index nyquist = map == Map::analysis ? (grid.ring_points(ring) - 1) / 2 : truncation;
      const bool keeps_all = map == Map::synthesis && options.keep_small_orders;
      const Index basis = keeps_all ? truncation : reached[std::min(ring, rings() - 1 - ring)];
      for (Index spin = 0; spin <= kHighestSpin; ++spin) {
        by_spin[spin].push_back(std::min({basis + spin, kept[ring], nyquist}));
      }
    }
  }
}

AnchorReach SphereGeometry::reach(Index anchor) const {
  // A vector's order 0 is in the basis of order 1, and every ring has it.
  const Index least = anchor > kHighestSpin ? anchor : 0;
  const Index first =
      std::min(std::ranges::lower_bound(needed_, least) - needed_.begin(), ssize(reach_) - 1);
  const auto degrees = static_cast<double>(bases.size(anchor));
  // A ring needs the degrees above anchor / sin t, and the margin that the highest degree has.
  double entries = 0;
  const Index stride = ceil_div(ssize(reach_), 64);
  for (Index ring = ssize(reach_) - 1; ring >= first; ring -= stride) {
    const double sine = std::max(std::sin(north.colatitudes[ring].hi), 1e-9);
    const double beyond = static_cast<double>(reach_[ring] - anchor) / sine;
    const double margin = reach_[ring] == bases.truncation() ? degrees : 48;
    entries += std::min(stride, ring + 1 - first) * std::clamp(beyond + margin, 1.0, degrees);
  }
  return {first, static_cast<double>(ssize(reach_) - first), entries};
}

FactorCosts SphereGeometry::factor_costs(const Prices& prices, bool direct,
                                         bool /*compact*/) const {
  FactorCosts costs{.ring_time = kRingPoint * points() * (grid.is_full() ? 1 : 2)};
  if (direct && !interpolant) return costs;
  const auto degrees = static_cast<double>(bases.orders());
  const OperatorCost meridian =
      prices.cauchy(std::min(kLegendreFourier, degrees) * degrees, false) +
      prices.stored(2 * kWindow * panel_rings());
  costs.bytes = 4 * meridian.bytes;
  costs.flops = direct ? 0 : 2 * degrees * meridian.flops;
  costs.column_time = Prices::kSmallProducts * meridian.flops + kSampleFft * degrees;
  return costs;
}

}  // namespace sagitta
