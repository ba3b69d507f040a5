#include <algorithm>

#include "grid/kind.hpp"
#include "support/checks.hpp"

namespace sagitta {

std::vector<Index> ifs_highest_orders(const Grid& grid, Index truncation) {
  require_within("the truncation", truncation, 0, kMaxTruncation);
  if (!is_classical(grid)) throw Error("ecTrans's ring limit is not defined on " + grid.name());
  const Index rings = grid.rings();
  std::vector<Index> highest(rings);
  if (grid.is_full() || truncation >= rings - 1) {
    for (Index ring = 0; ring < rings; ++ring) {
      highest[ring] = std::min(truncation, (grid.ring_points(ring) - 1) / 2);
    }
    return highest;
  }

  // A ring of L points keeps floor((L - 1) / (2 + k cos^2(latitude))) - margin.
  const bool cubic = truncation < 2 * rings / 3 - 1;
  const Index k = cubic ? 1 : 3 * (rings - 1 - truncation) / rings;
  const Index margin = cubic ? 1 : 0;
  const std::vector<DoubleDouble> colatitudes = northern_hemisphere(grid).colatitudes;
  for (const bool south : {false, true}) {
    Index order = 0;  // never decreases towards the equator
    for (Index i = 0; i < std::ssize(colatitudes); ++i) {
      const Index ring = south ? rings - 1 - i : i;
      const DoubleDouble cosine = sin(colatitudes[i]);
      const DoubleDouble waves = (grid.ring_points(ring) - 1) / (2 + k * cosine * cosine);
      order = std::max(order, static_cast<Index>(waves.hi) - margin);
      highest[ring] = std::max(highest[ring], std::min(truncation, order));
    }
  }
  return highest;
}

}  // namespace sagitta
