#include <tuple>

#include "bindings/c/convert.hpp"

namespace sagitta::c {
namespace {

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

  std::shared_ptr<const BasicSpherePlan<Real>> operator()(sagitta_plan other) const {
    const std::shared_ptr<Entry> entry = find(other);
    const auto* plan = std::get_if<BasicSpherePlan<Real>>(&entry->plan);
    if (plan == nullptr) throw Error("the two plans differ in precision or domain");
    return {entry, plan};
  }
};

/// Calls work(plan, the converted arguments), once all ranks have converted theirs and passed
/// `check`.
template <class Check, class Work, class... Arguments>
int call_checked(sagitta_plan handle, const Check& check, const Work& work,
                 const Arguments&... arguments) {
  return with_entry(handle, [&](const Entry& entry) {
    on_sphere(entry, [&]<class Real>(const BasicSpherePlan<Real>& plan) {
      const Convert<Real> convert;
      std::tuple<decltype(convert(arguments))...> converted;
      entry.agree([&] {
        check(plan.truncation());
        converted = {convert(arguments)...};
      });
      std::apply([&](const auto&... views) { work(plan, views...); }, converted);
    });
  });
}

template <class Work, class... Arguments>
int call(sagitta_plan handle, const Work& work, const Arguments&... arguments) {
  return call_checked(
      handle, [](Index) {}, work, arguments...);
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
  return call(
      plan, [](auto& one, auto x, auto y) { one.synthesize(x, y); }, in, out);
}

int sagitta_analyze(sagitta_plan plan, const sagitta_values_set* in,
                    const sagitta_spectral_set* out) {
  return call(
      plan, [](auto& one, auto x, auto y) { one.analyze(x, y); }, in, out);
}

int sagitta_synthesize_adjoint(sagitta_plan plan, const sagitta_values_set* in,
                               const sagitta_spectral_set* out) {
  return call(
      plan, [](auto& one, auto x, auto y) { one.synthesize_adjoint(x, y); }, in, out);
}

int sagitta_analyze_adjoint(sagitta_plan plan, const sagitta_spectral_set* in,
                            const sagitta_values_set* out) {
  return call(
      plan, [](auto& one, auto x, auto y) { one.analyze_adjoint(x, y); }, in, out);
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

int sagitta_change_truncation(sagitta_plan plan, sagitta_spectral in, sagitta_plan target,
                              sagitta_spectral out) {
  return call(
      plan, [](auto& one, auto x, auto& other, auto y) { one.change_truncation(x, *other, y); }, in,
      target, out);
}

int sagitta_power_spectra(sagitta_plan plan, sagitta_spectral in, double* power, int64_t count) {
  return call_checked(
      plan, [&](Index truncation) { require_room(power, count, in.fields * (truncation + 1)); },
      [&](auto& one, auto x) { std::copy_n(one.power_spectra(x).data(), count, power); }, in);
}

int sagitta_norms(sagitta_plan plan, sagitta_spectral in, double* norms, int64_t count) {
  return call_checked(
      plan, [&](Index) { require_room(norms, count, in.fields); },
      [&](auto& one, auto x) { std::ranges::copy(one.norms(x), norms); }, in);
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
