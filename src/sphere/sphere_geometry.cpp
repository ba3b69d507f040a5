#include "sphere/sphere_geometry.hpp"

#include <algorithm>
#include <cmath>

#include "grid/healpix.hpp"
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
  require_within("the highest order", options.max_order, -1, truncation);
  require_within("the spin", options.spin, 0, truncation);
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

SphereGeometry::SphereGeometry(Grid target, Index truncation, const Options& options)
    : Geometry(checked_bases(target, truncation, options)),
      grid(std::move(target)),
      kind(kind_of(grid)),
      north(kind.northern_hemisphere(grid)),
      interpolant(kind.interpolant(grid)),
      reach_(orders_in_reach(north, truncation)) {
  title = 'T' + std::to_string(truncation) + " on " + grid.name();
  chain_map_name = "meridian";
  if (options.max_order >= 0) orders = options.max_order + 1;
  families.assign(kFamilies.begin(), kFamilies.end());
  if (options.spin > 0) families[spin_family(options.spin).number] = spin_family(options.spin);
  describe_rings();
  analysis_error = why_no_analysis(options);
  limit_orders(options);
  needed_ = reach_;
  const std::vector<Index> highest = ring_orders.of_any();
  for (Index row = 0, most = 0; row < ssize(needed_) && !interpolant; ++row) {
    ring_pairs[row].for_each([&](Index ring) { most = std::max(most, highest[ring]); });
    needed_[row] = std::min(needed_[row], most);
  }
}

void SphereGeometry::describe_rings() {
  for (Index ring = 0; ring <= grid.rings(); ++ring) ring_offsets.push_back(grid.ring_offset(ring));
  ring_pairs = north.pairs;
  equator = {ssize(ring_pairs), ssize(ring_pairs)};
  while (equator.begin > 0 && is_equator(north.colatitudes[equator.begin - 1])) --equator.begin;
  has_poles = north.colatitudes.front() == 0;
  if (grid.is_nested()) nested_nside = nside_of(grid);
  const std::vector<Circle> all = kind.circles(grid);
  for (Index ring = 0; ring < rings() && circles.empty(); ++ring) {
    if (all[ring].points != grid.ring_points(ring) || all[ring].stride != 1) circles = all;
  }
  // Reduced grids of the classical kinds are those of weather models.
  if (!grid.is_full() && is_classical(grid)) usual_fields = 8;
}

std::string SphereGeometry::why_no_analysis(const Options& options) const {
  const Index most = grid.max_truncation();
  if (most < 0) {
    return "analysis cannot give " + title +
           ", which cover only a part of the sphere: least squares can fit them";
  }
  // Rings need only be long enough for the orders that are kept.
  const bool resolves = bases.truncation() <= most ||
                        (grid.is_full() && bases.truncation() <= kind.max_degree(grid) &&
                         2 * (orders - 1) < grid.ring_points(0));
  if (resolves || (options.allow_aliasing && !interpolant)) return "";
  return "analysis cannot give " + title + ", whose highest truncation is " + std::to_string(most);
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
    const bool keeps_all = map == Map::synthesis && options.keep_small_orders;
    auto& by_family = ring_orders.by_map_and_family[static_cast<int>(map)];
    by_family.assign(families.size(), std::vector<Index>(rings()));
    for (Index row = 0; row < ssize(ring_pairs); ++row) {
      ring_pairs[row].for_each([&](Index ring) {
        const Index nyquist = map == Map::analysis && kind.stops_at_nyquist()
                                  ? (grid.ring_points(ring) - 1) / 2
                                  : truncation;
        const Index basis = keeps_all ? truncation : reached[row];
        for (const Family& family : families) {
          by_family[family.number][ring] =
              std::min({basis + family.spin, kept[ring], nyquist, orders - 1});
        }
      });
    }
  }
}

AnchorReach SphereGeometry::reach(Index anchor) const {
  // The bases up to the spin also serve the lowest orders, which every ring has.
  const Index least = anchor > highest_spin() ? anchor : 0;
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
  const std::vector<Index> lengths = ring_lengths({0, rings()});
  FactorCosts costs{.ring_time = kRingPoint * std::reduce(lengths.begin(), lengths.end()) *
                                 (grid.is_full() ? 1 : 2)};
  if (direct && (!interpolant || !analysis_error.empty())) return costs;
  costs.is_quadrature = direct;
  const auto degrees = static_cast<double>(bases.orders());
  const OperatorCost meridian =
      prices.cauchy(std::min(kLegendreFourier, degrees) * degrees, false) +
      prices.stored(2 * kWindow * panel_rings());
  costs.bytes = 4 * meridian.bytes;
  costs.flops = direct ? 0 : 2.0 * orders * meridian.flops;
  costs.column_time = Prices::kSmallProducts * meridian.flops + kSampleFft * degrees;
  return costs;
}

}  // namespace sagitta
