#include "plane/pass_choices.hpp"

#include <cmath>

#include "plan/choices.hpp"
#include "plan/distribution.hpp"
#include "support/memory.hpp"
#include "support/thread_count.hpp"

namespace sagitta::plane {
namespace {

/// A batch's buffers may take this much on a rank.
constexpr double kBatchBytes = 16e6;
/// Columns that make good use of a circuit's tables.
constexpr Index kLeastColumns = 32;

/// Estimates, of which the bytes are measured.
struct PassCosts {
  double setup_bytes;  ///< on each rank, for a while
  double table_bytes;  ///< on all ranks of a set together, like the next
  double field_bytes;  ///< of the buffers
  Index busy_ranks;    ///< that one field can keep busy
  Index least_batch;
};

PassCosts costs_of(const Problem& problem) {
  const auto [rings, points] = problem.grid;
  if (problem.domain.shape() == Domain::Shape::deltoid) {
    return {0, 0, 250.0 * points, problem.truncation / 32 + 1, 1};
  }
  const double heights = std::log2(1 + points / 256.0);
  return {(2500 + 350 * heights) * points, (2500 + 1500 * heights) * points,
          (100 + 60 * heights) * rings * points, points / 512 + 1, kLeastColumns / rings};
}

}  // namespace

PassChoices::PassChoices(const Problem& problem, int ranks)
    : problem_(&problem), ranks_(ranks), options_(checked_shares(problem.options, ranks)) {
  const PassCosts costs = costs_of(problem);
  options_.route = Route::givens;
  options_.block = problem.truncation + 1;
  options_.threads = threads_for(options_.threads);
  options_.exchange = Exchange::all_to_all;
  // Each set has its own tables, so there are no more of them than it takes to keep all ranks busy.
  if (options_.field_sets == 0) {
    options_.field_sets = static_cast<int>(
        std::max<Index>(std::min(ranks / costs.busy_ranks, options_.expected_fields), 1));
  }
  const Index in_set = std::min<Index>(ranks / options_.field_sets, costs.busy_ranks);
  const auto affordable = static_cast<Index>(kBatchBytes * in_set / costs.field_bytes);
  batch_ =
      options_.batch_fields > 0 ? options_.batch_fields : std::max(affordable, costs.least_batch);
  peak_bytes_ =
      costs.setup_bytes + (costs.table_bytes + costs.field_bytes) * options_.field_sets / ranks;

  if (problem.domain.shape() != Domain::Shape::deltoid) return;
  std::vector<double> sizes;
  for (Index size = problem.truncation + 1; size > 0; --size) sizes.push_back(size);
  orders_ = split_by_cost(sizes, static_cast<int>(std::min<Index>(ranks, ssize(sizes))));
}

Range PassChoices::coefficients_of(int rank) const {
  const Index t = problem_->truncation;
  if (orders_.empty()) return part_of({0, problem_->domain.coefficients(t)}, rank, ranks_);
  return {start_of_row(orders_of(rank).begin, t + 1), start_of_row(orders_of(rank).end, t + 1)};
}

std::string PassChoices::report() const {
  Index coefficients = 0;
  Index points = 0;
  for (int rank = 0; rank < ranks_; ++rank) {
    coefficients = std::max(coefficients, coefficients_of(rank).size());
    points = std::max(points, points_of(rank).size());
  }
  const auto of = [](Index part, Index whole) {
    return std::to_string(part) + " of " + std::to_string(whole);
  };
  return problem_->title() + "\nThere is no tree. Ranks: " + std::to_string(ranks_) +
         ". Field sets: " + std::to_string(options_.field_sets) + ".\nA rank holds up to " +
         of(coefficients, problem_->domain.coefficients(problem_->truncation)) +
         " coefficients and " + of(points, problem_->grid.size()) + " points, and needs about " +
         format_bytes(peak_bytes_) + " beside them.\n";
}

}  // namespace sagitta::plane
