#include <set>

#include "cli/measure/checklist.hpp"
#include "cli/measure/domain_reference.hpp"
#include "cli/plane_problem.hpp"

namespace sagitta::cli {
namespace {

constexpr double kLimit = 1e-13;

/// Picks points all over the grid, with its first and last, and returns those that this rank holds.
std::vector<Index> sample_points(const DomainPlan& plan) {
  constexpr Index samples = 24;
  const Index size = plan.grid().size();
  std::set<Index> points{0, size - 1};
  for (Index i = 0; i < samples; ++i) {
    const double share = (i + (1 + random_coefficient(0, i, 0).real()) / 2) / samples;
    points.insert(std::min(static_cast<Index>(share * size), size - 1));
  }
  const auto [first, count] = plan.values_part();
  return {points.lower_bound(first), points.lower_bound(first + count)};
}

/// The relative error at the sampled points, in the 2-norm with the quadrature's weights.
double synthesis_error(const DomainPlan& plan, const RandomPlaneFields& fields,
                       const Communicator& world) {
  RelativeError error;
  world.together([&] {
    const std::vector<Index> points = sample_points(plan);
    const std::vector<reference::Sample> samples = reference::sample(
        plan.domain(), plan.truncation(), plan.grid(), points,
        [&](Index place) { return fields.exact(0, place); }, plan.options().threads);
    for (std::size_t i = 0; i < points.size(); ++i) {
      const reference::Real root = samples[i].root_weight;
      error.add(root * fields.values()(0, points[i] - plan.values_part().first),
                root * samples[i].value);
    }
  });
  const double unsampled = nan_unless_finite(fields.values(), world);
  return error.over_ranks(world) + unsampled;
}

}  // namespace

Checklist verify_plane(const Arguments& arguments, const Communicator& world) {
  require_room_on_plane(arguments, world);
  const DomainPlan plan = plane_plan(arguments, world);
  Checklist list('T' + std::to_string(plan.truncation()) + " on the " + plan.domain().name() +
                     ", " + plan.grid().name(),
                 plan.options(), world.size());
  RandomPlaneFields fields(plan, 1, world);
  fields.synthesize();
  list.check("synthesis", synthesis_error(plan, fields, world), kLimit);

  const Index most = plan.domain().max_truncation(plan.grid());
  if (plan.truncation() > most) {
    list.remark("analysis", {}, "this grid gives at most T" + std::to_string(most));
    return list;
  }
  fields.analyze();
  list.check("round trip", fields.distance_from_random(), kLimit);
  return list;
}

}  // namespace sagitta::cli
