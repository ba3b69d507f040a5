#pragma once

#include <array>
#include <span>

#include "kernels/panel.hpp"
#include "support/streaming.hpp"

namespace sagitta {

/// Some numbers of a ring and of its mirror image, at any address. Neither has more than a panel's
/// row.
template <class Real>
struct MirrorPair {
  std::span<Real> north;
  std::span<Real> south;
};

/// Pair i gets the sum and the difference of the two panels' rows i.
template <class Real>
void unfold_pairs(const std::array<Panel<Real>, 2>& panels, std::span<const MirrorPair<Real>> pairs,
                  Writes writes);

/// The transpose, which fills whole rows. `writes` says whether the pairs are still in cache.
template <class Real>
void fold_pairs(std::span<const MirrorPair<Real>> pairs, const std::array<Panel<Real>, 2>& panels,
                Writes writes);

}  // namespace sagitta
