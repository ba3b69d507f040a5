// What a plan would be, from its choices alone.

#include "plan/report.hpp"
#include "sagitta/sphere.hpp"
#include "sphere/sphere_geometry.hpp"

namespace sagitta {

template <class Real>
std::string describe_plan(const Grid& grid, Index truncation, int ranks, const Options& options) {
  const auto geometry = std::make_shared<SphereGeometry>(grid, truncation, options);
  return report_plan(geometry->title + " (" + std::to_string(grid.rings()) + " rings, " +
                         std::to_string(grid.points()) + " points)",
                     geometry, ranks, options, Tuning::of<Real>(), sizeof(Real));
}

template <class Real>
std::vector<Layout> plan_layouts(const Grid& grid, Index truncation, int ranks,
                                 const Options& options) {
  const PlanChoices choices(std::make_shared<SphereGeometry>(grid, truncation, options), ranks,
                            options, Tuning::of<Real>(), sizeof(Real));
  std::vector<Layout> layouts(ranks);
  for (int rank = 0; rank < ranks; ++rank) {
    const std::span<const Index> orders = choices.own_orders(rank);
    layouts[rank].orders.emplace(orders.begin(), orders.end());
    std::vector<IndexRun>& points = layouts[rank].points.emplace();
    for (const Range run : choices.geometry->runs_of(choices.own_rings(rank))) {
      if (!run.empty()) points.push_back({run.begin, run.size()});
    }
  }
  return layouts;
}

template std::string describe_plan<double>(const Grid&, Index, int, const Options&);
template std::string describe_plan<float>(const Grid&, Index, int, const Options&);
template std::vector<Layout> plan_layouts<double>(const Grid&, Index, int, const Options&);
template std::vector<Layout> plan_layouts<float>(const Grid&, Index, int, const Options&);

}  // namespace sagitta
