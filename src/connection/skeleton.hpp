#pragma once

#include <bit>
#include <vector>

#include "numeric/jacobi.hpp"
#include "support/range.hpp"

namespace sagitta {

/// The bases of the orders residue, residue + period, ...: each is one sweep above the one before.
struct Chain {
  JacobiBasis lowest;
  Index residue;
};

/// Orders cut into blocks, and the dyadic tree on the blocks. Sweeps take an order to the first
/// order of its chain in its block, the *anchor*. Block j's arrow leads on to block j - lowbit(j).
class Skeleton {
 public:
  Skeleton(Index orders, Index width, Index period)
      : orders_(orders), width_(std::min(width, orders)), period_(period) {}

  Index width() const { return width_; }
  Index blocks() const { return ceil_div(orders_, width_); }
  Index block_of(Index order) const { return order / width_; }
  Range orders_in(Index block) const { return orders_of({block, block + 1}); }

  /// How many sweeps an order, or a block's anchor, is above the lowest basis of its chain.
  Index rung_of(Index order) const { return order / period_; }
  Index anchor_rung(Index block, Index residue) const {
    return (block * width_ - residue + period_ - 1) / period_;
  }
  JacobiBasis anchor(Index block, const Chain& chain) const {
    return chain.lowest.raised(anchor_rung(block, chain.residue));
  }

  /// Whether any of these orders belongs to the chain.
  bool meets(Range orders, const Chain& chain) const {
    const Index first = orders.begin + (chain.residue - orders.begin % period_ + period_) % period_;
    return first < orders.end;
  }

  static Index parent(Index block) { return block & (block - 1); }
  int levels() const { return std::bit_width(static_cast<std::uint64_t>(blocks() - 1)); }

  /// The blocks whose arrows span 2^level blocks.
  std::vector<Index> arrows_on(int level) const {
    std::vector<Index> arrows;
    for (Index j = Index{1} << level; j < blocks(); j += Index{2} << level) arrows.push_back(j);
    return arrows;
  }

  /// The orders that pass through a block's arrow.
  Range orders_through(Index block) const { return orders_of({block, 2 * block - parent(block)}); }

 private:
  Range orders_of(Range blocks) const {
    return overlap({blocks.begin * width_, blocks.end * width_}, {0, orders_});
  }

  Index orders_;
  Index width_;
  Index period_;
};

}  // namespace sagitta
