#include "fmm/interpolation.hpp"

#include <algorithm>
#include <numbers>

#include "kernels/extended.hpp"
#include "kernels/pivots.hpp"
#include "support/range.hpp"

namespace sagitta {
namespace {

/// Appends samples of the arc, a few times denser than the best poles would be.
///
/// Let p and q be the sources next to its ends. The map w = |x - p| / |x - q| sends all sources to
/// w <= 0, and the best poles then lie much like Chebyshev points in log w.
void sample(const Region::Arc& arc, std::span<const DoubleDouble> sources, double tolerance,
            std::vector<Point>& samples) {
  const auto first_above = [&](const Point& x) {
    return std::ranges::partition_point(sources, [&](DoubleDouble y) { return gap(x, y) > 0; });
  };
  const auto after_from = first_above(arc.from);
  const auto after_to = first_above(arc.to);
  const DoubleDouble p = after_from == sources.begin() ? sources.back() : *(after_from - 1);
  const DoubleDouble q = after_to == sources.end() ? sources.front() : *after_to;
  const double w_from = gap(arc.from, p) / gap(arc.from, q);
  const double w_to = gap(arc.to, p) / gap(arc.to, q);
  const double middle = std::log(w_from * w_to) / 2;
  // The margin keeps the samples of a very short arc apart.
  const double half = std::abs(std::log(w_to / w_from)) / 2 + 0.01;
  constexpr double pi = std::numbers::pi;
  const double zolotarev_rank = (2 * half + std::log(16.0)) * -std::log(tolerance) / (pi * pi);
  const int count = static_cast<int>(2.5 * zolotarev_rank) + 2;
  const double span = (p - q).hi;
  for (int i = 0; i < count; ++i) {
    const double log_w = middle + half * std::cos(pi * i / (count - 1));
    const double w = std::copysign(std::exp(log_w), w_from);
    if (w == 1) continue;  // infinity
    samples.push_back(log_w < 0 ? Point{p, w * span / (1 - w)} : Point{q, span / (1 - w)});
  }
}

}  // namespace

Interpolation interpolate(std::span<const DoubleDouble> sources,
                          std::span<const DoubleDouble> weights, const Region& region,
                          double tolerance) {
  Interpolation result;
  if (sources.size() == 1) result.kept = {0};
  if (sources.size() <= 1) return result;
  std::vector<Point> samples = region.points;
  if (region.arc) sample(*region.arc, sources, tolerance, samples);

  std::vector<Point> points(sources.size());
  for (Index k = 0; k < ssize(sources); ++k) points[k].base = sources[k];

  Magnitudes at_sources(points, weights);  // of r
  Magnitudes at_samples(samples, {});      // of 1 / r
  std::vector<Ratio> inverse;              // the factors of 1 / r
  Index i = 0;
  Index j = 0;
  while (!samples.empty() && at_sources[i] * at_samples[j] > tolerance) {
    const Point pole = samples[j];
    const Point zero = points[result.kept.emplace_back(at_sources.pivot(pole))];
    const double scale = std::ldexp(1.0, std::ilogb(at_sources[i]));
    inverse.push_back({pole, zero.base, scale});
    i = at_sources.multiply(zero, pole, 1 / scale);
    j = at_samples.multiply(pole, zero, scale);
  }

  std::ranges::sort(result.kept);
  if (result.kept.size() == sources.size()) return result;
  std::vector<DoubleDouble> products(sources.size());
  ratio_products(sources, inverse, products);
  for (Index k = 0; k < ssize(sources); ++k) {
    if (std::ranges::binary_search(result.kept, k)) {
      result.kept_factors.push_back(products[k]);
    } else {
      result.dropped.push_back(k);
      result.dropped_factors.push_back(1 / products[k]);
    }
  }
  return result;
}

}  // namespace sagitta
