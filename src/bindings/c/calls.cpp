#include <tuple>

#include "bindings/c/convert.hpp"

namespace sagitta::c {
namespace {

/// C's groups, as the plan's groups of this kind.
template <bool ToValues>
struct GroupList {
  const sagitta_group* groups;
  Index count;
};

/// Turns C's arguments into those of a plan of one precision.
template <class Real>
struct Convert {
  SpectralView<Real> operator()(const sagitta_spectral& x) const { return view_of<Real>(x); }
  ValuesView<Real> operator()(const sagitta_values& x) const { return view_of<Real>(x); }

  SpectralSet<Real> operator()(const sagitta_spectral_set* x) const {
    require_pointer(x, "spectral set");
    return {(*this)(x->scalars), (*this)(x->vorticity), (*this)(x->divergence)};
  }
  ValuesSet<Real> operator()(const sagitta_values_set* x) const {
    require_pointer(x, "values set");
    const Convert& to = *this;
    return {to(x->scalars),      to(x->u),      to(x->v),     to(x->scalars_north),
            to(x->scalars_east), to(x->u_east), to(x->v_east)};
  }

  template <bool ToValues>
  auto operator()(GroupList<ToValues> list) const {
    using Plan = BasicSpherePlan<Real>;
    std::vector<std::conditional_t<ToValues, typename Plan::ToValues, typename Plan::ToSpectral>>
        all;
    for (const sagitta_group& group : list_of(list.groups, list.count, "groups")) {
      all.push_back({(*this)(&group.spectral), (*this)(&group.values),
                     list_of(group.owners, group.owner_count, "owners")});
    }
    return all;
  }
  Routing operator()(const sagitta_routing* x) const {
    require_pointer(x, "routing");
    return {list_of(x->roots, x->root_count, "roots"), list_of(x->owners, x->owner_count, "owners"),
            list_of(x->slots, x->slot_count, "slots")};
  }

  std::shared_ptr<const BasicSpherePlan<Real>> operator()(sagitta_plan other) const {
    const std::shared_ptr<Entry> entry = find(other);
    const auto* plan = std::get_if<BasicSpherePlan<Real>>(&entry->plan);
    if (plan == nullptr) throw Error("the two plans differ in precision or domain");
    return {entry, plan};
  }
};

/// Calls work(plan, the converted arguments), once all ranks have converted theirs and passed
/// `check`.
template <bool OrAtPoints = false, class Check, class Work, class... Arguments>
int call_checked(sagitta_plan handle, const Check& check, const Work& work,
                 const Arguments&... arguments) {
  return with_entry(handle, [&](const Entry& entry) {
    on_sphere<OrAtPoints>(entry, [&](const auto& plan) {
      const Convert<typename std::decay_t<decltype(plan)>::Complex::value_type> convert;
      std::tuple<decltype(convert(arguments))...> converted;
      entry.agree([&] {
        check(plan.truncation());
        converted = {convert(arguments)...};
      });
      std::apply([&](const auto&... views) { work(plan, views...); }, converted);
    });
  });
}

template <bool OrAtPoints = false, class Work, class... Arguments>
int call(sagitta_plan handle, const Work& work, const Arguments&... arguments) {
  return call_checked<OrAtPoints>(
      handle, [](Index) {}, work, arguments...);
}

/// Calls solve(plan, spectral set, values set, stopping), and keeps the fits that it returns.
template <class Solve>
int fit_fields(sagitta_plan handle, const Solve& solve, const sagitta_spectral_set* spectral,
               const sagitta_values_set* values, const sagitta_stopping* given, sagitta_fit* fits,
               Index count) {
  Stopping stopping;
  if (given != nullptr) stopping.tolerance = given->tolerance;
  if (given != nullptr && given->iterations != 0) stopping.iterations = given->iterations;
  const auto check = [&](Index) {
    require_pointer(values, "values set");
    require_room(fits, count,
                 values->scalars.fields + std::max(values->u.fields, values->v.fields));
  };
  const auto work = [&](auto& one, auto x, auto f) {
    const std::vector<Fit> all = solve(one, x, f, stopping);
    for (Index i = 0; i < std::min<Index>(count, std::ssize(all)); ++i)
      fits[i] = {all[i].residual, all[i].iterations, all[i].converged};
  };
  return call_checked(handle, check, work, spectral, values);
}

}  // namespace
}  // namespace sagitta::c

using namespace sagitta;
using namespace sagitta::c;

sagitta_spectral sagitta_packed_spectral(void* data, int precision, int64_t fields, int64_t size) {
  return {data, precision, fields, size, 2 * size, 2, 1};
}

sagitta_values sagitta_packed_values(void* data, int precision, int64_t fields, int64_t size) {
  return {data, precision, fields, size, size, 1, 0, 0};
}

