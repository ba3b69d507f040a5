#include "bindings/c/convert.hpp"

namespace sagitta::c {
namespace {

Domain domain_of(const sagitta_domain* domain) {
  require_pointer(domain, "domain");
  require_pointer(domain->weight, "weight's exponents", domain->weight_count);
  std::vector<Domain::Vertex> vertices;
  for (int i = 0; i < 3 && domain->vertices != nullptr; ++i) {
    vertices.push_back({domain->vertices[2 * i], domain->vertices[2 * i + 1]});
  }
  return Domain(choice<Domain::Shape>("shape", domain->shape, SAGITTA_DELTOID),
                {domain->weight, domain->weight + domain->weight_count}, vertices);
}

const DomainPlan& plan_in(const Entry& entry) {
  const auto* plan = std::get_if<DomainPlan>(&entry.plan);
  if (plan == nullptr)
    throw Error("this call needs a plane domain, and the plan is for the sphere");
  return *plan;
}

template <class Real>
CoefficientsView<Real> argument(const sagitta_spectral& x) {
  if (x.imag_offset != 0) return view_of<Real>(x);
  return ValuesView<Real>(data_of<Real>(x), x.fields, x.size, x.field_stride, x.stride);
}

template <class Real>
ValuesView<Real> argument(const sagitta_values& x) {
  return view_of<Real>(x);
}

/// Calls one of the plan's transforms, once all ranks have converted their arguments.
template <class In, class Out, class From, class To>
int call(sagitta_plan handle, void (DomainPlan::*transform)(In, Out, StageSeconds*) const,
         const From& from, const To& to) {
  return with_entry(handle, [&](const Entry& entry) {
    std::optional<In> in;
    std::optional<Out> out;
    entry.agree([&] {
      plan_in(entry);
      in.emplace(argument<const double>(from));
      out.emplace(argument<double>(to));
    });
    (plan_in(entry).*transform)(*in, *out, nullptr);
  });
}

}  // namespace
}  // namespace sagitta::c

using namespace sagitta;
using namespace sagitta::c;

sagitta_spectral sagitta_packed_real_spectral(double* data, int64_t fields, int64_t size) {
  return {data, SAGITTA_DOUBLE, fields, size, size, 1, 0};
}

int sagitta_domain_plan_create(sagitta_plan* plan, const sagitta_domain* domain, int64_t truncation,
                               MPI_Comm comm, const sagitta_options* options) {
  return create(plan, comm, [&](const Ranks& ranks) {
    std::optional<Domain> where;
    std::optional<DomainGrid> grid;
    Options choices;
    Layout layout;
    ranks->together([&] {
      where = domain_of(domain);
      if (domain->rings != 0 || domain->points != 0) grid = {domain->rings, domain->points};
      if (options == nullptr) return;
      choices = options_of(*options);
      layout = layout_of(*options);
    });
    return std::make_shared<Entry>(ranks,
                                   DomainPlan(*where, truncation, comm, choices, grid, layout));
  });
}

int sagitta_domain_plan_info(sagitta_plan plan, sagitta_domain_info* info) {
  return guarded([&] {
    const std::shared_ptr<Entry> entry = find(plan);
    const DomainPlan& one = plan_in(*entry);
    require_pointer(info, "info");
    const auto run = [](IndexRun part) { return sagitta_index_run{part.first, part.count}; };
    *info = {one.truncation(),         one.domain().is_complex() ? 1 : 0,
             one.grid().rings,         one.grid().points,
             one.series_shape().rings, one.series_shape().points,
             run(one.spectral_part()), run(one.values_part()),
             run(one.series_part())};
  });
}

int sagitta_domain_nodes(sagitta_plan plan, double* x, double* y, double* weights, int64_t count) {
  return guarded([&] {
    const std::shared_ptr<Entry> entry = find(plan);
    const DomainPlan::Nodes nodes = plan_in(*entry).nodes();
    for (const double* result : {x, y, weights}) require_room(result, count, std::ssize(nodes.x));
    std::ranges::copy(nodes.x, x);
    std::ranges::copy(nodes.y, y);
    std::ranges::copy(nodes.weights, weights);
  });
}

int sagitta_domain_synthesize(sagitta_plan plan, sagitta_spectral in, sagitta_values out) {
  return call(plan, &DomainPlan::synthesize, in, out);
}

int sagitta_domain_analyze(sagitta_plan plan, sagitta_values in, sagitta_spectral out) {
  return call(plan, &DomainPlan::analyze, in, out);
}

int sagitta_domain_synthesize_adjoint(sagitta_plan plan, sagitta_values in, sagitta_spectral out) {
  return call(plan, &DomainPlan::synthesize_adjoint, in, out);
}

int sagitta_domain_analyze_adjoint(sagitta_plan plan, sagitta_spectral in, sagitta_values out) {
  return call(plan, &DomainPlan::analyze_adjoint, in, out);
}

int sagitta_domain_to_series(sagitta_plan plan, sagitta_spectral in, sagitta_spectral out) {
  return call(plan, &DomainPlan::to_series, in, out);
}

int sagitta_domain_from_series(sagitta_plan plan, sagitta_spectral in, sagitta_spectral out) {
  return call(plan, &DomainPlan::from_series, in, out);
}

int sagitta_domain_to_series_adjoint(sagitta_plan plan, sagitta_spectral in, sagitta_spectral out) {
  return call(plan, &DomainPlan::to_series_adjoint, in, out);
}

int sagitta_domain_from_series_adjoint(sagitta_plan plan, sagitta_spectral in,
                                       sagitta_spectral out) {
  return call(plan, &DomainPlan::from_series_adjoint, in, out);
}
