#include "sphere/meridian/meridian.hpp"

namespace sagitta {
namespace {

/// For order 0 and 1: the highest frequency in the data that analysis takes, or else the
/// truncation.
std::array<Index, 2> highest_frequencies(const SphereGeometry& geometry) {
  const Index truncation = geometry.bases.truncation();
  if (!geometry.interpolant || !geometry.analysis_error.empty()) return {truncation, truncation};
  return geometry.interpolant->highest;
}

template <class Real>
FourierSampler<Real> sampler_for(const SphereGeometry& geometry, const PlanChoices& choices,
                                 Builder& builder) {
  const Index degree = std::ranges::max(highest_frequencies(geometry));
  if (geometry.divided_by) return {degree, *geometry.divided_by, geometry.rings(), builder};
  return {degree, geometry.north.colatitudes, choices.users_of(kAllOrders), builder};
}

template <class Real>
void scale_row(Panel<Real> panel, Index row, double factor) {
  for (Real& x : std::span(panel[row], panel.columns)) x *= static_cast<Real>(factor);
}

/// Of each northern ring and its mirror image together.
std::vector<double> paired(std::vector<double> weights, Index rings) {
  weights.resize(ceil_div(rings, 2));
  for (Index ring = 0; 2 * ring + 1 < rings; ++ring) weights[ring] *= 2;
  return weights;
}

template <class Real>
using PanelRow = std::array<Real, kMaxColumns>;

/// sum += sign sum_r weights[r] panel[r].
template <class Real>
void add_weighted_rows(double sign, std::span<const double> weights, Panel<Real> panel,
                       PanelRow<Real>& sum) {
  for (Index r = 0; r < ssize(weights); ++r) {
    const auto weight = static_cast<Real>(sign * weights[r]);
    for (Index c = 0; c < panel.columns; ++c) sum[c] += weight * panel[r][c];
  }
}

/// Its transpose.
template <class Real>
void add_to_rows(double sign, std::span<const double> weights, const PanelRow<Real>& row,
                 Panel<Real> panel) {
  for (Index r = 0; r < ssize(weights); ++r) {
    const auto weight = static_cast<Real>(sign * weights[r]);
    for (Index c = 0; c < panel.columns; ++c) panel[r][c] += weight * row[c];
  }
}

}  // namespace

template <class Real>
Meridian<Real>::Meridian(const SphereGeometry& geometry, const PlanChoices& choices,
                         Builder& builder)
    : interpolant_(geometry.interpolant),
      series_(choices, highest_frequencies(geometry), builder),
      sampler_(sampler_for<Real>(geometry, choices, builder)) {}

template <class Real>
void Meridian<Real>::apply(Map map, Index chain, PanelPair<Real>& panels,
                           ThreadScratch<Real>& scratch) const {
  series_.apply(series_map(map), chain, panels, scratch);
  if (series_map(map) == Map::analysis) normalize(chain, panels.data);
  sampler_.apply(chain, series_.frequencies(series_map(map), chain), panels, scratch.work.data());
  scratch.clock.charge(Stage::latitudes);
}

template <class Real>
void Meridian<Real>::apply_transpose(Map map, Index chain, PanelPair<Real>& panels,
                                     ThreadScratch<Real>& scratch) const {
  sampler_.apply_transpose(chain, series_.frequencies(series_map(map), chain), panels,
                           scratch.work.data());
  if (series_map(map) == Map::analysis) normalize(chain, panels.data);
  scratch.clock.charge(Stage::latitudes);
  series_.apply_transpose(series_map(map), chain, panels, scratch);
}

template <class Real>
void Meridian<Real>::normalize(Index chain, Panel<Real> series) const {
  for (Index row = 0; row < series_.frequencies(Map::analysis, chain); ++row) {
    const Index frequency = legendre_chain(chain).degree(row);
    if (frequency != 0 && frequency != interpolant_->nyquist) scale_row(series, row, 2);
  }
}

template <class Real>
ExactQuadrature<Real>::ExactQuadrature(const SphereGeometry& geometry, const PlanChoices& choices,
                                       Builder& builder)
    : meridian_(geometry, choices, builder),
      weights_(paired(geometry.north.weights, geometry.rings())),
      mean_weights_(paired(geometry.kind.mean_weights(geometry.grid), geometry.rings())),
      ones_(weights_.size(), 1) {}

template <class Real>
void ExactQuadrature<Real>::apply(Map map, Index chain, PanelPair<Real>& panels,
                                  ThreadScratch<Real>& scratch) const {
  if (map == Map::synthesis) return;
  PanelRow<Real> constant{};
  if (chain == 0) add_weighted_rows(1, mean_weights_, panels.data, constant);
  weigh(panels.data);
  analyze_and_transpose(chain, panels, scratch);
  if (chain != 0) return;
  add_weighted_rows(-1, weights_, panels.data, constant);
  add_to_rows(1, ones_, constant, panels.data);
}

template <class Real>
void ExactQuadrature<Real>::apply_transpose(Map map, Index chain, PanelPair<Real>& panels,
                                            ThreadScratch<Real>& scratch) const {
  if (map == Map::synthesis) return;
  PanelRow<Real> constant{};
  if (chain == 0) {
    add_weighted_rows(1, ones_, panels.data, constant);
    add_to_rows(-1, weights_, constant, panels.data);
  }
  analyze_and_transpose(chain, panels, scratch);
  weigh(panels.data);
  if (chain == 0) add_to_rows(1, mean_weights_, constant, panels.data);
  scratch.clock.charge(Stage::latitudes);
}

template <class Real>
void ExactQuadrature<Real>::analyze_and_transpose(Index chain, PanelPair<Real>& panels,
                                                  ThreadScratch<Real>& scratch) const {
  meridian_.apply_transpose(Map::analysis, chain, panels, scratch);
  meridian_.apply(Map::analysis, chain, panels, scratch);
}

template <class Real>
void ExactQuadrature<Real>::weigh(Panel<Real> values) const {
  for (Index ring = 0; ring < ssize(weights_); ++ring) scale_row(values, ring, weights_[ring]);
}

template class Meridian<double>;
template class Meridian<float>;
template class ExactQuadrature<double>;
template class ExactQuadrature<float>;

}  // namespace sagitta
