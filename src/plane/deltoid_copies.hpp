#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "mpi/redistribution.hpp"
#include "plane/deltoid_lattice.hpp"
#include "support/threads.hpp"

namespace sagitta::plane::deltoid {

/// The copies of coefficients that a rank sends or receives: one for each pair of waves in the half
/// spectrum. Both ends list those between them in the same order.
class WaveCopies {
 public:
  /// Consecutive coefficients of one order l, whose copies for one pair lie from `place` on.
  struct Run {
    int pair;
    Range k;
    Index place;
  };

  WaveCopies(const Slabs& slabs, bool sends) : by_order_(slabs.lattice.truncation + 1) {
    const Index most = kWavePairs * ceil_div(slabs.all_coefficients(), slabs.ranks);
    for (Index peer = 0; peer < slabs.ranks && slabs.rank < slabs.ranks; ++peer) {
      const Index from = sends ? slabs.rank : peer;
      const Index to = sends ? peer : slabs.rank;
      const Index place = size_;
      add(slabs.lattice, slabs.coefficients(from), slabs.columns(to));
      const Index first = (from * slabs.ranks + to) * most;
      if (size_ > place) holdings_.push_back({{first, first + size_ - place}, place});
    }
    for (Index l = 0; l < ssize(by_order_); ++l) {
      if (!by_order_[l].empty()) orders_.push_back(l);
      std::ranges::stable_sort(by_order_[l], {}, &Run::pair);
    }
  }

  const std::vector<Holding>& holdings() const { return holdings_; }
  Index bytes() const { return runs_ * Index{sizeof(Run)}; }

  /// Calls visit(field, l, run). One thread takes all of a coefficient's pairs, in their order.
  template <class Visit>
  void for_each_run(Index fields, int threads, const Visit& visit) const {
    const Index tasks = ceil_div(ssize(orders_), kTaskOrders);
    parallel_for(fields * tasks, threads, [&](Index task, int) {
      const Range own = part_of({0, ssize(orders_)}, task % tasks, tasks);
      for (const Index l : std::span(orders_).subspan(own.begin, own.size())) {
        for (const Run& run : by_order_[l]) visit(task / tasks, l, run);
      }
    });
  }

 private:
  static constexpr Index kTaskOrders = 16;

  // On either side of k = l, p + 2q is linear in k. It is the column, or 3n less.
  void add(const Lattice& lattice, Range coefficients, Range columns) {
    const Range orders{0, ssize(by_order_)};
    Index l = first_failure(orders, [&](Index order) {
      return lattice.coefficients_of(order).end <= coefficients.begin;
    });
    for (; l < orders.end && lattice.coefficients_of(l).begin < coefficients.end; ++l) {
      const Range order = lattice.coefficients_of(l);
      const Range held = overlap(order, coefficients);
      const Range all{held.begin - order.begin, held.end - order.begin};
      for (int pair = 0; pair < kWavePairs; ++pair) {
        for (const Range k : {overlap(all, {0, l}), overlap(all, {l, orders.end})}) {
          for (const Index less : {Index{0}, 3 * lattice.n})
            add_run(lattice, pair, l, k, {columns.begin - less, columns.end - less});
        }
      }
    }
  }

  void add_run(const Lattice& lattice, int pair, Index l, Range k, Range columns) {
    if (k.empty()) return;
    const auto column = [&](Index at) {
      const auto [p, q] = lattice.wave(pair, at, l);
      return p + 2 * q;
    };
    const bool rises = column(k.begin) <= column(k.end - 1);
    const auto passing = [&](Index edge) {
      return first_failure(k, [&](Index at) { return (column(at) < edge) == rises; });
    };
    const Range within{passing(rises ? columns.begin : columns.end),
                       passing(rises ? columns.end : columns.begin)};
    if (within.empty()) return;
    by_order_[l].push_back({pair, within, size_});
    size_ += within.size();
    ++runs_;
  }

  std::vector<std::vector<Run>> by_order_;
  std::vector<Index> orders_;  // that have runs
  std::vector<Holding> holdings_;
  Index size_ = 0;
  Index runs_ = 0;
};

}  // namespace sagitta::plane::deltoid
