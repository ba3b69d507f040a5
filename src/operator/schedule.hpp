#pragma once

#include <cstdint>
#include <vector>

#include "operator/circuit.hpp"

namespace sagitta {

/// Where a circuit's row lives while it is needed: in the input panel, which is the scratch space
/// too, or in the output panel.
struct Place {
  enum Area : std::uint8_t { input, output, zero };

  std::uint32_t row : 29;
  Area area : 2;
  /// No later step reads this value, so the transpose writes here first and need not add.
  bool last_use : 1;

  bool same_row(Place other) const { return row == other.row && area == other.area; }
};

/// A circuit without its dead rows, and with a place for each of the others. A freed place is
/// reused at once, while it is still in cache.
struct Schedule {
  struct Step {
    const Circuit::Step* origin;     ///< null for a step that only copies
    std::vector<Index> matrix_rows;  ///< the live rows of its matrix
    std::vector<Place> results;
    std::vector<Place> addends;
    std::vector<Place> sources;
  };

  std::vector<Step> steps;
  std::vector<Index> unread_inputs;
  Index input_panel_rows = 0;
};

Schedule make_schedule(const Circuit& circuit);

}  // namespace sagitta