int sagitta_synthesize(sagitta_plan plan, const sagitta_spectral_set* in,
                       const sagitta_values_set* out) {
  return call<true>(
      plan, [](auto& one, auto x, auto y) { one.synthesize(x, y); }, in, out);
}

int sagitta_analyze(sagitta_plan plan, const sagitta_values_set* in,
                    const sagitta_spectral_set* out) {
  return call(
      plan, [](auto& one, auto x, auto y) { one.analyze(x, y); }, in, out);
}

int sagitta_synthesize_adjoint(sagitta_plan plan, const sagitta_values_set* in,
                               const sagitta_spectral_set* out) {
  return call<true>(
      plan, [](auto& one, auto x, auto y) { one.synthesize_adjoint(x, y); }, in, out);
}

int sagitta_analyze_adjoint(sagitta_plan plan, const sagitta_spectral_set* in,
                            const sagitta_values_set* out) {
  return call(
      plan, [](auto& one, auto x, auto y) { one.analyze_adjoint(x, y); }, in, out);
}

int sagitta_least_squares(sagitta_plan plan, const sagitta_values_set* in,
                          const sagitta_spectral_set* out, const sagitta_stopping* stopping,
                          sagitta_fit* fits, int64_t count) {
  return fit_fields(
      plan, [](auto& one, auto x, auto f, auto until) { return one.least_squares(f, x, until); },
      out, in, stopping, fits, count);
}

int sagitta_least_squares_adjoint(sagitta_plan plan, const sagitta_spectral_set* in,
                                  const sagitta_values_set* out, const sagitta_stopping* stopping,
                                  sagitta_fit* fits, int64_t count) {
  return fit_fields(
      plan,
      [](auto& one, auto x, auto f, auto until) { return one.least_squares_adjoint(x, f, until); },
      in, out, stopping, fits, count);
}

int sagitta_synthesize_groups(sagitta_plan plan, const sagitta_group* groups, int64_t count,
                              sagitta_hook hook, void* context) {
  const auto work = [=]<class Real>(const BasicSpherePlan<Real>& one, const auto& all) {
    if (hook == nullptr) return one.synthesize_groups(all);
    static_assert(sizeof(RingCoefficients<Real>) == sizeof(sagitta_ring_coefficients));
    one.synthesize_groups(all, [=](Index order, std::span<const RingCoefficients<Real>> rings) {
      const int status =
          hook(context, order, reinterpret_cast<const sagitta_ring_coefficients*>(rings.data()));
      if (status == 0) return;
      throw Error("the hook returned " + std::to_string(status) + " for order " +
                  std::to_string(order));
    });
  };
  return call(plan, work, GroupList<true>{groups, count});
}

int sagitta_analyze_groups(sagitta_plan plan, const sagitta_group* groups, int64_t count) {
  return call(
      plan, [](auto& one, auto& all) { one.analyze_groups(all); }, GroupList<false>{groups, count});
}

int sagitta_synthesize_adjoint_groups(sagitta_plan plan, const sagitta_group* groups, int64_t count,
                                      int add) {
  return call(
      plan, [=](auto& one, auto& all) { one.synthesize_adjoint_groups(all, add != 0); },
      GroupList<false>{groups, count});
}

int sagitta_analyze_adjoint_groups(sagitta_plan plan, const sagitta_group* groups, int64_t count) {
  return call(
      plan, [](auto& one, auto& all) { one.analyze_adjoint_groups(all); },
      GroupList<true>{groups, count});
}

int sagitta_filter(sagitta_plan plan, const double* factors, int64_t count, sagitta_spectral in,
                   sagitta_spectral out) {
  return call_checked(
      plan, [&](Index) { require_pointer(factors, "factors", count); },
      [&](auto& one, auto x, auto y) { one.filter(std::span(factors, count), x, y); }, in, out);
}

int sagitta_solve_helmholtz(sagitta_plan plan, double c, sagitta_spectral in,
                            sagitta_spectral out) {
  return call(
      plan, [=](auto& one, auto x, auto y) { one.solve_helmholtz(c, x, y); }, in, out);
}

int sagitta_laplacian(sagitta_plan plan, sagitta_spectral in, sagitta_spectral out) {
  return call(
      plan, [](auto& one, auto x, auto y) { one.laplacian(x, y); }, in, out);
}

int sagitta_inverse_laplacian(sagitta_plan plan, sagitta_spectral in, sagitta_spectral out) {
  return call(
      plan, [](auto& one, auto x, auto y) { one.inverse_laplacian(x, y); }, in, out);
}

int sagitta_to_orthonormal(sagitta_plan plan, sagitta_spectral in, sagitta_spectral out) {
  return call(
      plan, [](auto& one, auto x, auto y) { one.to_orthonormal(x, y); }, in, out);
}

