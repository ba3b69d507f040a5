// The engine takes the series, divided by the window's spectrum, to the fine grid. Along the
// meridians its sampler divides. Along the rings that is a factor for each order, which a copy of
// the coefficients gets here.

#include <bit>
#include <mutex>

#include "sagitta/points.hpp"
#include "sphere/points/point_sampler.hpp"
#include "sphere/sphere_transform.hpp"
#include "support/checks.hpp"
#include "support/threads.hpp"
#include "support/views.hpp"

namespace sagitta {
namespace {

/// Its fine grid has as many rings as a grid may.
constexpr Index kMostPointTruncation = 499'999;
/// Below this truncation, arrows take longer to build than they save in twenty calls.
constexpr Index kLeastWithArrows = 1024;
/// A batch's samples and values on an average rank, unless one field needs more.
constexpr double kPointBatchBytes = 128e6;
constexpr double kMostSeriesInPointBatch = 32;

/// Collective.
template <class Real>
FineGrid agreed_fine_grid(Index truncation, double tolerance, const Options& options,
                          const Layout& layout, const Communicator& comm) {
  require_within("the truncation", truncation, 0, kMostPointTruncation);
  require_tolerance(tolerance);
  if (layout.points) throw Error("a layout for scattered points may list orders, but no points");
  const Index highest =
      options.max_order < 0 ? truncation : std::min(options.max_order, truncation);
  comm.require_same(std::array{truncation, Index{sizeof(Real)}},
                    "the truncation and the precision");
  comm.require_same(std::array{std::bit_cast<Index>(std::abs(tolerance))}, "the tolerance");
  comm.require_same(std::array{highest}, "the options");
  return {truncation, highest, SinhWindow::within(tolerance, kWidestStencil<Real>)};
}

/// Only the tree passes through the Fourier series, and the divided series is nowhere negligible.
Options on_fine_grid(Options options, Index truncation) {
  if (options.route == Route::automatic && options.block == 0 && truncation < kLeastWithArrows) {
    options.route = Route::givens;
  }
  if (options.route != Route::givens) options.route = Route::dyadic;
  options.anchor_form = AnchorForm::automatic;
  options.ring_limit = RingLimit::none;
  options.keep_small_orders = true;
  return options;
}

std::shared_ptr<const SphereGeometry> fine_geometry(const FineGrid& fine, Index truncation,
                                                    const Options& options) {
  auto geometry =
      std::make_shared<SphereGeometry>(fine.grid(), truncation, on_fine_grid(options, truncation));
  geometry->title = 'T' + std::to_string(truncation) + " at scattered points";
  geometry->analysis_error = "scattered points have no analysis";
  geometry->divided_by = fine.window();
  return geometry;
}

enum class QuantityKind { scalar, pair, gradient };

/// The fields of a call that pass through the engine alike. An array without fields is absent.
template <class Spectral, class Values>
struct Quantity {
  QuantityKind kind;
  /// A scalar has the first of each. A gradient is the wind whose divergence is the Laplacian.
  std::array<SpectralView<Spectral>, 2> spectral;
  std::array<ValuesView<Values>, 2> values;

  Index parts() const { return kind == QuantityKind::scalar ? 1 : 2; }
  Index fields() const { return std::max(values[0].fields(), values[1].fields()); }
};

template <class Spectral, class Values>
auto quantities_of(const SpectralSet<Spectral>& spectral, const ValuesSet<Values>& values) {
  using One = Quantity<Spectral, Values>;
  return std::array{
      One{QuantityKind::scalar, {spectral.scalars, {}}, {values.scalars, {}}},
      One{QuantityKind::pair, {spectral.vorticity, spectral.divergence}, {values.u, values.v}},
      One{QuantityKind::gradient,
          {{{}, spectral.scalars}},
          {values.scalars_east, values.scalars_north}}};
}

}  // namespace

template <class Real>
struct BasicPointPlan<Real>::Impl {
  Impl(std::span<const Location> points, Index truncation,
       const std::shared_ptr<const Communicator>& comm, double tolerance, const Options& options,
       const Layout& layout)
      : sampler(agreed_fine_grid<Real>(truncation, tolerance, options, layout, *comm), points,
                *comm),
        transform(fine_geometry(sampler.fine(), truncation, options), comm,
                  on_fine_grid(options, truncation), Tuning::of<Real>(),
                  {.orders = layout.orders, .points = std::vector{sampler.samples()}}) {
    own.require_all_fields("scattered points");
    for (const HeldOrders::Slot& slot : own.held().slots()) {
      const DoubleDouble angle = kPi * (2 * slot.order) / sampler.fine().columns();
      of_slots.push_back((1 / sampler.fine().window().gain(angle)).hi);
    }
  }

