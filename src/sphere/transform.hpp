#pragma once

#include <complex>
#include <memory>
#include <optional>

#include "sagitta/sphere.hpp"
#include "sphere/dyadic_route.hpp"
#include "sphere/host_points.hpp"
#include "sphere/order_stage.hpp"
#include "sphere/rank_part.hpp"
#include "sphere/ring_stage.hpp"

namespace sagitta {

/// Joins the stages,
///
///   orders -> sweeps -> route -> fold -> exchange -> ring FFTs -> values,
///
/// checks each call on all ranks, and keeps the buffers of the largest one. Going down the chain is
/// synthesis, or the adjoint of analysis; going up is analysis, or the adjoint of synthesis.
template <class Real>
class SphereTransform {
 public:
  using Complex = std::complex<Real>;

  SphereTransform(const Grid& grid, Index truncation, MPI_Comm comm, const Options& options,
                  const Tuning& tuning = Tuning::of<Real>(), const Layout& layout = {});
  SphereTransform(const SphereTransform&) = delete;
  SphereTransform& operator=(const SphereTransform&) = delete;

  void to_values(Map map, const SpectralSet<const Real>& spectral, const ValuesSet<Real>& values,
                 StageSeconds* seconds = nullptr);
  void to_spectral(Map map, const ValuesSet<const Real>& values, const SpectralSet<Real>& spectral,
                   StageSeconds* seconds = nullptr);
  /// The same as far as the Fourier series.
  void to_fourier(Map map, SpectralView<const Real> spectral, SpectralView<Real> fourier);
  void from_fourier(Map map, SpectralView<const Real> fourier, SpectralView<Real> spectral);

  const RankPart& rank_part() const { return own_; }
  Index bytes() const;
  std::map<std::string, double> flops() const;

 private:
  /// Checks a call, and makes room for it.
  Cargo begin(Call call, Map map, const SpectralSet<const Real>& spectral,
              const ValuesSet<const Real>& values);
  Cargo begin_fourier(Call call, Map map, SpectralView<const Real> spectral,
                      SpectralView<const Real> fourier);
  void grow(const Cargo& cargo);
  template <class Work>
  void for_each_ring(Map map, const Cargo& cargo, const Work& work);
  void report(StageSeconds* seconds);

  RankPart own_;
  bool can_analyze_;
  std::optional<RingOrders> ring_orders_;
  std::optional<RingStage<Real>> ring_stage_;
  std::shared_ptr<const AnchorRoute<Real>> route_;
  std::optional<HostPoints<Real>> host_points_;

  std::optional<OrderStage<Real>> order_stage_;
  std::vector<Buffer<Complex>> ring_scratch_;  // for each thread
  std::unique_ptr<Transposer> table_;
  Index table_fields_ = 0;  // the most that it can hold
  StageClock clock_;

  // The way to the Fourier series: the route itself, or else built when it is first used.
  std::shared_ptr<const DyadicRoute<Real>> dyadic_;
  std::optional<OrderStage<Real>> fourier_stage_;
};

}  // namespace sagitta
