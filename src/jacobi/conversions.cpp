#include "jacobi/conversions.hpp"

#include "support/memory.hpp"
#include "support/traps.hpp"

namespace sagitta {
namespace {

/// The logarithm of the largest factor that leaves room for the data.
constexpr double kMostLogarithm = 660;

}  // namespace

Pipeline conversion(const Polynomials& from, const Polynomials& to, const Tuning& tuning) {
  constexpr double kBytesForRowAndStep = 400;
  const double steps =
      (abs(from.basis.alpha - to.basis.alpha) + abs(from.basis.beta - to.basis.beta)).hi;
  const double bytes = kBytesForRowAndStep * steps * from.basis.size;
  if (bytes > static_cast<double>(memory_limit())) {
    throw Error("a conversion between exponents so far apart needs " + format_bytes(bytes) +
                " of memory");
  }
  const Circuit circuit = without_traps([&] {
    Circuit built = build_conversion(from, to, tuning);
    const std::vector<double> probe = built.evaluate(std::vector(from.basis.size, 1.0));
    if (std::ranges::all_of(probe, [](double x) { return std::isfinite(x); })) return built;
    throw Error("a conversion between exponents so far apart overflows at this size");
  });
  return Pipeline(circuit, tuning.compact);
}

Roots::Roots(const std::vector<DoubleDouble>& log_weights, int headroom) {
  for (const DoubleDouble logarithm : log_weights) {
    if (!(headroom * std::abs(logarithm.hi) / 2 <= kMostLogarithm)) {
      throw Error("the weight's exponents are too large for this size: the values would overflow");
    }
    const DoubleDouble root = exp(logarithm / 2);
    plain.push_back(root.hi);
    inverse.push_back((1 / root).hi);
  }
}

}  // namespace sagitta
