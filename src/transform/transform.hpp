#pragma once

#include <complex>
#include <memory>
#include <optional>

#include "sagitta/sphere.hpp"
#include "sphere/fourier_series.hpp"
#include "transform/layout/layout_stage.hpp"
#include "sphere/worker.hpp"

namespace sagitta {

/// Joins the stages,
///
///   orders -> sweeps -> route -> fold -> exchange -> ring FFTs -> values,
///
/// checks each call on all ranks, and keeps the buffers of the largest one. Going down the chain is
/// synthesis, or the adjoint of analysis; going up is analysis, or the adjoint of synthesis.
///
/// Each field set goes its own way, in batches. Two exchange tables take turns, so that one batch
/// travels while the next and the last are computed.
template <class Real>
class SphereTransform {
 public:
  using Complex = std::complex<Real>;

  /// Call it within an agreement of `comm`.
  SphereTransform(const Grid& grid, Index truncation, std::shared_ptr<const Communicator> comm,
                  const Options& options, const Tuning& tuning, const Layout& layout);
  SphereTransform(const SphereTransform&) = delete;
  SphereTransform& operator=(const SphereTransform&) = delete;

  void to_values(Map map, const SpectralSet<const Real>& spectral, const ValuesSet<Real>& values,
                 StageSeconds* seconds = nullptr);
  void to_spectral(Map map, const ValuesSet<const Real>& values, const SpectralSet<Real>& spectral,
                   StageSeconds* seconds = nullptr);
  FourierSeries<Real>& fourier() { return *fourier_; }

  const LocalPart& rank_part() const { return own_; }
  /// Of the tables that this rank uses, and of those among them that another rank holds for it.
  Index used_bytes() const { return route_bytes_ + worker_->bytes() + fourier_->bytes(); }
  Index borrowed_bytes() const { return borrowed_bytes_; }
  std::map<std::string, double> flops() const { return worker_->flops(); }

 private:
  using Job = typename Worker<Real>::Job;

  void build_route();
  /// Checks a call, and makes room for it.
  FieldSplit begin(Call call, Map map, const SpectralSet<const Real>& spectral,
                   const ValuesSet<const Real>& values);
  void grow(const FieldSplit& split, Index series, double array_bytes);
  template <template <class> class From, template <class> class To>
  void run(Map map, const FieldSplit& split, Transposer::Side side, const From<const Real>& in,
           Staging<Real, From>& source,
           void (Worker<Real>::*before)(const Job&, const From<const Real>&),
           void (Worker<Real>::*after)(const Job&, const To<Real>&), Staging<Real, To>& target,
           const To<Real>& out, StageSeconds* seconds);

  LocalPart own_;
  bool can_analyze_;
  /// The ranks of this rank's field set, unless it is idle.
  std::optional<Communicator> group_;
  std::optional<Worker<Real>> worker_;
  std::optional<FourierSeries<Real>> fourier_;
  Staging<Real, SpectralSet> spectral_;
  Staging<Real, ValuesSet> values_;
  std::array<std::unique_ptr<Transposer>, 2> tables_;
  Index table_count_ = 0;
  Index table_series_ = 0;  // the most that each can hold
  Index route_bytes_ = 0;
  Index borrowed_bytes_ = 0;
  StageClock clock_;
};

}  // namespace sagitta
