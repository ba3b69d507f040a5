#include "sphere/diagnostics.hpp"

#include <array>
#include <cctype>
#include <cmath>
#include <deque>
#include <numbers>

#include "sphere/at_points.hpp"
#include "support/threads.hpp"
#include "support/views.hpp"

namespace sagitta {
namespace {

struct DiagnosticRow {
  std::string_view name;
  bool needs_vorticity = false;
  bool needs_divergence = false;
};

/// In the order of Diagnostic.
constexpr auto kDiagnosticRows = std::to_array<DiagnosticRow>({
    {"vo", true, false},
    {"d", false, true},
    {"psi", true, false},
    {"chi", false, true},
    {"u", true, true},
    {"v", true, true},
    {"urot", true, false},
    {"vrot", true, false},
    {"udiv", false, true},
    {"vdiv", false, true},
    {"absvo", true, false},
    {"rws", true, true},
    {"laplacian"},
    {"gradient_east"},
    {"gradient_north"},
});
static_assert(kDiagnosticRows.size() == static_cast<int>(Diagnostic::gradient_north) + 1);

const DiagnosticRow& diagnostic_row(Diagnostic diagnostic) {
  return kDiagnosticRows[static_cast<int>(diagnostic)];
}

/// Fills the arrays that it has been given, with one exchange for all their series.
template <class Real>
class Derivation {
 public:
  using enum Diagnostic;

  Derivation(const BasicSpherePlan<Real>& plan, const SpectralSet<const Real>& spectral)
      : plan_(plan), spectral_(spectral) {}

  /// Has no fields if the diagnostic is not wanted.
  ValuesView<Real>& at(Diagnostic diagnostic) { return values_[static_cast<int>(diagnostic)]; }

  void run(double rotation) {
    if (has(absvo)) need(vo);
    if (has(rws)) {
      for (const Diagnostic factor : {vo, d, udiv, vdiv}) need(factor);
      vo_east_ = scratch();
      vo_north_ = scratch();
    }
    synthesize();
    if (has(absvo) || has(rws)) add_rotation(rotation);
  }

 private:
  using Plan = BasicSpherePlan<Real>;
  using Series = SpectralView<const Real>;

  bool has(Diagnostic diagnostic) { return at(diagnostic).fields() > 0; }
  void need(Diagnostic diagnostic) {
    if (!has(diagnostic)) at(diagnostic) = scratch();
  }
  ValuesView<Real> scratch() {
    return scratch_.emplace_back(plan_.make_values(spectral_.vorticity.fields()));
  }

  void synthesize() {
    const auto [scalars, vorticity, divergence] = spectral_;
    std::vector<typename Plan::ToValues> groups;
    std::deque<Fields<std::complex<Real>>> scaled;
    const auto add_scaled = [&](Diagnostic diagnostic, auto scale, Series series) {
      if (!has(diagnostic)) return;
      (plan_.*scale)(series, scaled.emplace_back(plan_.make_spectral(series.fields())));
      groups.push_back({{.scalars = scaled.back()}, {.scalars = at(diagnostic)}});
    };
    const auto add_wind = [&](Diagnostic east, Diagnostic north, SpectralSet<const Real> wind) {
      if (has(east) || has(north)) groups.push_back({wind, {.u = at(east), .v = at(north)}});
    };
    const auto add_scalar = [&](Series series, ValuesView<Real> values, ValuesView<Real> east,
                                ValuesView<Real> north) {
      if (values.fields() + east.fields() + north.fields() == 0) return;
      groups.push_back(
          {{.scalars = series}, {.scalars = values, .scalars_north = north, .scalars_east = east}});
    };
    add_scalar(vorticity, at(vo), vo_east_, vo_north_);
    add_scalar(divergence, at(d), {}, {});
    add_scalar(scalars, {}, at(gradient_east), at(gradient_north));
    add_scaled(psi, &Plan::inverse_laplacian, vorticity);
    add_scaled(chi, &Plan::inverse_laplacian, divergence);
    add_scaled(laplacian, &Plan::laplacian, scalars);
    add_wind(u, v, {.vorticity = vorticity, .divergence = divergence});
    add_wind(urot, vrot, {.vorticity = vorticity});
    add_wind(udiv, vdiv, {.divergence = divergence});
    if (!groups.empty()) plan_.synthesize_groups(groups);
  }

