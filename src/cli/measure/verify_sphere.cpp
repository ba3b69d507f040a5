#include "cli/measure/verify_sphere.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <set>
#include <utility>

#include "cli/collectives.hpp"
#include "cli/measure/reference.hpp"
#include "cli/problem.hpp"
#include "grid/kind.hpp"
#include "mpi/require_memory.hpp"
#include "support/range.hpp"
#include "support/threads.hpp"

namespace sagitta::cli {
namespace {

using reference::Complex;
using reference::Components;
using reference::FieldType;
using reference::Harmonics;
using reference::Latitude;
using reference::Mode;
using reference::Real;

template <class Data>
constexpr double kSynthesisLimit = std::is_same_v<Data, float> ? 2e-6 : 1e-14;
template <class Data>
constexpr double kAnalysisLimit = std::is_same_v<Data, float> ? 2e-6 : 2e-14;
template <class Data>
constexpr double kFitLimit = std::is_same_v<Data, float> ? 1e-5 : 1e-12;

/// An interpolant's rounding errors are epsilon times the field's norm along a meridian. For a peak
/// of width 1 / T on a pole, that is sqrt(T) times its norm on the sphere.
template <class Data>
double polar_analysis_limit(const Grid& grid, Index truncation) {
  if (!kind_of(grid).interpolant(grid)) return kAnalysisLimit<Data>;
  const double rounding = std::numeric_limits<Data>::epsilon() * std::sqrt(truncation);
  return std::max(kAnalysisLimit<Data>, 2.5 * rounding);
}

/// The coefficients of some orders m, each from degree m to T. All other orders are zero.
using SparseField = std::map<Index, std::vector<Components>>;

/// Up to eight rings between about 60 degrees north and south, no two of them mirror images.
std::vector<Index> middle_rings(const Grid& grid) {
  std::set<Index> rings;
  for (const double share : {0.17, 0.27, 0.36, 0.45, 0.5, 0.6, 0.69, 0.79}) {
    rings.insert(static_cast<Index>(share * grid.rings()));
  }
  return {rings.begin(), rings.end()};
}

/// Measures a plan's errors on a scalar or on a wind. All public functions but the last are
/// collective.
template <class Data>
class Verifier {
 public:
  Verifier(FieldType type, const BasicSpherePlan<Data>& plan, const Communicator& world,
           const ValuesHook<Data>& hook)
      : type_(type),
        components_(type == FieldType::scalar ? 1 : 2),
        plan_(plan),
        world_(world),
        hook_(hook),
        grid_(plan.grid()),
        truncation_(plan.truncation()),
        top_(plan.options().max_order < 0 ? truncation_ : plan.options().max_order),
        spin_(type == FieldType::spin ? plan.options().spin : 0),
        threads_(plan.options().threads),
        highest_(reference::highest_orders(grid_, truncation_, plan.options().ring_limit)),
        given_(grid_.latitude_kind() == Grid::Latitudes::given ? grid_.ring_list()
                                                               : std::vector<Ring>()),
        longitudes_(reference::longitudes_of(grid_)),
        latitudes_(plan.rings().size()),
        spectral_(plan.make_spectral(components_)),
        values_(plan.make_values(components_)) {
    parallel_for(ssize(latitudes_), threads_,
                 [&](Index i, int) { latitudes_[i] = latitude_of(plan_.rings()[i]); });
    for (Index& order : highest_) order = std::min(order, top_);
    find_points();
  }

  /// Synthesises the random field, which the next three functions measure.
  void synthesize_random() {
    for_each_coefficient(plan_, [&](Index i, Index n, Index m) {
      const Components x = random_at(n, m);
      for (Index c = 0; c < components_; ++c)
        spectral_(c, i) = std::complex<Data>(x[c] * library_scale(n));
    });
    fill_with_nan(values_);
    plan_.synthesize(series(), maps());
    if (hook_) hook_(values_);
  }

  /// Over all points of the middle rings. NaN if a value on any ring is not finite.
  double synthesis_error() {
    RelativeError error;
    compare_rings(middle_rings(grid_),
                  [&](Index, Real value, Real exact) { error.add(value, exact); });
    const double unsampled = nan_unless_finite(values_, world_);
    return error.over_ranks(world_) + unsampled;
  }

