#pragma once

#include "plane/bench.hpp"
#include "plane/tiers.hpp"
#include "jacobi/conversions.hpp"
#include "mpi/transposer.hpp"
#include "fft/ring_fft.hpp"

namespace sagitta::domains {

/// Takes a rank's rings between the exchange and the caller's values or series.
class Crossing {
 public:
  /// The tiers and the distribution must outlive it. `roots` are those of all rings, and of the
  /// points on one; a series has none.
  Crossing(const Tiers& tiers, const Distribution& distribution, int rank, Index points,
           std::optional<std::array<Roots, 2>> roots, int threads);

  void reserve(std::vector<Bench>& benches) const;
  /// `across` is not used where the FFT is.
  void run(const Call& call, const Pipeline& across, const Transposer& cells,
           std::vector<Bench>& benches) const;
  Index bytes() const { return ffts_ ? ffts_->bytes() : 0; }

 private:
  /// Calls visit(order, its cell) on a ring.
  template <class Visit>
  void for_each_cell(const Call& call, const Transposer& cells, Index ring,
                     const Visit& visit) const;
  /// What the values are multiplied by: for the rings, or for the points.
  const std::vector<double>& factors(const Call& call, int which) const;
  void by_panel(const Call& call, const Pipeline& across, const Transposer& cells, Range columns,
                Bench& bench) const;
  void by_fft(const Call& call, const Transposer& cells, Index ring, Index field,
              Bench& bench) const;
  Index spectrum_size() const {
    return round_up(2 * std::max(tiers_.orders, points_ / 2 + 1), kLine<double>);
  }

  const Tiers& tiers_;
  const Distribution& distribution_;
  Range rings_;
  Index points_;
  std::optional<std::array<Roots, 2>> roots_;
  std::vector<double> ones_;
  std::optional<RingFfts<double>> ffts_;
};

}  // namespace sagitta::domains