int sagitta_from_orthonormal(sagitta_plan plan, sagitta_spectral in, sagitta_spectral out) {
  return call(
      plan, [](auto& one, auto x, auto y) { one.from_orthonormal(x, y); }, in, out);
}

int sagitta_rotate(sagitta_plan plan, double psi, double theta, double phi, sagitta_spectral in,
                   sagitta_spectral out) {
  const EulerAngles angles{psi, theta, phi};
  return call(
      plan, [=](auto& one, auto x, auto y) { one.rotate(angles, x, y); }, in, out);
}

int sagitta_change_truncation(sagitta_plan plan, sagitta_spectral in, sagitta_plan target,
                              sagitta_spectral out) {
  return call(
      plan, [](auto& one, auto x, auto& other, auto y) { one.change_truncation(x, *other, y); }, in,
      target, out);
}

int sagitta_power_spectra(sagitta_plan plan, sagitta_spectral in, double* power, int64_t count) {
  return sagitta_spread_power_spectra(plan, in, nullptr, 0, power, count);
}

int sagitta_norms(sagitta_plan plan, sagitta_spectral in, double* norms, int64_t count) {
  return sagitta_spread_norms(plan, in, nullptr, 0, norms, count);
}

int sagitta_spread_power_spectra(sagitta_plan plan, sagitta_spectral in, const int* owners,
                                 int64_t fields, double* power, int64_t count) {
  std::span<const int> list;
  return call_checked(
      plan,
      [&](Index truncation) {
        list = list_of(owners, fields, "owners");
        require_room(power, count, (fields > 0 ? fields : in.fields) * (truncation + 1));
      },
      [&](auto& one, auto x) { std::copy_n(one.power_spectra(x, list).data(), count, power); }, in);
}

int sagitta_spread_norms(sagitta_plan plan, sagitta_spectral in, const int* owners, int64_t fields,
                         double* norms, int64_t count) {
  std::span<const int> list;
  return call_checked(
      plan,
      [&](Index) {
        list = list_of(owners, fields, "owners");
        require_room(norms, count, fields > 0 ? fields : in.fields);
      },
      [&](auto& one, auto x) { std::ranges::copy(one.norms(x, list), norms); }, in);
}

int sagitta_grid_norms(sagitta_plan plan, sagitta_values in, double* norms, int64_t count) {
  const auto work = [&](auto& one, auto x) {
    for (const auto& [mean, minimum, maximum] : one.grid_norms(x)) {
      norms = std::ranges::copy(std::array{mean, minimum, maximum}, norms).out;
    }
  };
  return call_checked(
      plan, [&](Index) { require_room(norms, count, 3 * in.fields); }, work, in);
}

int sagitta_scatter_spectral(sagitta_plan plan, sagitta_spectral whole, sagitta_spectral part,
                             int root) {
  return call(
      plan, [=](auto& one, auto x, auto y) { one.scatter(x, y, root); }, whole, part);
}

int sagitta_scatter_values(sagitta_plan plan, sagitta_values whole, sagitta_values part, int root) {
  return call(
      plan, [=](auto& one, auto x, auto y) { one.scatter(x, y, root); }, whole, part);
}

int sagitta_gather_spectral(sagitta_plan plan, sagitta_spectral part, sagitta_spectral whole,
                            int root) {
  return call(
      plan, [=](auto& one, auto x, auto y) { one.gather(x, y, root); }, part, whole);
}

int sagitta_gather_values(sagitta_plan plan, sagitta_values part, sagitta_values whole, int root) {
  return call(
      plan, [=](auto& one, auto x, auto y) { one.gather(x, y, root); }, part, whole);
}

int sagitta_scatter_spectral_routed(sagitta_plan plan, sagitta_spectral whole,
                                    sagitta_spectral part, const sagitta_routing* routing) {
  return call(
      plan, [](auto& one, auto x, auto y, auto by) { one.scatter(x, y, by); }, whole, part,
      routing);
}

int sagitta_gather_spectral_routed(sagitta_plan plan, sagitta_spectral part, sagitta_spectral whole,
                                   const sagitta_routing* routing) {
  return call(
      plan, [](auto& one, auto x, auto y, auto by) { one.gather(x, y, by); }, part, whole, routing);
}

int sagitta_scatter_values_routed(sagitta_plan plan, sagitta_values whole, sagitta_values part,
                                  const sagitta_routing* routing) {
  return call(
      plan, [](auto& one, auto x, auto y, auto by) { one.scatter(x, y, by); }, whole, part,
      routing);
}

int sagitta_gather_values_routed(sagitta_plan plan, sagitta_values part, sagitta_values whole,
                                 const sagitta_routing* routing) {
  return call(
      plan, [](auto& one, auto x, auto y, auto by) { one.gather(x, y, by); }, part, whole, routing);
}