  /// The largest root mean square error of a polar ring, however few points it has. It is relative
  /// to the whole field's root mean square, since a pole's one value may be near zero by chance.
  double polar_synthesis_error() {
    const std::vector<Index> rings = polar_rings(grid_);
    std::vector<Real> squares(rings.size());
    compare_rings(rings, [&](Index i, Real value, Real exact) {
      squares[i] += (value - exact) * (value - exact) / grid_.ring_points(rings[i]);
    });
    sum_over_ranks(world_, squares);
    Real mean_square = 0;
    for_each_coefficient(plan_, [&](Index, Index n, Index m) {
      for (const Complex x : random_at(n, m)) mean_square += (m == 0 ? 1 : 2) * std::norm(x);
    });
    sum_over_ranks(world_, {&mean_square, 1});
    double worst = 0;
    for (const Real square : squares)
      worst = larger_error(worst, static_cast<double>(std::sqrt(square / mean_square)));
    return worst;
  }

  double round_trip_error() {
    return distance_after_analysis([&](Index n, Index m) { return random_at(n, m); });
  }

  double least_squares_error() {
    fill_with_nan(spectral_);
    plan_.least_squares(maps(), series());
    return distance_from([&](Index n, Index m) { return random_at(n, m); });
  }

  /// Where analysis is a plain weighted sum: a few orders of that sum, for the random field's
  /// values. With `is_adjoint`, the same for the adjoint of synthesis, whose weights are 1.
  double weighted_sum_error(bool is_adjoint) {
    const std::vector<Index> orders = sampled_orders();
    const std::vector<double> weights = given_.empty() ? std::vector<double>() : grid_.weights();
    std::vector<std::array<std::vector<Complex>, 2>> amplitudes(latitudes_.size());
    parallel_for(ssize(amplitudes), threads_, [&](Index i, int) {
      const reference::Longitudes& ring = longitudes_[plan_.rings()[i]];
      for (Index c = 0; c < 2; ++c) {
        std::vector<Real> values(ring.points);
        for (Index j = 0; j < ring.points && c < components_; ++j) values[j] = value_at(c, i, j);
        amplitudes[i][c] = reference::ring_amplitudes(values, orders, ring);
      }
    });
    SparseField exact;
    for (Index k = 0; k < ssize(orders); ++k) {
      const Index m = orders[k];
      const reference::Legendre legendre(m, truncation_, spin_);
      exact[m].resize(truncation_ + 1 - m);
      for (Index i = 0; i < ssize(latitudes_); ++i) {
        const Index ring = plan_.rings()[i];
        if (m > (is_adjoint ? highest_[ring] : analysed_orders(ring))) continue;
        Real weight = weights.empty() ? latitudes_[i].weight : weights[ring];
        if (is_adjoint) weight = grid_.ring_points(ring);
        Harmonics(type_, legendre, latitudes_[i])
            .project({amplitudes[i][0][k], amplitudes[i][1][k]}, weight, exact[m]);
      }
      sum_components(exact[m]);
    }

    if (hook_) hook_(values_);
    fill_with_nan(spectral_);
    if (is_adjoint) {
      plan_.synthesize_adjoint(maps(), series());
    } else {
      plan_.analyze(maps(), series());
    }
    RelativeError error;
    for_each_coefficient(plan_, [&](Index i, Index n, Index m) {
      const Real scale = is_adjoint ? library_scale(n) : 1 / library_scale(n);
      for (Index c = 0; c < components_ && exact.contains(m); ++c)
        error.add(Complex(spectral_(c, i)) * scale, exact[m][n - m][c]);
    });
    const double unsampled = nan_unless_finite(spectral_, world_);
    return error.over_ranks(world_) + unsampled;
  }

  /// For a field with a few orders that are random in all degrees.
  double analysis_error() {
    SparseField field;
    for (const Index m : sampled_orders()) field[m] = random_order(m);
    return analysis_error_of(std::move(field));
  }

  /// For a field whose norm comes from the rings next to the poles, which weigh next to nothing in
  /// a random one. It is the truncated series of values on the first and last rings alone.
  double polar_analysis_error() {
    SparseField field;
    for (const Index ring : {Index{0}, grid_.rings() - 1}) {
      const Latitude latitude = latitude_of(ring);
      // Order s alone does not vanish on a pole.
      const Index lowest = std::max<Index>(spin_ - 1, 0);
      for (Index m = lowest; m <= std::min(lowest + 3, top_); ++m) {
        field[m].resize(truncation_ + 1 - m);
        Harmonics(type_, reference::Legendre(m, truncation_, spin_), latitude)
            .project(random_at(ring + 1 + spin_, m), 1.0L / (truncation_ + 1), field[m]);
      }
    }
    return analysis_error_of(std::move(field));
  }

