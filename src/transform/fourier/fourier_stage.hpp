#pragma once

#include <complex>
#include <vector>

#include "fft/ring_fft.hpp"
#include "transform/fourier/ring_stage.hpp"

namespace sagitta {

/// What a domain says of one ring of waves.
struct RingFactors {
  /// By Map: what each point is multiplied by. On the sphere, 1 and the quadrature's weight.
  std::array<double, 2> weights;
  /// d/d(east) over d/d(longitude): 1 / (a cos lat), or 0 on a pole.
  double east = 0;
  double first_longitude = 0;
};

/// The ring stage of the sphere and the disk: an FFT on each ring. It also applies the rings'
/// weights, and takes the eastward derivatives.
template <class Real>
class FourierStage final : public RingStage<Real> {
 public:
  /// `choices` must outlive it. There are factors for each of `rings`.
  FourierStage(const PlanChoices& choices, Range rings, std::vector<RingFactors> factors);

  void to_points(const RingCells<Real>& cells, const Arrays<Real>& arrays) override;
  void from_points(const Arrays<const Real>& arrays, const RingCells<Real>& cells) override;

  void count_flops(StageTotals& flops) const override;
  void report(StageSeconds* seconds) override { clock_.hand_over(seconds, 1); }
  Index bytes() const override { return ffts_.bytes(); }

 private:
  using Complex = std::complex<Real>;

  /// One family's way through the stage.
  struct Pass {
    const RingCells<Real>& cells;
    const Family& family;
    Index series;
    std::span<const Index> highest;  ///< on each ring
  };

  /// Series whose cells share a cache line of the transposition, on one ring. They move together.
  struct Group {
    Index ring;
    Range series;
    Index highest;
  };

  /// Where one series goes on one ring. Either array may have no fields.
  template <class Part>
  struct Targets {
    const ValuesView<Part>& plain;
    const ValuesView<Part>& east;
    Index field;
    Real east_factor;  ///< order m of `east` is i m times this times that of `plain`
  };

  /// Calls visit(pass, ring, a thread's scratch space) for each family and ring.
  template <class Visit>
  void for_each_ring(const RingCells<Real>& cells, const Visit& visit);
  void ring_to_points(const Pass& pass, Index ring, const Arrays<Real>& arrays,
                      Complex* scratch) const;
  void ring_from_points(const Pass& pass, Index ring, const Arrays<const Real>& arrays,
                        Complex* scratch) const;

  /// The group of this series, or else the first of the next ring. The one after the last is empty.
  Group group_at(const Pass& pass, Index ring, Index series) const;
  /// The group's first cell in a run.
  Complex* first_cell(const Pass& pass, const Group& group, const OrderRun& run) const;
  /// Calls move(cell in the transposition, entry in a series' spectrum) up to the highest order.
  template <class Move>
  void for_each_cell(const Pass& pass, const Group& group, Complex* spectra,
                     const Move& move) const;
  /// Multiplies order m of the group's spectra by exp(i m sign first_longitude).
  void turn(const Group& group, double sign, Complex* spectra) const;
  /// A share of the group's cells in the two longest runs.
  Prefetcher upcoming(const Pass& pass, const Group& group, Index part, Index parts) const;
  template <class Part>
  Targets<Part> targets(const Pass& pass, Index ring, Index series,
                        const Arrays<Part>& arrays) const;
  const RingFactors& factors(Index ring) const { return factors_[ring - rings_.begin]; }
  /// In this rank's arrays.
  Range points(Index ring) const;

  const Geometry* geometry_;
  Range rings_;
  std::vector<RingFactors> factors_;
  RingFfts<Real> ffts_;
  Index spectrum_stride_ = 0;
  std::vector<Buffer<Complex>> scratch_;  // for each thread
  StageClock clock_;
};

}  // namespace sagitta
