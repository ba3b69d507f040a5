#include <algorithm>
#include <set>

#include "cli/collectives.hpp"
#include "cli/measure/checklist.hpp"
#include "cli/measure/reference.hpp"
#include "cli/problem.hpp"
#include "mpi/require_memory.hpp"
#include "support/range.hpp"
#include "support/threads.hpp"

namespace sagitta::cli {
namespace {

using reference::Complex;
using reference::Latitude;
using reference::Mode;
using reference::Real;

template <class Data>
constexpr double kSynthesisLimit = std::is_same_v<Data, float> ? 2e-6 : 1e-14;
template <class Data>
constexpr double kAnalysisLimit = std::is_same_v<Data, float> ? 2e-6 : 2e-14;

/// Up to eight rings between about 60 degrees north and south, no two of them mirror images.
std::vector<Index> sample_rings(const Grid& grid) {
  std::set<Index> rings;
  for (const double share : {0.17, 0.27, 0.36, 0.45, 0.5, 0.6, 0.69, 0.79}) {
    rings.insert(static_cast<Index>(share * grid.rings()));
  }
  return {rings.begin(), rings.end()};
}

/// The sum over n of X(n,m) P(n,m), for the random X.
Complex random_mode(Index m, const std::vector<Real>& legendre) {
  Complex sum;
  for (Index k = 0; k < ssize(legendre); ++k) {
    sum += Complex(random_coefficient(0, m + k, m)) * legendre[k];
  }
  return sum;
}

template <class Data>
class Verifier {
 public:
  Verifier(const BasicSpherePlan<Data>& plan, const Communicator& world)
      : plan_(plan),
        world_(world),
        grid_(plan.grid()),
        truncation_(plan.truncation()),
        threads_(plan.options().threads),
        highest_(reference::highest_orders(grid_, truncation_, plan.options().ring_limit)),
        spectral_(plan.make_spectral(1)),
        values_(plan.make_values(1)) {}

  /// All coefficients random, on some rings. Leaves the field for `round_trip_error`.
  double synthesis_error() {
    world_.together([&] { fill_random(plan_, spectral_); });
    plan_.synthesize(spectral_, values_);

    const std::vector<Index> rings = sample_rings(grid_);
    const std::vector<Complex> amplitudes = random_modes(rings);
    RelativeError error;
    for (Index i = 0; i < ssize(rings); ++i) {
      const Index ring = rings[i];
      if (std::ranges::count(plan_.rings(), ring) == 0) continue;
      std::vector<Mode> modes;
      for (Index m = 0; m <= highest_[ring]; ++m) {
        modes.push_back({m, amplitudes[m * ssize(rings) + i]});
      }
      const std::vector<Real> exact = reference::ring_values(modes, grid_.ring_points(ring));
      for (Index j = 0; j < ssize(exact); ++j) error.add(values_of(ring)[j], exact[j]);
    }
    return error.over_ranks(world_);
  }

  double round_trip_error() {
    plan_.analyze(values_, spectral_);
    return distance_from_random(plan_, spectral_, world_);
  }

  /// Analysis of a field that is summed here, with a few orders that are random in all degrees.
  /// It must give those, and zero for all others.
  double analysis_error() {
    const Index t = truncation_;
    const std::set<Index> orders{0, std::min<Index>(1, t), t / 7, t / 3, t / 2, t - t / 5, t};
    const std::vector<Latitude> latitudes = own_latitudes();
    std::vector<std::vector<Mode>> modes(latitudes.size());
    std::map<Index, std::vector<Complex>> expected;
    for (const Index m : orders) expected[m] = add_order(m, latitudes, modes);

    world_.together([&] {
      parallel_for(ssize(modes), threads_, [&](Index i, int) {
        const Index ring = plan_.rings()[i];
        std::ranges::copy(reference::ring_values(modes[i], grid_.ring_points(ring)),
                          values_of(ring));
      });
    });
    plan_.analyze(values_, spectral_);

    RelativeError error;
    for_each_coefficient(plan_, [&](Index i, Index n, Index m) {
      error.add(spectral_(0, i), orders.contains(m) ? expected[m][n - m] : 0);
    });
    return error.over_ranks(world_);
  }

  /// The highest order that analysis takes from a ring.
  Index analysed_orders(Index ring) const {
    return std::min(highest_[ring], (grid_.ring_points(ring) - 1) / 2);
  }