  bool analyses_all_orders() const { return analysed_orders(0) == top_; }

 private:
  /// The highest order that analysis takes from a ring.
  Index analysed_orders(Index ring) const {
    if (grid_.latitude_kind() == Grid::Latitudes::healpix) return highest_[ring];
    return std::min(highest_[ring], (grid_.ring_points(ring) - 1) / 2);
  }

  std::vector<Index> sampled_orders() const {
    const Index t = top_;
    const std::set<Index> orders{0, std::min<Index>(1, t), t / 7, t / 3, t / 2, t - t / 5, t};
    return {orders.begin(), orders.end()};
  }

  Latitude latitude_of(Index ring) const {
    return given_.empty() ? reference::latitude_of(grid_, ring)
                          : reference::latitude_of(given_[ring]);
  }

  SpectralSet<Data> series() {
    if (type_ == FieldType::scalar) return {spectral_};
    const Index curl = type_ == FieldType::spin ? 1 : 0;
    return {.vorticity = spectral_.slice(curl, 1), .divergence = spectral_.slice(1 - curl, 1)};
  }

  ValuesSet<Data> maps() {
    if (type_ == FieldType::scalar) return {values_};
    return {.u = values_.slice(0, 1), .v = values_.slice(1, 1)};
  }

  /// So that a result which the transform never wrote cannot pass.
  template <class T>
  static void fill_with_nan(Fields<T>& fields) {
    std::fill_n(fields.data(), fields.fields() * fields.size(),
                std::numeric_limits<Data>::quiet_NaN());
  }

  /// A coefficient of the random field. A wind has no degree 0, and a spin none below it.
  Components random_at(Index n, Index m) const {
    if (type_ == FieldType::scalar) return {random_coefficient(0, n, m), 0};
    if (n == 0 || n < spin_) return {};
    return {random_coefficient(1, n, m), random_coefficient(2, n, m)};
  }

  std::vector<Components> random_order(Index m) const {
    std::vector<Components> coefficients(truncation_ + 1 - m);
    for (Index n = m; n <= truncation_; ++n) coefficients[n - m] = random_at(n, m);
    return coefficients;
  }

  /// From the reference's coefficients of degree n to the library's.
  Real library_scale(Index n) const {
    if (type_ != FieldType::wind) return 1;
    return std::sqrt(std::max<Real>(n * (n + 1), 1)) / plan_.options().radius;
  }

  Index own_index_of(Index ring) const {
    return std::ranges::lower_bound(plan_.rings(), ring) - plan_.rings().begin();
  }

  void find_points() {
    Index count = 0;
    for (const Index ring : plan_.rings())
      starts_.push_back(std::exchange(count, count + grid_.ring_points(ring)));
    if (!grid_.is_nested()) return;
    nested_.resize(count);
    Index i = 0;
    for (const IndexRun run : plan_.points()) {
      for (Index cell = run.first; cell < run.first + run.count; ++cell) {
        const auto [ring, j] = reference::nested_place((grid_.rings() + 1) / 4, cell);
        nested_.at(starts_.at(own_index_of(ring)) + j) = i++;
      }
    }
  }

  /// At point j of this rank's ring i.
  Data& value_at(Index component, Index i, Index j) {
    return values_(component, nested_.empty() ? starts_[i] + j : nested_[starts_[i] + j]);
  }

  void sum_components(std::vector<Components>& terms) const {
    sum_over_ranks(world_, {reinterpret_cast<Real*>(terms.data()), 4 * terms.size()});
  }

