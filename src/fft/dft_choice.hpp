#pragma once

#include <map>

#include "support/range.hpp"

namespace sagitta {

/// DFTs up to this length are made in registers.
inline constexpr int kLargestButterfly = 13;

/// Whether a butterfly applies its twiddles on the way. Others take a pass of their own for them.
constexpr bool takes_twiddles(Index radix) { return (radix >= 3 && radix <= 5) || radix == 8; }

/// How a Dft takes its first step. All but the first are for a prime p.
enum class DftMethod {
  butterfly,
  sums,         ///< the two real Hankel matrices, entry by entry
  rader,        ///< the complex one, by a convolution of the length p - 1
  padded_rader  ///< the two real ones, by convolutions of any length from p - 2 on
};

struct DftChoice {
  DftMethod method = DftMethod::butterfly;
  Index radix = 1;
  Index convolution = 0;  ///< its length
  double time = 0;        ///< in cycles for each entry
};

/// Finds the fastest plan for a length by a fixed model, so that the bits never depend on a timing.
class DftChooser {
 public:
  const DftChoice& operator()(Index length);

 private:
  DftChoice for_prime(Index prime);
  DftChoice for_composite(Index length);
  double convolution_time(Index length);

  std::map<Index, DftChoice> choices_{{1, {}}};
};

}  // namespace sagitta