  /// Synthesis if `Spectral` is const, and otherwise its adjoint.
  template <class Spectral, class Values>
  void run(const SpectralSet<Spectral>& spectral, const ValuesSet<Values>& values,
           StageSeconds* seconds) {
    own.comm().require_alive();
    const std::scoped_lock lock(mutex);
    const auto quantities = quantities_of(spectral, values);
    own.begin(Call::at_points,
              {std::is_const_v<Spectral>, spectral.scalars.fields(), spectral.vorticity.fields(),
               spectral.divergence.fields(), quantities[0].fields(), quantities[1].fields(),
               quantities[2].fields()},
              [&] { check(spectral, values); });
    for (const auto& quantity : quantities) {
      const Index batches = ceil_div(quantity.fields(), ceil_div(batch_series(), quantity.parts()));
      for (Index batch = 0; batch < batches; ++batch) {
        const Range fields = part_of({0, quantity.fields()}, batch, batches);
        prepare(quantity.parts() * fields.size());
        if constexpr (std::is_const_v<Spectral>) {
          to_points(quantity, fields, seconds);
        } else {
          const bool adds = quantity.kind == QuantityKind::gradient && quantities[0].fields() > 0;
          from_points(quantity, fields, adds, seconds);
        }
      }
    }
    own.comm().together([&] { clock.hand_over(seconds, 1); });
  }

  void to_points(const Quantity<const Real, Real>& quantity, Range fields, StageSeconds* seconds) {
    for_each_coefficient(quantity, fields,
                         [](auto host, Index field, Index i, double by, Complex& x) {
                           x = Complex(by * std::complex<double>(host.get(field, i)));
                         });
    transform.to_values(Map::synthesis, copies(quantity, fields), samples(quantity, fields),
                        seconds);
    clock.start();
    sampler.to_points(pole_sign(quantity), clock);
    for_each_value(quantity, fields, [](auto host, Index field, Index i, Real value) {
      if (host.fields() > 0) host(field, i) = value;
    });
  }

  void from_points(const Quantity<Real, const Real>& quantity, Range fields, bool adds,
                   StageSeconds* seconds) {
    for_each_value(quantity, fields, [](auto host, Index field, Index i, Real& value) {
      value = host.fields() > 0 ? host(field, i) : 0;
    });
    sampler.from_points(pole_sign(quantity), clock);
    transform.to_spectral(Map::synthesis, samples(quantity, fields), copies(quantity, fields),
                          seconds);
    clock.start();
    for_each_coefficient(quantity, fields,
                         [adds](auto host, Index field, Index i, double by, Complex x) {
                           const Complex term(by * std::complex<double>(x));
                           host.set(field, i, adds ? host.get(field, i) + term : term);
                         });
  }

  void check(const SpectralSet<const Real>& spectral, const ValuesSet<const Real>& values) const {
    if (values.u_east.fields() != 0 || values.v_east.fields() != 0) {
      throw Error("scattered points have no u_east or v_east, which are not smooth at the poles");
    }
    if (options().spin != 0 &&
        (values.scalars_north.fields() != 0 || values.scalars_east.fields() != 0)) {
      throw Error("scattered points have no derivatives in a plan with a spin");
    }
    using Named = std::pair<ArrayId, ValuesView<const Real>>;
    const auto check_kind = [&](FieldKind kind, std::initializer_list<Named> arrays) {
      Index fields = 0;
      bool has_values = false;
      for (const auto& [id, array] : arrays) {
        if (array.fields() == 0) continue;
        const bool is_spectral = kArrays[id].content == ArrayRole::coefficients;
        if (is_spectral && fields == 0) fields = array.fields();
        has_values |= !is_spectral;
        check_shape(kArrays[id].name, array, fields, is_spectral ? own.spectral_size() : points());
      }
      if (fields > 0 && !has_values) throw Error(kLacksGridArrays[kind]);
    };
    check_kind(kScalarField, {{kSpectralScalars, spectral.scalars.real()},
                              {kGridScalars, values.scalars},
                              {kScalarsNorth, values.scalars_north},
                              {kScalarsEast, values.scalars_east}});
    check_kind(kWindField, {{kVorticity, spectral.vorticity.real()},
                            {kDivergence, spectral.divergence.real()},
                            {kU, values.u},
                            {kV, values.v}});
  }

  /// The same on all ranks.
  Index batch_series() const {
    if (options().batch_fields > 0) return options().batch_fields;
    const double reals = own.geometry().points() + sampler.routes().all_points();
    const double fitting = kPointBatchBytes * own.comm().size() / (reals * sizeof(Real));
    return static_cast<Index>(std::clamp(fitting, 1.0, kMostSeriesInPointBatch));
  }

  /// Collective.
  void prepare(Index series) {
    sampler.prepare(series, own.threads());
    own.comm().together([&] {
      if (coefficients.size() >= series * own.spectral_size()) return;
      coefficients = Buffer<Complex>(series * own.spectral_size());
    });
    clock.start();
  }