  /// The random field's Fourier amplitudes, of shape (orders, rings). Each rank sums its own
  /// orders.
  std::vector<Components> random_amplitudes(const std::vector<Index>& rings) const {
    std::vector<Latitude> latitudes(rings.size());
    for (Index i = 0; i < ssize(rings); ++i) latitudes[i] = latitude_of(rings[i]);
    std::vector<Components> amplitudes((truncation_ + 1) * rings.size());
    parallel_for(ssize(plan_.orders()), threads_, [&](Index k, int) {
      const Index m = plan_.orders()[k];
      const reference::Legendre legendre(m, truncation_, spin_);
      const std::vector<Components> coefficients = random_order(m);
      for (Index i = 0; i < ssize(rings); ++i)
        amplitudes[m * ssize(rings) + i] =
            Harmonics(type_, legendre, latitudes[i]).sum(coefficients);
    });
    sum_components(amplitudes);
    return amplitudes;
  }

  /// Calls visit(i, value, exact) for each of the random field's values on rings[i], if this rank
  /// holds that ring.
  template <class Visit>
  void compare_rings(const std::vector<Index>& rings, const Visit& visit) {
    const std::vector<Components> amplitudes = random_amplitudes(rings);
    for (Index i = 0; i < ssize(rings); ++i) {
      const Index ring = rings[i];
      if (std::ranges::count(plan_.rings(), ring) == 0) continue;
      for (Index c = 0; c < components_; ++c) {
        std::vector<Mode> modes;
        for (Index m = 0; m <= highest_[ring]; ++m)
          modes.push_back({m, amplitudes[m * ssize(rings) + i][c]});
        const std::vector<Real> exact = reference::ring_values(modes, longitudes_[ring]);
        for (Index j = 0; j < ssize(exact); ++j)
          visit(i, value_at(c, own_index_of(ring), j), exact[j]);
      }
    }
  }

  /// Analyses `values_`, and returns the relative error against expected(n, m).
  template <class Expected>
  double distance_after_analysis(const Expected& expected) {
    if (hook_) hook_(values_);
    fill_with_nan(spectral_);
    plan_.analyze(maps(), series());
    return distance_from(expected);
  }

  template <class Expected>
  double distance_from(const Expected& expected) {
    RelativeError error;
    for_each_coefficient(plan_, [&](Index i, Index n, Index m) {
      const Components exact = expected(n, m);
      for (Index c = 0; c < components_; ++c)
        error.add(Complex(spectral_(c, i)) / library_scale(n), exact[c]);
    });
    return error.over_ranks(world_);
  }

  /// Sums the field term by term on all rings. Analysis must give its coefficients back, and zero
  /// for all other orders.
  double analysis_error_of(SparseField field) {
    std::vector<std::array<std::vector<Mode>, 2>> modes(latitudes_.size());
    for (auto& [m, coefficients] : field) add_order(m, coefficients, modes);
    world_.together([&] {
      parallel_for(ssize(modes), threads_, [&](Index i, int) {
        const Index ring = plan_.rings()[i];
        for (Index c = 0; c < components_; ++c) {
          std::ranges::copy(reference::ring_values(modes[i][c], longitudes_[ring]),
                            &value_at(c, i, 0));
        }
      });
    });
    return distance_after_analysis(
        [&](Index n, Index m) { return field.contains(m) ? field[m][n - m] : Components{}; });
  }

  /// Adds order m to the modes of this rank's rings, and changes `coefficients` to those that
  /// analysis must give. A reduced grid's short rings cannot hold m: it is left out there, and
  /// their terms are taken out of the quadrature.
  void add_order(Index m, std::vector<Components>& coefficients,
                 std::vector<std::array<std::vector<Mode>, 2>>& modes) const {
    const reference::Legendre legendre(m, truncation_, spin_);
    std::vector<Components> left_out(coefficients.size());
    for (Index i = 0; i < ssize(latitudes_); ++i) {
      const Harmonics harmonics(type_, legendre, latitudes_[i]);
      const Components amplitudes = harmonics.sum(coefficients);
      if (m > analysed_orders(plan_.rings()[i])) {
        harmonics.project(amplitudes, latitudes_[i].weight, left_out);
        continue;
      }
      for (Index c = 0; c < components_; ++c) modes[i][c].push_back({m, amplitudes[c]});
    }
    sum_components(left_out);
    for (Index k = 0; k < ssize(coefficients); ++k) {
      for (Index c = 0; c < components_; ++c) coefficients[k][c] -= left_out[k][c];
    }
  }