  // f = 2 rotation sin(lat), and beta = df/dy. Both are exact, whatever the truncation.
  void add_rotation(double rotation) {
    std::vector<double> f_of_rings;
    std::vector<double> beta_of_rings;
    for (const double degrees : plan_.grid().latitudes()) {
      const double latitude = degrees * std::numbers::pi / 180;
      f_of_rings.push_back(2 * rotation * std::sin(latitude));
      beta_of_rings.push_back(2 * rotation * std::cos(latitude) / plan_.options().radius);
    }
    const std::vector<double> f = at_points(plan_, f_of_rings);
    const std::vector<double> beta = at_points(plan_, beta_of_rings);
    parallel_for(at(vo).fields(), plan_.options().threads, [&](Index field, int) {
      for (Index i = 0; i < ssize(f); ++i) {
        const double absolute = at(vo)(field, i) + f[i];
        if (has(absvo)) at(absvo)(field, i) = static_cast<Real>(absolute);
        if (!has(rws)) continue;
        const double advection = at(udiv)(field, i) * double{vo_east_(field, i)} +
                                 at(vdiv)(field, i) * (vo_north_(field, i) + beta[i]);
        at(rws)(field, i) = static_cast<Real>(-absolute * at(d)(field, i) - advection);
      }
    });
  }

  const Plan& plan_;
  SpectralSet<const Real> spectral_;
  std::array<ValuesView<Real>, kDiagnosticRows.size()> values_;
  ValuesView<Real> vo_east_;
  ValuesView<Real> vo_north_;
  std::deque<Fields<Real>> scratch_;
};

}  // namespace

std::string_view name_of(Diagnostic diagnostic) { return diagnostic_row(diagnostic).name; }
bool needs_vorticity(Diagnostic diagnostic) { return diagnostic_row(diagnostic).needs_vorticity; }
bool needs_divergence(Diagnostic diagnostic) { return diagnostic_row(diagnostic).needs_divergence; }

std::vector<Diagnostic> diagnostics_named(std::string_view name) {
  const auto is = [&](std::string_view known) {
    return std::ranges::equal(name, known, {}, [](unsigned char c) { return std::tolower(c); });
  };
  if (is("gradient")) return {Diagnostic::gradient_east, Diagnostic::gradient_north};
  std::string known;
  for (Index i = 0; i < ssize(kDiagnosticRows); ++i) {
    if (is(kDiagnosticRows[i].name)) return {static_cast<Diagnostic>(i)};
    known += std::string(kDiagnosticRows[i].name) + ", ";
  }
  throw Error("cannot derive '" + std::string(name) + "': the names are " + known +
              "and gradient for both components");
}

template <class Real>
void derive(const BasicSpherePlan<Real>& plan, const SpectralSet<const Real>& spectral,
            std::span<const Diagnostic> wanted, std::span<const ValuesView<Real>> results,
            double rotation) {
  if (wanted.size() != results.size()) throw Error("each diagnostic needs one array of values");
  if (!std::isfinite(rotation)) throw Error("the angular velocity must be a finite number");
  Derivation<Real> derivation(plan, spectral);
  for (Index i = 0; i < ssize(wanted); ++i) {
    if (results[i].fields() == 0) continue;
    const std::string name(name_of(wanted[i]));
    const auto require = [&](const char* source, SpectralView<const Real> series) {
      if (series.fields() == 0) throw Error(name + " needs " + source);
      check_shape(name, results[i], series.fields(), plan.values_size());
    };
    if (is_of_scalar(wanted[i])) require("a scalar", spectral.scalars);
    if (!is_of_scalar(wanted[i]) && plan.options().spin > 0)
      throw Error(name + " needs a wind, and the plan has a spin");
    if (needs_vorticity(wanted[i])) require("the vorticity", spectral.vorticity);
    if (needs_divergence(wanted[i])) require("the divergence", spectral.divergence);
    derivation.at(wanted[i]) = results[i];
  }
  derivation.run(rotation);
  // Of a diagnostic that is wanted twice, only the last array has been filled.
  for (Index i = 0; i < ssize(wanted); ++i) {
    const ValuesView<Real> filled = derivation.at(wanted[i]);
    if (results[i].data() == filled.data()) continue;
    copy_fields<Real, Real>({filled, 0, 0}, {results[i], 0, 0}, results[i].fields(),
                            plan.values_size(), Writes::cached);
  }
}

template void derive(const SpherePlan&, const SpectralSet<const double>&,
                     std::span<const Diagnostic>, std::span<const ValuesView<double>>, double);
template void derive(const FloatSpherePlan&, const SpectralSet<const float>&,
                     std::span<const Diagnostic>, std::span<const ValuesView<float>>, double);

}  // namespace sagitta
