#pragma once

#include <complex>
#include <vector>

#include "parallel/transposer.hpp"
#include "sagitta/fields.hpp"
#include "sphere/blueprint.hpp"
#include "sphere/ring_fft.hpp"
#include "sphere/ring_orders.hpp"

namespace sagitta {

/// Between the orders on one of this rank's rings, in the exchange, and the values on that ring.
template <class Real>
class RingStage {
 public:
  using Complex = std::complex<Real>;

  /// `blueprint` and `orders` must outlive it.
  RingStage(const Blueprint& blueprint, const RingOrders& orders, int rank);

  void synthesize(Index ring, const Transposer& table, FieldsView<Real> values,
                  Complex* scratch) const;
  void analyze(Index ring, FieldsView<const Real> values, const Transposer& table,
               Complex* scratch) const;

  /// Elements of scratch space, which must be aligned as a Buffer is.
  Index scratch_size() const;
  Index bytes() const { return ffts_.bytes(); }

 private:
  /// Every other order of one rank, from `first` up to `end`, in consecutive slots.
  struct Run {
    int holder;
    Index slot;
    Index first;
    Index end;
  };

  /// Fields whose cells share a cache line of the exchange, on one ring. They move together.
  struct Group {
    Index ring;
    Range fields;
    Index all_fields;
  };

  Group group_at(Index ring, Index first_field, Index fields) const;
  /// The one after the last is empty.
  Group after(const Group& group) const;
  /// The group's first cell in a run.
  Complex* cells(const Group& group, const Run& run, const Transposer& table) const;
  /// Calls move(cell in the exchange, entry in a field's spectrum) up to the highest order.
  template <class Move>
  void for_each_cell(const Group& group, Index highest, const Transposer& table, Complex* spectra,
                     const Move& move) const;
  /// A share of the group's cells in the two longest runs, and some values.
  Prefetcher upcoming(const Group& group, Index highest, const Transposer& table, Index part,
                      Index parts, std::span<const Real> values) const;
  Index first_point(Index ring) const;

  const Grid* grid_;
  const RingOrders* orders_;
  Range rings_;
  std::vector<Run> runs_;
  RingFfts<Real> ffts_;
  Index spectrum_stride_ = 0;
};

}  // namespace sagitta
