#include "cli/measure/verify_sphere.hpp"

#include <algorithm>
#include <limits>
#include <set>

#include "cli/collectives.hpp"
#include "cli/measure/exact_fields.hpp"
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
using reference::OwnRings;
using reference::Real;
using reference::RingModes;
using reference::SparseField;
using OwnRing = OwnRings::OwnRing;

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

/// Up to eight rings between about 60 degrees north and south, no two of them mirror images.
std::vector<Index> middle_rings(const Grid& grid) {
  std::set<Index> rings;
  for (const double share : {0.17, 0.27, 0.36, 0.45, 0.5, 0.6, 0.69, 0.79}) {
    rings.insert(static_cast<Index>(share * grid.rings()));
  }
  return {rings.begin(), rings.end()};
}

template <class Data>
Index highest_order(const BasicSpherePlan<Data>& plan) {
  return plan.options().max_order < 0 ? plan.truncation() : plan.options().max_order;
}

/// Measures a plan's errors on a scalar or on a wind. All public functions are collective.
template <class Data>
class Verifier {
 public:
  Verifier(FieldType type, const BasicSpherePlan<Data>& plan, const OwnRings& rings,
           const Communicator& world, const ValuesHook<Data>& hook)
      : type_(type),
        plan_(plan),
        rings_(rings),
        world_(world),
        hook_(hook),
        exact_(type, plan.truncation(), highest_order(plan), plan.options(), rings),
        spectral_(plan.make_spectral(exact_.components())),
        values_(plan.make_values(exact_.components())) {
    for (Index n = 0; n <= plan.truncation(); ++n) {
      const Real root = sqrt(Real(std::max<Index>(n * (n + 1), 1)));
      scales_.push_back(type == FieldType::wind ? root / plan.options().radius : 1);
    }
  }

  struct SynthesisErrors {
    /// Over all points of the middle rings. NaN if a value on any ring is not finite.
    double middle;
    /// The largest root mean square error of a polar ring, however few points it has. It is
    /// relative to the whole field's, since a pole's one value may be near zero by chance.
    double polar;
  };

  /// Synthesises the random field, whose values the next three functions take.
  SynthesisErrors synthesis_errors() {
    double mean_square = 0;
    for_each_entry([&](Index c, Index i, Index n, Index m) {
      const Complex x = exact_.random_at(n, m)[c];
      spectral_(c, i) = std::complex<Data>(x * scales_[n]);
      mean_square += (m == 0 ? 1 : 2) * std::norm(x.rounded());
    });
    fill_with_nan(values_);
    plan_.synthesize(series(), maps());
    if (hook_) hook_(values_);

    std::vector<Index> numbers = polar_rings(plan_.grid());
    std::vector<double> squares(numbers.size());
    std::ranges::copy(middle_rings(plan_.grid()), std::back_inserter(numbers));
    RelativeError middle;
    compare_rings(numbers, [&](Index i, Real value, Real exact) {
      if (i >= ssize(squares)) return middle.add(value, exact);
      squares[i] += std::pow((value - exact).rounded(), 2) / plan_.grid().ring_points(numbers[i]);
    });
    sum_over_ranks(world_, squares);
    sum_over_ranks(world_, {&mean_square, 1});
    double polar = 0;
    for (const double square : squares)
      polar = larger_error(polar, std::sqrt(square / mean_square));
    const double unsampled = nan_unless_finite(values_, world_);
    return {middle.over_ranks(world_) + unsampled, polar};
  }

  double round_trip_error() {
    prepare_analysis();
    plan_.analyze(maps(), series());
    return distance_from([&](Index n, Index m) { return exact_.random_at(n, m); });
  }

  double least_squares_error() {
    fill_with_nan(spectral_);
    plan_.least_squares(maps(), series());
    return distance_from([&](Index n, Index m) { return exact_.random_at(n, m); });
  }

  /// Where analysis is a plain weighted sum: a few orders of that sum. With `is_adjoint`, the same
  /// for the adjoint of synthesis, whose weights are 1.
  double weighted_sum_error(bool is_adjoint) {
    const Grid& grid = plan_.grid();
    const bool is_given = grid.latitude_kind() == Grid::Latitudes::given;
    const std::vector<double> weights = is_given ? grid.weights() : std::vector<double>();
    const SparseField sums = exact_.weighted_sum(
        [&](Index c, const OwnRing& ring, Index j) { return values_(c, rings_.place(ring, j)); },
        [&](const OwnRing& ring, Index m) -> Real {
          if (m > (is_adjoint ? ring.synthesised : ring.analysed)) return 0;
          if (is_adjoint) return ring.longitudes.points;
          return is_given ? weights[ring.number] : ring.latitude.weight;
        },
        world_);

    prepare_analysis();
    if (is_adjoint) {
      plan_.synthesize_adjoint(maps(), series());
    } else {
      plan_.analyze(maps(), series());
    }
    RelativeError error;
    for_each_entry([&](Index c, Index i, Index n, Index m) {
      if (!sums.contains(m)) return;
      const Complex x = spectral_(c, i);
      error.add(is_adjoint ? x * scales_[n] : x / scales_[n], sums.at(m)[n - m][c]);
    });
    const double unsampled = nan_unless_finite(spectral_, world_);
    return error.over_ranks(world_) + unsampled;
  }

