#include "operator/bidiagonal.hpp"

#include <array>

namespace sagitta {
namespace {

/// Rows in one product, which is as high as the kernel's tile.
constexpr Index kBand = 6;

/// A band's own rows of x, and then the next row of `beyond`.
Circuit::Rows sources_of(Range band, const Circuit::Rows& x, const Circuit::Rows& beyond) {
  Circuit::Rows sources(x.begin() + band.begin, x.begin() + band.end);
  if (band.end < ssize(x)) sources.push_back(beyond[band.end]);
  return sources;
}

}  // namespace

Circuit::Rows multiply_transposed(Circuit& circuit, const Bidiagonal& b, const Circuit::Rows& x) {
  Circuit::Rows y(x.size());
  for (Index top = 0; top < ssize(x); top += kBand) {
    const Range band{top, std::min(top + kBand, ssize(x))};
    const auto entry = [&](Index i, Index k) {
      if (k == i) return b.diagonal[top + i].hi;
      return k == i + 1 ? b.below[top + i].hi : 0;
    };
    std::ranges::copy(circuit.product(band.size(), sources_of(band, x, x), entry), &y[top]);
  }
  return y;
}

Circuit::Rows solve_transposed(Circuit& circuit, const Bidiagonal& b, const Circuit::Rows& x) {
  Circuit::Rows y(x.size());
  for (Index end = ssize(x); end > 0; end -= kBand) {
    const Range band{std::max<Index>(end - kBand, 0), end};
    std::array<std::array<DoubleDouble, kBand + 1>, kBand + 1> inverse{};
    inverse[band.size()][band.size()] = 1;
    for (Index i = band.size() - 1; i >= 0; --i) {
      inverse[i][i] = 1 / b.diagonal[band.begin + i];
      const DoubleDouble factor = -b.below[band.begin + i] * inverse[i][i];
      for (Index k = i + 1; k <= band.size(); ++k) inverse[i][k] = factor * inverse[i + 1][k];
    }
    const auto entry = [&](Index i, Index k) { return inverse[i][k].hi; };
    std::ranges::copy(circuit.product(band.size(), sources_of(band, x, y), entry), &y[band.begin]);
  }
  return y;
}

}  // namespace sagitta