  FieldType type_;
  Index components_;
  const BasicSpherePlan<Data>& plan_;
  const Communicator& world_;
  const ValuesHook<Data>& hook_;
  const Grid& grid_;
  Index truncation_;
  /// The highest order.
  Index top_;
  Index spin_;
  int threads_;
  std::vector<Index> highest_;
  std::vector<Ring> given_;
  std::vector<reference::Longitudes> longitudes_;
  // Of this rank's rings: their latitudes, the points on those before them, and in nested order
  // where each point is in the array.
  std::vector<Latitude> latitudes_;
  std::vector<Index> starts_;
  std::vector<Index> nested_;
  Fields<std::complex<Data>> spectral_;
  Fields<Data> values_;
};

template <class Data>
void add_checks(FieldType type, const BasicSpherePlan<Data>& plan, const Communicator& world,
                const ValuesHook<Data>& hook, Checklist& list) {
  const std::string prefix = std::array{"", "wind ", "spin "}[static_cast<int>(type)];
  Verifier verifier(type, plan, world, hook);
  verifier.synthesize_random();
  list.check(prefix + "synthesis", verifier.synthesis_error(), kSynthesisLimit<Data>);
  list.check(prefix + "polar synthesis", verifier.polar_synthesis_error(), kSynthesisLimit<Data>);
  const Index most = reach_of(plan.grid(), plan.options().max_order);
  if (has_approximate_analysis(plan.grid())) {
    list.check(prefix + "adjoint", verifier.weighted_sum_error(true), kAnalysisLimit<Data>);
    if (plan.truncation() <= most)
      list.check(prefix + "analysis", verifier.weighted_sum_error(false), kAnalysisLimit<Data>);
    const bool is_resolved = plan.grid().latitude_kind() == Grid::Latitudes::healpix &&
                             plan.truncation() <= io::Space::of(plan.grid()).usual_truncation() &&
                             plan.options().ring_limit == RingLimit::none;
    if (is_resolved)
      list.check(prefix + "least squares", verifier.least_squares_error(), kFitLimit<Data>);
    return;
  }
  if (plan.truncation() > most) {
    return list.remark(prefix + "analysis", {}, "this grid gives at most T" + std::to_string(most));
  }
  const double round_trip = verifier.round_trip_error();
  list.check(prefix + "analysis", verifier.analysis_error(), kAnalysisLimit<Data>);
  list.check(prefix + "polar analysis", verifier.polar_analysis_error(),
             polar_analysis_limit<Data>(plan.grid(), plan.truncation()));
  if (verifier.analyses_all_orders()) {
    list.check(prefix + "round trip", round_trip, kAnalysisLimit<Data>);
  } else {
    list.remark(prefix + "round trip", round_trip, "analysis on a reduced grid is not exact");
  }
}

template <class Data>
Checklist verify_in(const Arguments& arguments, const Communicator& world) {
  const Grid& grid = *arguments.sphere_grid;
  const Index truncation = *arguments.truncation;
  require_memory(world, 2 * (spectral_bytes(truncation) + values_bytes(grid)) / world.size(),
                 problem_name(grid, truncation));
  return verify_plan(
      BasicSpherePlan<Data>(grid, truncation, world.get(), arguments.options_for(truncation)),
      world);
}

}  // namespace

std::vector<Index> polar_rings(const Grid& grid) {
  const Index last = grid.rings() - 1;
  std::set<Index> rings{0, last};
  for (Index ring = 1; 6 * ring < grid.rings(); ring *= 4) rings.insert({ring, last - ring});
  return {rings.begin(), rings.end()};
}

template <class Data>
Checklist verify_plan(const BasicSpherePlan<Data>& plan, const Communicator& world,
                      const ValuesHook<Data>& hook) {
  Checklist list(problem_name(plan.grid(), plan.truncation()), plan.options(), world.size());
  add_checks(FieldType::scalar, plan, world, hook, list);
  if (plan.truncation() > 0)
    add_checks(plan.options().spin > 0 ? FieldType::spin : FieldType::wind, plan, world, hook,
               list);
  return list;
}

template Checklist verify_plan(const BasicSpherePlan<float>&, const Communicator&,
                               const ValuesHook<float>&);
template Checklist verify_plan(const BasicSpherePlan<double>&, const Communicator&,
                               const ValuesHook<double>&);

Checklist verify_sphere(const Arguments& arguments, const Communicator& world) {
  const bool single = arguments.precision == Precision::single;
  return (single ? verify_in<float> : verify_in<double>)(arguments, world);
}

}  // namespace sagitta::cli
