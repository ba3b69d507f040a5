#pragma once

#include <span>

#include "io/space.hpp"

namespace sagitta::io {

/// A space's values ring by ring, however it numbers them. A grid's rings then run from north to
/// south, and start next to longitude 0 if they go round. Scattered points, and those of a rotated
/// grid, make a ring each.
class RingOrder {
 public:
  explicit RingOrder(const Space& space);

  const Rings& rings() const { return rings_; }
  std::vector<double> arranged(std::span<const double> values) const;

  /// Calls work(values), with the values in this order for its duration.
  template <class Work>
  void change(std::span<double> values, const Work& work) const {
    if (numbers_.empty()) return work(values);
    std::vector<double> by_rings = arranged(values);
    work(std::span(by_rings));
    for (std::size_t i = 0; i < numbers_.size(); ++i) values[numbers_[i]] = by_rings[i];
  }

 private:
  Rings rings_;
  /// Of each point in the space. Empty if the orders are the same.
  std::vector<Index> numbers_;
};

}  // namespace sagitta::io
