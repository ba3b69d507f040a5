#pragma once

#include <vector>

#include "fft/ring_fft.hpp"
#include "mpi/communicator.hpp"
#include "transform/fourier/circle_rows.hpp"
#include "transform/fourier/lane_groups.hpp"
#include "transform/fourier/lane_points.hpp"
#include "transform/fourier/ring_phases.hpp"
#include "transform/fourier/ring_stage.hpp"

namespace sagitta {

/// What a domain says of one ring of waves.
struct RingFactors {
  /// By Map: what each point is multiplied by. On the sphere, 1 and the quadrature's weight.
  std::array<double, 2> weights;
  /// d/d(east) over d/d(longitude): 1 / (a cos lat), or 0 on a pole.
  double east = 0;
  bool is_southern = false;
  /// In turns.
  DoubleDouble first_longitude = 0;
};

/// The ring stage of the sphere and the disk: FFTs, with a series on a ring in each SIMD lane. It
/// also applies the rings' weights, and takes the eastward derivatives.
template <class Real>
class FourierStage final : public RingStage<Real> {
 public:
  /// Collective. `choices` must outlive it. There are factors for each of `rings`.
  FourierStage(const PlanChoices& choices, const Communicator& comm, Range rings,
               std::vector<RingFactors> factors);

  void to_points(const RingCells<Real>& cells, const RingPoints<Real>& points) override;
  void from_points(const RingPoints<const Real>& points, const RingCells<Real>& cells) override;

  void count_flops(StageTotals& flops) const override;
  void report(StageSeconds* seconds) override { clock_.hand_over(seconds, 1); }
  Index bytes() const override { return ffts_.bytes() + phases_.bytes(); }
  void list(Tables& tables) override { ffts_.list(tables); }

 private:
  using Group = LaneGroup<Real>;
  using Factors = typename FftKernels<Real>::Factors;
  enum class Values { plain, east };

  /// One family's way through the stage.
  struct Pass {
    const RingCells<Real>& cells;
    const Family& family;
    Index series;
    std::span<const Index> highest;  ///< on each ring
  };

  struct Scratch {
    Buffer<Real> spectrum;
    Buffer<Real> derivative;
    Buffer<Real> work;
    LineList upcoming;
    CircleRows<Real> circles;
  };

  /// Calls visit(pass, group, the next group or an empty one, a thread's scratch space).
  template <class Visit>
  void for_each_group(const RingCells<Real>& cells, const Visit& visit);
  void group_to_points(const Pass& pass, const Group& group, const Group& next,
                       const RingPoints<Real>& points, Scratch& scratch) const;
  void group_from_points(const Pass& pass, const Group& group, const Group& next,
                         const RingPoints<const Real>& points, Scratch& scratch) const;

  /// Between the points and the entries of their rings' DFT.
  template <class Number>
  void move(const LanePoints<Number>& points, const RealDft<Real>& ring, Scratch& scratch) const;

  /// That any of its rings has.
  Index orders_of(const Pass& pass, const Group& group) const;
  LaneCells<Real> cells_of(const Pass& pass, const Group& group, const OrderRun& run) const;
  void list_cells(const Pass& pass, const Group& group, LineList& lines) const;
  template <class Number>
  LanePoints<Number> points_of(const Pass& pass, const Group& group, Values values,
                               const RingPoints<Number>& points) const;
  ArrayId array_of(const Pass& pass, const Group& group, Index lane, Values values) const;
  /// Until the window of the lowest orders has its turn, the others wait in their ring's points.
  /// This calls move(a number of the spectrum, its place there) for some of them.
  template <class Move>
  void for_each_parked(const Pass& pass, const Group& group, Range orders,
                       const RingPoints<Real>& points, Real* spectrum, const Move& move) const;
  Factors weights_of(const Pass& pass, const Group& group, double scale) const;
  /// Order m of a lane's eastward values is i m times this times that of its plain ones.
  Factors east_factors_of(const Pass& pass, const Group& group, double sign) const;
  /// Multiplies order m by exp(i m first_longitude), or else by its conjugate.
  void turn(const Group& group, Index orders, bool conjugate, Real* spectrum) const;

  const RingFactors& factors(Index ring) const { return factors_[ring - rings_.begin]; }
  Range points_on(Index ring) const { return geometry_->points_of({ring, ring + 1}); }

  const Geometry* geometry_;
  Range rings_;
  std::vector<RingFactors> factors_;
  RingFfts<Real> ffts_;
  RingPhases<Real> phases_;
  std::vector<const std::complex<Real>*> ring_phases_;  // of each ring, unless all start at 0
  Index first_parked_;                                  // order
  Index lanes_;
  std::vector<RingBundle> bundles_;
  std::vector<Scratch> scratch_;  // for each thread
  StageClock clock_;
};

}  // namespace sagitta
