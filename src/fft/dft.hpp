#pragma once

#include <complex>
#include <map>
#include <span>
#include <vector>

#include "fft/dft_choice.hpp"
#include "support/table.hpp"

namespace sagitta {

/// A plan for x(k) <- sum_n x(n) exp(-2 pi i n k / length), in place, in each SIMD lane. It never
/// moves an entry to put it in order: `inputs` and `outputs` say what each place holds.
///
/// It takes DFTs of the length `radix` across as many consecutive parts, and then `rest` within
/// each part. If the two lengths are coprime, no twiddles come between (Good and Thomas).
///
/// For a prime p with the primitive root g, place 1 + u holds entry g^u, and also frequency g^u.
/// The DFT of those is the Hankel matrix of h(t) = exp(-2 pi i g^t / p). As g^((p-1)/2) = -1, the
/// sums of its two halves meet only Re h, and their differences only Im h.
template <class Real>
struct Dft {
  std::vector<int> inputs() const { return order(false); }
  std::vector<int> outputs() const { return order(true); }
  Index part() const { return length / radix; }

  Index length = 1;
  DftMethod method = DftMethod::butterfly;
  int radix = 1;
  const Dft* rest = nullptr;  ///< null if the radix is the length, as it is for Rader's methods
  const Dft* convolution = nullptr;
  /// For each place of a part, those of the parts 1 ... radix - 1.
  std::span<std::complex<Real>> twiddles;
  /// h, or its spectra as `convolution` orders them.
  std::span<std::complex<Real>> kernel;
  /// Of the entries of a padded convolution.
  std::span<int> places;
  Table table;  ///< of those three
  /// The last stage that fills its table, or one that it uses.
  int stage = 0;
  Index scratch = 0;  ///< entries
  Index ticks = 0;    ///< of a Prefetcher

 private:
  std::vector<int> order(bool of_outputs) const;
};

/// Makes and keeps plans, which share their parts. The choice of a plan depends on its length
/// alone.
template <class Real>
class DftPlanner {
 public:
  DftPlanner() = default;
  DftPlanner(DftPlanner&&) noexcept = default;

  const Dft<Real>& plan(Index length);
  /// A plan without its tables. It adds the recipes of those that are new, under their lengths.
  const Dft<Real>& outline(Index length, std::vector<TableRecipe>& recipes);
  Index bytes() const;
  void list(Tables& tables);

 private:
  std::map<Index, Dft<Real>> plans_;
  DftChooser chooser_;
};

/// The place of each entry, given the entry in each place.
void write_places(const std::vector<int>& order, std::span<int> places);
std::vector<int> places_of(const std::vector<int>& order);

/// exp(2 pi i k / n), to a rounding.
std::complex<double> root_of_unity(Index k, Index n);

/// Whether it has no prime factor above 5.
bool is_smooth(Index length);

inline Index smooth_from(Index length) {
  while (!is_smooth(length)) ++length;
  return length;
}

}  // namespace sagitta
