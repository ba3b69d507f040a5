#pragma once

#include <map>
#include <vector>

#include "fft/fft_kernels.hpp"
#include "numeric/double_double.hpp"

namespace sagitta {

/// exp(i m first_longitude), as the kernels' tables. Rings that start alike share one.
template <class Real>
class RingPhases {
 public:
  using Table = std::vector<std::complex<Real>>;

  explicit RingPhases(Index orders) : orders_(orders) {}

  /// For an angle in turns. It lasts as long as this does.
  const std::complex<Real>* table(DoubleDouble turns) {
    Table& phases = tables_[turns];
    if (phases.empty()) {
      const DoubleDouble angle = 2 * kPi * turns;
      add_powers(add_powers({cos(angle), sin(angle)}, kFinePhases, phases),
                 ceil_div(orders_, kFinePhases), phases);
    }
    return phases.data();
  }

  Index bytes() const {
    return ssize(tables_) * (kFinePhases + ceil_div(orders_, kFinePhases)) * 2 * sizeof(Real);
  }

 private:
  struct Phase {
    DoubleDouble re;
    DoubleDouble im;
  };

  /// Appends so many powers from the zeroth on, and returns the next.
  static Phase add_powers(Phase base, Index count, Table& phases) {
    Phase z{1, 0};
    for (Index k = 0; k < count; ++k) {
      phases.emplace_back(z.re.hi, z.im.hi);
      z = {z.re * base.re - z.im * base.im, z.re * base.im + z.im * base.re};
    }
    return z;
  }

  Index orders_;
  std::map<DoubleDouble, Table> tables_;
};

}  // namespace sagitta
