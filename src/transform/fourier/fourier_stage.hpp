#pragma once

#include <complex>
#include <vector>

#include "mpi/transposer.hpp"
#include "plan/choices.hpp"
#include "plan/held_orders.hpp"
#include "fft/ring_fft.hpp"
#include "sphere/ring_orders.hpp"

namespace sagitta {

/// Between the orders on this rank's rings, in the exchange, and the values on those rings. It also
/// applies the quadrature weights, and takes the eastward derivatives.
template <class Real>
class RingStage {
 public:
  using Complex = std::complex<Real>;

  /// One family's way through the stage.
  struct Pass {
    Map map;
    SeriesCounts cargo;
    Family family;
    const Transposer& table;

    Index fields() const { return cargo.fields(family); }
  };

  /// `blueprint` must outlive it.
  RingStage(const PlanChoices& blueprint, Range rings);

  void to_values(const Pass& pass, Index ring, const ValuesSet<Real>& values,
                 Complex* scratch) const;
  /// The transpose.
  void to_orders(const Pass& pass, Index ring, const ValuesSet<const Real>& values,
                 Complex* scratch) const;

  /// Elements of scratch space, which must be aligned as a Buffer is.
  Index scratch_size() const;
  Index bytes() const { return ffts_.bytes(); }

 private:
  /// One rank's orders of one parity, which lie in consecutive slots.
  struct Run {
    int holder;
    Index parity;
    std::vector<int> orders;
  };

  /// Fields whose cells share a cache line of the exchange, on one ring. They move together.
  struct Group {
    Index ring;
    Range fields;
    Index highest;
  };

  /// Where one series lies on one ring. Either array may have no fields.
  template <class Part>
  struct Arrays {
    ValuesView<Part> plain;
    ValuesView<Part> east;
    Index field;
    Real east_factor;  ///< order m of `east` is i m times this times that of `plain`
  };

  /// The group of this field, or else the first of the next ring. The one after the last is empty.
  Group group_at(const Pass& pass, Index ring, Index field) const;
  /// The group's first cell in a run.
  Complex* cells(const Pass& pass, const Group& group, const Run& run) const;
  /// Calls move(cell in the exchange, entry in a field's spectrum) up to the highest order.
  template <class Move>
  void for_each_cell(const Pass& pass, const Group& group, Complex* spectra,
                     const Move& move) const;
  /// A share of the group's cells in the two longest runs.
  Prefetcher upcoming(const Pass& pass, const Group& group, Index part, Index parts) const;
  template <class Part>
  Arrays<Part> arrays(const Pass& pass, Index ring, Index field,
                      const ValuesSet<Part>& values) const;
  Range points(Index ring) const;

  const Grid* grid_;
  const RingOrders* orders_;
  Range rings_;
  std::vector<Run> runs_;
  Index holders_;
  std::vector<LiveSlots> live_;     // by ring and holder
  std::vector<Real> weights_;       // of a point on each of the rank's rings
  std::vector<Real> east_factors_;  // 1 / (a cos lat), or 0 on a pole
  RingFfts<Real> ffts_;
  Index spectrum_stride_ = 0;
};

}  // namespace sagitta
