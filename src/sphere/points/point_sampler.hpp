#pragma once

#include "sagitta/fields.hpp"
#include "sphere/points/point_routes.hpp"
#include "support/stage_clock.hpp"

namespace sagitta {

/// The last step to scattered points: the window carries some series from this rank's rings of the
/// fine grid to the points of all hosts. It owns the arrays on both sides.
///
/// Stencils reach a *margin* of rings beyond their band. Each edge of a band has two margins:
/// images of the rings to its north, and of those to its south. Beyond a pole they are the nearest
/// rings again, half a turn round. The transpose sums each band's margins by themselves, and then
/// adds them to the rings, so that it makes no difference which edges lie between ranks or threads.
template <class Real>
class PointSampler {
 public:
  /// Collective. Call it within an agreement of `comm`, which must outlive it.
  PointSampler(const FineGrid& fine, std::span<const Location> points, const Communicator& comm);

  const FineGrid& fine() const { return fine_; }
  const PointRoutes<Real>& routes() const { return routes_; }
  /// This rank's points of the fine grid.
  IndexRun samples() const {
    return {rings_.begin * fine_.columns(), rings_.size() * fine_.columns()};
  }

  /// Collective. Lays out the arrays for this many series.
  void prepare(Index series, int threads);
  ValuesView<Real> on_grid() const { return {grid_.data(), series_, samples().count}; }
  /// Of the host's point i.
  Real& value(Index series, Index i) const {
    return values_[routes_.host_slots()[i] * series_ + series];
  }

  /// Both are collective. A series continues over a pole with this sign.
  void to_points(Real sign, StageClock& clock);
  void from_points(Real sign, StageClock& clock);

  Index bytes() const { return routes_.bytes() + polynomials_.size() * sizeof(Real); }

 private:
  enum Side { kNorth, kSouth };
  enum class Way { to_points, from_points };

  /// Bands and their edges are counted from this rank's first.
  Index bands() const { return routes_.bands().size(); }
  Range rings_of(Index band) const;
  Real* ring(Index series, Index number) const;
  /// Of one series in a margin.
  Index margin_size() const { return fine_.margin() * fine_.columns(); }
  Real* margin(Index edge, Side side, Index series) const;
  /// A ring as the stencils of some bands see it: their own, or else its image in their margins.
  Real* seen_from(Range some, Index series, Index number) const;

  void run_tile(Way way, Index tile, int thread) const;
  /// Collective. Sends the margins at this rank's two ends to the bands that use them, or back.
  void pass_margins(Way way, Real sign);

  const Communicator* comm_;
  FineGrid fine_;
  PointRoutes<Real> routes_;
  Range rings_;
  Buffer<Real> polynomials_;
  AllToAll messages_;
  std::vector<Range> outgoing_;
  std::vector<Range> incoming_;

  int threads_ = 1;
  Index series_ = 0;
  Index most_series_ = 0;  // that the buffers have room for
  Buffer<Real> grid_;
  Buffer<Real> margins_;
  Buffer<Real> values_;
  Buffer<Real> tiles_;  // for each thread
};

}  // namespace sagitta
