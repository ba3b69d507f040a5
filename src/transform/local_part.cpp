#include "transform/local_part.hpp"

#include <bit>

#include "transform/layout/host_layout.hpp"

namespace sagitta {
namespace {

void require_same_arguments(const Communicator& comm, const PlanChoices& plan) {
  std::uint64_t grid_hash = 0;
  for (Index ring = 0; ring < plan.grid.rings(); ++ring) {
    grid_hash = grid_hash * 1000003 + plan.grid.ring_points(ring);
  }
  const Options& o = plan.options;
  comm.require_same(std::array{plan.truncation, plan.real_bytes},
                    "the truncation and the precision");
  comm.require_same(std::array{plan.grid.rings(), static_cast<Index>(plan.grid.latitude_kind()),
                               static_cast<Index>(grid_hash / 2)},
                    "the grid");
  comm.require_same(std::array{static_cast<Index>(o.route), o.block, o.memory_budget,
                               static_cast<Index>(o.anchor_form), static_cast<Index>(o.ring_limit),
                               static_cast<Index>(o.exchange), std::bit_cast<Index>(o.radius),
                               Index{o.field_sets}, o.batch_fields},
                    "the options");
}

}  // namespace

LocalPart::LocalPart(const Grid& grid, Index truncation, std::shared_ptr<const Communicator> comm,
                   const Options& options, const Layout& layout, const Tuning& tuning,
                   Index real_bytes)
    : comm_(std::move(comm)),
      blueprint_(grid, truncation, comm_->size(), options, tuning, real_bytes) {
  require_same_arguments(*comm_, blueprint_);
  const std::optional<std::vector<Range>> runs = follow_layout(layout, *comm_, blueprint_);
  has_host_points_ = runs.has_value();
  const std::span<const Index> usual = blueprint_.own_orders(comm_->rank());
  orders_ = layout.orders.value_or(std::vector(usual.begin(), usual.end()));
  held_.emplace(orders_, truncation);
  points_ = runs.value_or(std::vector{points_of(blueprint_.own_rings(comm_->rank()))});
  std::erase_if(points_, [](Range run) { return run.empty(); });
  for (const Range run : points_) values_size_ += run.size();
}

Range LocalPart::points_of(Range rings) const {
  return {blueprint_.grid.ring_offset(rings.begin), blueprint_.grid.ring_offset(rings.end)};
}

}  // namespace sagitta
