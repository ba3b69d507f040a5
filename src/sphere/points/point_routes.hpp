#pragma once

#include <span>
#include <vector>

#include "mpi/all_to_all.hpp"
#include "sphere/points/fine_grid.hpp"
#include "support/buffer.hpp"

namespace sagitta {

/// Where scattered points are served: on the rank that has their band of the fine grid.
///
/// A rank has a *slot* for each point that its host has asked for, and for each that it serves for
/// another rank. A point that stays has only one. The values of some series lie side by side in
/// each.
template <class Real>
class PointRoutes {
 public:
  /// Collective. Call it within an agreement of `comm`, which must outlive it.
  PointRoutes(const FineGrid& fine, std::span<const Location> points, const Communicator& comm);

  /// This rank's. They follow each other in rank order, and ranks without any come last.
  Range bands() const { return bands_; }
  /// Of one tile of those bands: by patch, and then in the order of all ranks' lists.
  std::span<const Stencil<Real>> stencils(Index tile) const {
    return {stencils_.data() + tile_starts_[tile], stencils_.data() + tile_starts_[tile + 1]};
  }

  /// Of the host's points.
  std::span<const Index> host_slots() const { return host_slots_; }
  Index slots() const { return slots_; }
  /// On all ranks together.
  Index all_points() const { return all_points_; }

  /// Both are collective, and cannot fail on one rank alone.
  void to_hosts(Real* values, Index series) {
    exchange(values, series * sizeof(Real), served_, asked_);
  }
  void from_hosts(Real* values, Index series) {
    exchange(values, series * sizeof(Real), asked_, served_);
  }

  Index bytes() const {
    return stencils_.size() * sizeof(Stencil<Real>) +
           (host_slots_.size() + tile_starts_.size()) * sizeof(Index);
  }

 private:
  /// Collective. Returns each rank's bands, for these counts of the host's points in each band.
  std::vector<Range> deal_bands(const FineGrid& fine, std::vector<Index> counts);
  /// Collective. Gives the slots to the ranks that serve so many of the host's points, and then to
  /// those that this one serves.
  void count_slots(std::vector<Index> asked);
  void sort_stencils(const FineGrid& fine, const Location* in_slots);
  void exchange(void* items, Index item_bytes, std::span<const Range> from,
                std::span<const Range> to);

  const Communicator* comm_;
  AllToAll messages_;
  std::vector<Range> outgoing_;
  std::vector<Range> incoming_;

  Range bands_;
  Index all_points_ = 0;
  Index slots_ = 0;
  // The slots for each rank.
  std::vector<Range> asked_;
  std::vector<Range> served_;
  std::vector<Index> host_slots_;
  std::vector<Index> tile_starts_;
  Buffer<Stencil<Real>> stencils_;
};

}  // namespace sagitta