  /// The engine's arrays for a batch, in which each part has its fields in turn.
  SpectralSet<Real> copies(const auto& quantity, Range fields) const {
    const SpectralView<Real> all(coefficients.data(), quantity.parts() * fields.size(),
                                 own.spectral_size());
    if (quantity.parts() == 1) return {.scalars = all};
    const auto part = [&](Index p) {
      return all.slice(p * fields.size(), quantity.spectral[p].fields() > 0 ? fields.size() : 0);
    };
    return {.vorticity = part(0), .divergence = part(1)};
  }
  ValuesSet<Real> samples(const auto& quantity, Range fields) const {
    const ValuesView<Real> all = sampler.on_grid();
    if (quantity.parts() == 1) return {.scalars = all};
    return {.u = all.slice(0, fields.size()), .v = all.slice(fields.size(), fields.size())};
  }

  /// (-1)^spin.
  Real pole_sign(const auto& quantity) const {
    return quantity.parts() == 2 && std::max<Index>(options().spin, 1) % 2 == 1 ? -1 : 1;
  }

  /// Calls visit(the host's array, a field and a place in it, the factor, the copy).
  void for_each_coefficient(const auto& quantity, Range fields, const auto& visit) {
    const double curvature = -1 / (options().radius * options().radius);
    const bool is_gradient = quantity.kind == QuantityKind::gradient;
    parallel_for(own.held().size(), own.threads(), [&](Index slot, int) {
      const auto [m, place, offset] = own.held()[slot];
      for (Index s = 0; s < quantity.parts() * fields.size(); ++s) {
        const auto host = quantity.spectral[s / fields.size()];
        const Index field = fields.begin + s % fields.size();
        for (Index n = m, i = offset; n <= own.truncation() && host.fields() > 0; ++n, ++i) {
          visit(host, field, i, of_slots[slot] * (is_gradient ? n * (n + 1) * curvature : 1),
                coefficients[s * own.spectral_size() + i]);
        }
      }
    });
    clock.charge(Stage::pack);
  }

  /// Calls visit(the host's array, which may be absent, a field and a point, the sampler's value).
  void for_each_value(const auto& quantity, Range fields, const auto& visit) {
    constexpr Index together = 1024;
    parallel_for(ceil_div(points(), together), own.threads(), [&](Index task, int) {
      const Range some = overlap({task * together, (task + 1) * together}, {0, points()});
      for (Index s = 0; s < quantity.parts() * fields.size(); ++s) {
        const auto host = quantity.values[s / fields.size()];
        const Index field = fields.begin + s % fields.size();
        for (Index i = some.begin; i < some.end; ++i) visit(host, field, i, sampler.value(s, i));
      }
    });
    clock.charge(Stage::points);
  }

  Index points() const { return ssize(sampler.routes().host_slots()); }
  const Options& options() const { return own.choices().options; }

  PointSampler<Real> sampler;
  SphereTransform<Real> transform;
  const LocalPart& own = transform.local_part();
  std::vector<double> of_slots;  // the factor of each order
  Buffer<Complex> coefficients;
  StageClock clock;
  std::mutex mutex;
};

template <class Real>
BasicPointPlan<Real>::BasicPointPlan(std::span<const Location> points, Index truncation,
                                     MPI_Comm comm, double tolerance, const Options& options,
                                     const Layout& layout) {
  build_together(comm, options.message_limit, [&](const auto& ranks) {
    impl_ = std::make_unique<Impl>(points, truncation, ranks, tolerance, options, layout);
  });
}

template <class Real>
BasicPointPlan<Real>::BasicPointPlan(BasicPointPlan&&) noexcept = default;

template <class Real>
BasicPointPlan<Real>& BasicPointPlan<Real>::operator=(BasicPointPlan&&) noexcept = default;

template <class Real>
BasicPointPlan<Real>::~BasicPointPlan() = default;

template <class Real>
auto BasicPointPlan<Real>::impl() const -> Impl& {
  if (!impl_) throw Error("the plan is empty: it has been moved from");
  return *impl_;
}

template <class Real>
void BasicPointPlan<Real>::synthesize(const SpectralSet<const Real>& spectral,
                                      const ValuesSet<Real>& values, StageSeconds* seconds) const {
  impl().run(spectral, values, seconds);
}

template <class Real>
void BasicPointPlan<Real>::synthesize_adjoint(const ValuesSet<const Real>& values,
                                              const SpectralSet<Real>& spectral,
                                              StageSeconds* seconds) const {
  impl().run(spectral, values, seconds);
}

template <class Real>
std::span<const Index> BasicPointPlan<Real>::orders() const {
  return impl().own.orders();
}

template <class Real>
Index BasicPointPlan<Real>::spectral_size() const {
  return impl().own.spectral_size();
}

template <class Real>
Index BasicPointPlan<Real>::values_size() const {
  return impl().points();
}

template <class Real>
Index BasicPointPlan<Real>::truncation() const {
  return impl().own.truncation();
}

template <class Real>
Index BasicPointPlan<Real>::bytes() const {
  const std::scoped_lock lock(impl().mutex);
  const Transform<Real>* const engine = impl().transform.engine();
  return (engine != nullptr ? engine->bytes() : 0) + impl().sampler.bytes();
}

template class BasicPointPlan<double>;
template class BasicPointPlan<float>;

}  // namespace sagitta
