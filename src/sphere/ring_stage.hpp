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

  /// Calls visit(order, cells of all fields) for the orders up to `highest`.
  template <class Visit>
  void for_each_order(Index ring, Index highest, Index fields, const Transposer& table,
                      const Visit& visit) const;
  Index first_point(Index ring) const;

  const Grid* grid_;
  const RingOrders* orders_;
  Range rings_;
  std::vector<Run> runs_;
  RingFfts<Real> ffts_;
  Index spectrum_stride_ = 0;
};

}  // namespace sagitta
