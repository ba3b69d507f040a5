#include <iomanip>
#include <sstream>

#include "plan/report.hpp"
#include "sagitta/sphere.hpp"
#include "plan/loads.hpp"
#include "support/memory.hpp"

namespace sagitta {
namespace {

std::string describe_loads(const PlanChoices& plan) {
  const Index fields = std::max<Index>(plan.options.expected_fields, 1);
  const Loads loads(plan, fields, 0);
  const int sets = plan.options.field_sets;
  std::ostringstream out;
  out << "Order sets x field sets: " << plan.order_sets() << " x " << sets
      << "; idle ranks: " << plan.ranks % sets << "\nPredicted for a synthesis of " << fields
      << " series, at most on a rank:\n  work above the mean: " << std::fixed
      << std::setprecision(1) << std::max(100 * loads.imbalance, 0.0)
      << "%\n  tables: " << format_bytes(loads.table_bytes)
      << "\n  from orders to rings: " << format_bytes(loads.sent_bytes) << " in " << loads.messages
      << " messages and " << loads.batches << " batches\n";
  if (sets > 1) {
    out << "  into and out of its field set: " << format_bytes(loads.staged_bytes) << " in "
        << loads.staged_messages << " messages\n";
  }
  return out.str();
}

}  // namespace

template <class Real>
std::string describe_plan(const Grid& grid, Index truncation, int ranks, const Options& options) {
  const PlanChoices plan(grid, truncation, ranks, options, Tuning::of<Real>(), sizeof(Real));
  return describe(
      {.title = plan.title() + " (" + std::to_string(grid.rings()) + " rings, " +
                std::to_string(grid.points()) + " points)",
       .last_stage = "meridian",
       .candidates =
           CostModel(grid, truncation, Tuning::of<Real>(), sizeof(Real)).candidates(options),
       .skeleton = plan.skeleton(),
       .chains = sphere_chains(truncation),
       .parts = 2,
       .ranks = ranks,
       .distribution = plan.distribution,
       .users_of = [&](Range orders) { return plan.users_of(orders); },
       .bytes_on = [&](int rank) { return plan.bytes_on(rank); },
       .field_sets = plan.options.field_sets,
       .loads = describe_loads(plan)});
}

template std::string describe_plan<double>(const Grid&, Index, int, const Options&);
template std::string describe_plan<float>(const Grid&, Index, int, const Options&);

}  // namespace sagitta
