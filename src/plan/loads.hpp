#pragma once

#include "plan/choices.hpp"

namespace sagitta {

/// What a synthesis asks of the ranks, from a plan's choices alone. Sizes are the most of any rank.
struct Loads {
  Loads(const PlanChoices& plan, const SeriesCounts& call);

  Index batches = 0;
  Index set_series = 0;  ///< of the fullest field set
  double imbalance = 0;
  double table_bytes = 0;
  /// Sent between orders and rings. Analysis sends what synthesis receives.
  double sent_bytes = 0;
  double received_bytes = 0;
  Index messages = 0;
  /// Sent and received on the way into and out of the field sets, if there are several.
  double staged_bytes = 0;
  Index staged_messages = 0;
};

}  // namespace sagitta
