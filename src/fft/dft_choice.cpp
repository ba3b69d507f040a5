#include "fft/dft_choice.hpp"

#include <array>
#include <cmath>

namespace sagitta {
namespace {

// Cycles for each entry, measured on an AVX2 core.
constexpr std::array<double, kLargestButterfly + 1> kButterflyTime{
    0, 0, 2.1, 2.4, 2.1, 3.3, 2.9, 5.1, 3.5, 6.0, 4.1, 8.0, 4.1, 10.4};
constexpr double kTwiddleOnTheWay = 0.15;  // for each part
constexpr double kTwiddleApart = 3.6;
constexpr double kPadding = 8;
/// What a pass loses once its entries have left the first cache.
constexpr Index kCachedEntries = 384;
constexpr double kBeyondCache = 1.5;
/// Of starting the passes of one convolution.
constexpr double kConvolutionStart = 120;

double sums_time(Index prime) { return 7 + 0.5 * prime; }

Index least_factor(Index n) {
  for (Index factor = 2; factor * factor <= n; ++factor) {
    if (n % factor == 0) return factor;
  }
  return n;
}

bool has_only_butterflies(Index n) {
  for (Index factor = 2; factor <= kLargestButterfly; ++factor) {
    while (n % factor == 0) n /= factor;
  }
  return n == 1;
}

void keep_faster(DftChoice& best, const DftChoice& other) {
  if (other.time < best.time) best = other;
}

}  // namespace

const DftChoice& DftChooser::operator()(Index length) {
  if (const auto known = choices_.find(length); known != choices_.end()) return known->second;
  DftChoice choice;
  if (length <= kLargestButterfly) {
    choice = {DftMethod::butterfly, length, 0, kButterflyTime[length]};
  } else {
    choice = least_factor(length) == length ? for_prime(length) : for_composite(length);
  }
  return choices_[length] = choice;
}

double DftChooser::convolution_time(Index length) {
  return (2 * (*this)(length).time + (has_only_butterflies(length) ? 0.5 : 3)) * length +
         kConvolutionStart;
}

DftChoice DftChooser::for_prime(Index prime) {
  DftChoice best{DftMethod::sums, prime, 0, sums_time(prime)};
  keep_faster(best, {DftMethod::rader, prime, prime - 1, convolution_time(prime - 1) / prime});
  for (Index length = prime - 2; length < prime + prime / 3; ++length) {
    if (!has_only_butterflies(length)) continue;
    const double passes = kPadding + (length > kCachedEntries / 2 ? 3 * kBeyondCache : 0);
    keep_faster(best, {DftMethod::padded_rader, prime, length,
                       passes + 2 * convolution_time(length) / prime});
  }
  return best;
}

DftChoice DftChooser::for_composite(Index length) {
  DftChoice best{.time = INFINITY};
  const auto consider = [&](DftMethod method, Index radix, double time) {
    if (std::gcd(radix, length / radix) > 1) {
      time += takes_twiddles(radix) ? kTwiddleOnTheWay * radix : kTwiddleApart;
    }
    if (length > kCachedEntries) time += kBeyondCache;
    keep_faster(best, {method, radix, 0, time + (*this)(length / radix).time});
  };
  for (Index radix = kLargestButterfly; radix > 1; --radix) {
    if (length % radix == 0) consider(DftMethod::butterfly, radix, kButterflyTime[radix]);
  }
  // Rader's methods need consecutive entries, so only the largest prime can take them.
  if (const Index prime = least_factor(length); prime > kLargestButterfly) {
    consider(DftMethod::sums, prime, sums_time(prime));
  }
  return best;
}

}  // namespace sagitta
