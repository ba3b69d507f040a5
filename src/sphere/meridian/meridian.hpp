#pragma once

#include "sphere/meridian/fourier_sampler.hpp"
#include "sphere/meridian/legendre_fourier_map.hpp"
#include "sphere/sphere_geometry.hpp"

namespace sagitta {

/// The sphere's chain map after arrows: from a Legendre series of order 0 or 1, by its Fourier
/// series, to its values on the northern rings.
///
/// Analysis starts from *weighted* values: those of both hemispheres times their weights, summed
/// with the chain's symmetry. Gauss's rule makes it the transpose of synthesis. On a grid with an
/// interpolant, the weighted values give that Fourier series exactly, and it is projected.
template <class Real>
class Meridian final : public ChainMap<Real> {
 public:
  /// Collective. Only the ranks that have orders can apply it.
  Meridian(const SphereGeometry& geometry, const PlanChoices& choices, Builder& builder);

  void apply(Map map, Index chain, PanelPair<Real>& panels,
             ThreadScratch<Real>& scratch) const override;
  void apply_transpose(Map map, Index chain, PanelPair<Real>& panels,
                       ThreadScratch<Real>& scratch) const override;

  void count_flops(Index chain, StageTotals& flops) const override {
    series_.count_flops(chain, flops);
  }
  Index work_size() const override { return sampler_.scratch_size(); }
  Footprint footprint() const override { return sampler_.footprint() += series_.footprint(); }
  void list(Tables& tables) override {
    sampler_.list(tables);
    series_.list(tables);
  }

 private:
  /// Which map of the Fourier series serves this one of the grid.
  Map series_map(Map map) const { return interpolant_ ? map : Map::synthesis; }
  /// Divides each cosine or sine by its squared norm on the rings.
  void normalize(Index chain, Panel<Real> series) const;

  std::optional<Interpolant> interpolant_;
  LegendreFourierMap<Real> series_;
  FourierSampler<Real> sampler_;
};

/// The sphere's chain map after anchors, on a grid with an interpolant. In analysis it changes the
/// weighted values so that summing them against any Legendre function of the truncation gives its
/// coefficient exactly, as Gauss's rule would. In synthesis it does nothing.
///
/// The constant part of the first chain needs only the weights of the global mean. It goes around
/// the meridian, whose roundings would otherwise be relative to a field's mean.
template <class Real>
class ExactQuadrature final : public ChainMap<Real> {
 public:
  ExactQuadrature(const SphereGeometry& geometry, const PlanChoices& choices, Builder& builder);

  void apply(Map map, Index chain, PanelPair<Real>& panels,
             ThreadScratch<Real>& scratch) const override;
  void apply_transpose(Map map, Index chain, PanelPair<Real>& panels,
                       ThreadScratch<Real>& scratch) const override;

  Index work_size() const override { return meridian_.work_size(); }
  Footprint footprint() const override { return meridian_.footprint(); }
  void list(Tables& tables) override { meridian_.list(tables); }

 private:
  /// Analysis undoes synthesis, so this gives values whose sums are the coefficients.
  void analyze_and_transpose(Index chain, PanelPair<Real>& panels,
                             ThreadScratch<Real>& scratch) const;
  void weigh(Panel<Real> values) const;

  Meridian<Real> meridian_;
  // Of each northern ring and its mirror image together.
  std::vector<double> weights_;
  std::vector<double> mean_weights_;
  std::vector<double> ones_;
};

}  // namespace sagitta
