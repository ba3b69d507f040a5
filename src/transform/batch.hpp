#pragma once

#include "plan/distribution.hpp"
#include "plan/field_split.hpp"
#include "support/map.hpp"

namespace sagitta {

/// Fields of a call that go through all stages together, in one transposition. A very large
/// field goes in a few turns, with a window of its orders in each.
struct Batch {
  Map map;
  const FieldSplit* split;
  Index number;
  /// Those of this rank's field set. An idle rank has no series.
  FieldRanges fields;
  SeriesCounts series;
  /// Its number among the distribution's windows, and its orders.
  Index window = 0;
  Range orders = kAllOrders;

  bool is_last() const { return number + 1 == split->batches(); }
  bool empty() const { return series.total() == 0; }
};

}  // namespace sagitta