  double analysis_error() { return analysis_error_of(exact_.random_orders()); }
  double polar_analysis_error() {
    return analysis_error_of(exact_.polar_field(plan_.grid().rings() - 1));
  }

 private:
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

  void prepare_analysis() {
    if (hook_) hook_(values_);
    fill_with_nan(spectral_);
  }

  /// Calls visit(c, i, n, m) for each entry (c, i) of this rank's spectral array.
  template <class Visit>
  void for_each_entry(const Visit& visit) const {
    for (Index c = 0; c < exact_.components(); ++c)
      for_each_coefficient(plan_, [&](Index i, Index n, Index m) { visit(c, i, n, m); });
  }

  /// Calls visit(i, value, exact) for each of the random field's values on the ring numbers[i], if
  /// this rank holds it.
  template <class Visit>
  void compare_rings(const std::vector<Index>& numbers, const Visit& visit) {
    const std::vector<RingModes> modes = exact_.random_modes(numbers, plan_.orders(), world_);
    for (Index i = 0; i < ssize(numbers); ++i) {
      const OwnRing* ring = rings_.find(numbers[i]);
      for (Index c = 0; ring != nullptr && c < exact_.components(); ++c) {
        const std::vector<Real> exact =
            ring_values(std::span(modes[i][c]).first(ring->synthesised + 1), ring->longitudes);
        for (Index j = 0; j < ssize(exact); ++j)
          visit(i, values_(c, rings_.place(*ring, j)), exact[j]);
      }
    }
  }

  /// The relative error of `spectral_` against expected(n, m).
  template <class Expected>
  double distance_from(const Expected& expected) {
    RelativeError error;
    for_each_entry([&](Index c, Index i, Index n, Index m) {
      error.add(Complex(spectral_(c, i)) / scales_[n], expected(n, m)[c]);
    });
    return error.over_ranks(world_);
  }

  /// Sums the field term by term on all rings. Analysis must give its coefficients back, and zero
  /// for all other orders.
  double analysis_error_of(SparseField field) {
    const std::vector<RingModes> modes = exact_.modes_of(field, world_);
    world_.together([&] {
      parallel_for(rings_.size(), plan_.options().threads, [&](Index i, int) {
        for (Index c = 0; c < exact_.components(); ++c) {
          const std::vector<Real> exact = ring_values(modes[i][c], rings_[i].longitudes);
          for (Index j = 0; j < ssize(exact); ++j)
            values_(c, rings_.place(rings_[i], j)) = static_cast<Data>(exact[j]);
        }
      });
    });
    prepare_analysis();
    plan_.analyze(maps(), series());
    return distance_from(
        [&](Index n, Index m) { return field.contains(m) ? field[m][n - m] : Components{}; });
  }

  FieldType type_;
  const BasicSpherePlan<Data>& plan_;
  const OwnRings& rings_;
  const Communicator& world_;
  const ValuesHook<Data>& hook_;
  reference::ExactFields exact_;
  /// For each degree, the factor from the reference's coefficients to the library's.
  std::vector<Real> scales_;
  Fields<std::complex<Data>> spectral_;
  Fields<Data> values_;
};

template <class Data>
void add_checks(FieldType type, const BasicSpherePlan<Data>& plan, const OwnRings& rings,
                const Communicator& world, const ValuesHook<Data>& hook, Checklist& list) {
  const std::string prefix = std::array{"", "wind ", "spin "}[static_cast<int>(type)];
  Verifier verifier(type, plan, rings, world, hook);
  const auto [middle, polar] = verifier.synthesis_errors();
  list.check(prefix + "synthesis", middle, kSynthesisLimit<Data>);
  list.check(prefix + "polar synthesis", polar, kSynthesisLimit<Data>);
  const Index most = reach_of(plan.grid(), plan.options().max_order);
  if (!is_classical(plan.grid()))
    list.check(prefix + "adjoint", verifier.weighted_sum_error(true), kAnalysisLimit<Data>);
  if (has_approximate_analysis(plan.grid())) {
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
  if (rings.analysed_orders(0) == highest_order(plan)) {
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
  const OwnRings rings(plan.grid(), plan.truncation(), highest_order(plan), plan.options(),
                       plan.rings(), plan.points());
  add_checks(FieldType::scalar, plan, rings, world, hook, list);
  if (plan.truncation() > 0)
    add_checks(plan.options().spin > 0 ? FieldType::spin : FieldType::wind, plan, rings, world,
               hook, list);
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