 private:
  Data* values_of(Index ring) {
    return values_.data() + (grid_.ring_offset(ring) - grid_.ring_offset(plan_.rings().front()));
  }

  void sum_complex(std::vector<Complex>& terms) const {
    sum_over_ranks(world_, {reinterpret_cast<Real*>(terms.data()), 2 * terms.size()});
  }

  /// Shape (orders, rings). Each rank sums its own orders.
  std::vector<Complex> random_modes(const std::vector<Index>& rings) const {
    std::vector<Latitude> latitudes(rings.size());
    for (Index i = 0; i < ssize(rings); ++i) latitudes[i] = reference::latitude_of(grid_, rings[i]);
    std::vector<Complex> amplitudes((truncation_ + 1) * rings.size());
    parallel_for(ssize(plan_.orders()), threads_, [&](Index k, int) {
      const Index m = plan_.orders()[k];
      const reference::Legendre legendre(m, truncation_);
      for (Index i = 0; i < ssize(rings); ++i) {
        amplitudes[m * ssize(rings) + i] = random_mode(m, legendre.at(latitudes[i]));
      }
    });
    sum_complex(amplitudes);
    return amplitudes;
  }

  std::vector<Latitude> own_latitudes() const {
    std::vector<Latitude> latitudes(plan_.rings().size());
    parallel_for(ssize(latitudes), threads_, [&](Index i, int) {
      latitudes[i] = reference::latitude_of(grid_, plan_.rings()[i]);
    });
    return latitudes;
  }

  /// Adds order m to the modes of this rank's rings, and returns the coefficients that analysis
  /// must give. A reduced grid's short rings cannot hold m: it is left out there, and their terms
  /// are taken out of the quadrature.
  std::vector<Complex> add_order(Index m, const std::vector<Latitude>& latitudes,
                                 std::vector<std::vector<Mode>>& modes) const {
    const reference::Legendre legendre(m, truncation_);
    std::vector<Complex> coefficients(truncation_ + 1 - m);
    for (Index i = 0; i < ssize(latitudes); ++i) {
      const std::vector<Real> p = legendre.at(latitudes[i]);
      const Complex amplitude = random_mode(m, p);
      if (m <= analysed_orders(plan_.rings()[i])) {
        modes[i].push_back({m, amplitude});
        continue;
      }
      for (Index k = 0; k < ssize(p); ++k)
        coefficients[k] -= latitudes[i].weight * p[k] * amplitude;
    }
    sum_complex(coefficients);
    for (Index k = 0; k < ssize(coefficients); ++k) {
      coefficients[k] += random_coefficient(0, m + k, m);
    }
    return coefficients;
  }

  const BasicSpherePlan<Data>& plan_;
  const Communicator& world_;
  const Grid& grid_;
  Index truncation_;
  int threads_;
  std::vector<Index> highest_;
  Fields<std::complex<Data>> spectral_;
  Fields<Data> values_;
};

template <class Data>
Checklist verify_in(const Arguments& arguments, const Communicator& world) {
  const Grid grid = Grid::parse(*arguments.grid);
  const Index truncation = *arguments.truncation;
  const std::string name = problem_name(grid, truncation);
  require_memory(world, (spectral_bytes(truncation) + values_bytes(grid)) / world.size(), name);
  const BasicSpherePlan<Data> plan(grid, truncation, world.get(),
                                   arguments.options_for(truncation));
  Verifier verifier(plan, world);

  Checklist list(name, plan.options(), world.size());
  list.check("synthesis", verifier.synthesis_error(), kSynthesisLimit<Data>);
  if (truncation > grid.max_truncation()) {
    list.remark("analysis", {},
                "this grid gives at most T" + std::to_string(grid.max_truncation()));
    return list;
  }
  const double round_trip = verifier.round_trip_error();
  list.check("analysis", verifier.analysis_error(), kAnalysisLimit<Data>);
  if (verifier.analysed_orders(0) == truncation) {
    list.check("round trip", round_trip, kAnalysisLimit<Data>);
  } else {
    list.remark("round trip", round_trip, "analysis on a reduced grid is not exact");
  }
  return list;
}

}  // namespace

Checklist verify_sphere(const Arguments& arguments, const Communicator& world) {
  const bool single = arguments.precision == Precision::single;
  return (single ? verify_in<float> : verify_in<double>)(arguments, world);
}

}  // namespace sagitta::cli
