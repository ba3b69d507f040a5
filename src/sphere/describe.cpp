#include "parallel/outline.hpp"
#include "sagitta/sphere.hpp"
#include "sphere/blueprint.hpp"

namespace sagitta {

template <class Real>
std::string describe_plan(const Grid& grid, Index truncation, int ranks, const Options& options) {
  const Blueprint plan(grid, truncation, ranks, options, Tuning::of<Real>(), sizeof(Real));
  return describe(
      {.title = 'T' + std::to_string(truncation) + " on " + grid.name() + " (" +
                std::to_string(grid.rings()) + " rings, " + std::to_string(grid.points()) +
                " points)",
       .last_stage = "meridian",
       .candidates =
           CostModel(grid, truncation, Tuning::of<Real>(), sizeof(Real)).candidates(options),
       .skeleton = plan.skeleton(),
       .chains = sphere_chains(truncation),
       .parts = 2,
       .distribution = plan.distribution,
       .users_of = [&](Range orders) { return plan.users_of(orders); },
       .bytes_on = [&](int rank) { return plan.bytes_on(rank); }});
}

template std::string describe_plan<double>(const Grid&, Index, int, const Options&);
template std::string describe_plan<float>(const Grid&, Index, int, const Options&);

}  // namespace sagitta
