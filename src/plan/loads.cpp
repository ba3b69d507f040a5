#include "plan/loads.hpp"

namespace sagitta {

Loads::Loads(const PlanChoices& plan, const SeriesCounts& call) {
  const int sets = plan.options.field_sets;
  std::vector<FieldShare> dealt(sets);
  deal_fields(all_fields(call), dealt);
  const Index moved = 2 * plan.geometry->points() / plan.order_sets() * (sets - 1) / sets;
  batches = plan.split(dealt, {.grid_rows = call.total(), .moved_points = moved}).batches();
  for (const FieldShare& set : dealt) set_series = std::max(set_series, set.series.total());

  const Workload work = plan.workload();
  const Distribution& shares = plan.distribution;
  imbalance = sagitta::imbalance(work, plan.order_lists(), shares.rings, plan.ranks,
                                 1.0 * set_series / call.total());
  const Index parts = plan.bases().parts();
  const double series_bytes = 1.0 * set_series * plan.real_bytes;
  for (int set = 0; set < plan.order_sets(); ++set) {
    double by_order = 0;
    double by_ring = 0;
    double numbers = 0;
    for (const Index order : plan.order_lists()[set]) {
      by_order += work.order_cells[order];
      if (plan.copies_spectra()) numbers += parts * plan.bases().size(order);
    }
    for (const Index ring : indices(shares.rings[set])) {
      numbers += plan.geometry->points_of({ring, ring + 1}).size();
      by_ring += shares.highest[ring] + 1 - shares.cells(set, ring);
      by_order -= shares.cells(set, ring);
    }
    table_bytes = std::max(table_bytes, plan.bytes_on(set * sets));
    sent_bytes = std::max(sent_bytes, parts * series_bytes * by_order);
    received_bytes = std::max(received_bytes, parts * series_bytes * by_ring);
    staged_bytes = std::max(staged_bytes, series_bytes * numbers * (sets - 1) / sets);
  }
  const auto busy = std::ranges::count_if(shares.rings, [](Range rings) { return !rings.empty(); });
  messages = batches * (busy - 1);
  staged_messages = (plan.copies_spectra() ? 2 : 1) * batches * (sets - 1);
}

}  // namespace sagitta
