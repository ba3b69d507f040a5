#pragma once

#include <complex>
#include <memory>
#include <mutex>
#include <optional>

#include "sagitta/sphere.hpp"
#include "sphere/dyadic_route.hpp"
#include "sphere/fold.hpp"
#include "sphere/order_stage.hpp"
#include "sphere/ring_stage.hpp"

namespace sagitta {

/// What stands behind a public plan. It joins the stages,
///
///   orders -> sweeps -> route -> fold -> exchange -> ring FFTs -> values,
///
/// checks each call on all ranks, and keeps the buffers of the last one.
template <class Real>
class SphereTransform {
 public:
  using Complex = std::complex<Real>;

  SphereTransform(const Grid& grid, Index truncation, MPI_Comm comm, const Options& options,
                  const Tuning& tuning = Tuning::of<Real>());

  void synthesize(FieldsView<const Complex> spectral, FieldsView<Real> values,
                  StageSeconds* seconds = nullptr);
  void analyze(FieldsView<const Real> values, FieldsView<Complex> spectral,
               StageSeconds* seconds = nullptr);
  void to_fourier(FieldsView<const Complex> spectral, FieldsView<Complex> fourier);
  void from_fourier(FieldsView<const Complex> fourier, FieldsView<Complex> spectral);

  const Blueprint& blueprint() const { return *blueprint_; }
  Range orders() const { return blueprint_->distribution.orders[comm_.rank()]; }
  Range rings() const { return blueprint_->distribution.rings[comm_.rank()]; }
  Index spectral_size() const { return held().spectral_offset(orders().end); }
  Index fourier_size() const { return orders().size() * (blueprint_->truncation + 1); }
  Index values_size() const;
  Index bytes() const;
  std::map<std::string, double> flops() const;

 private:
  enum class Call { synthesize, analyze, to_fourier, from_fourier };

  struct Workspace {
    Index fields;
    OrderStage<Real> orders;
    std::vector<Buffer<Complex>> ring_scratch;  ///< for each thread
    std::unique_ptr<Transposer> table;
    StageClock clock;
  };

  HeldOrders held() const { return {orders(), blueprint_->truncation}; }
  template <class Spectral, class Other>
  void check(Call call, FieldsView<Spectral> spectral, FieldsView<Other> other) const;
  OrderStage<Real> order_stage(const Skeleton& skeleton, const AnchorRoute<Real>& route,
                               Index fields) const;
  Workspace& workspace(Index fields);
  template <class Work>
  void for_each_ring(Workspace& space, const Work& work) const;
  OrderStage<Real> prepare_fourier(Index fields);

  Communicator comm_;
  std::optional<Blueprint> blueprint_;
  RingOrders ring_orders_;
  std::optional<Fold<Real>> fold_;
  std::optional<RingStage<Real>> ring_stage_;
  std::shared_ptr<const AnchorRoute<Real>> route_;

  mutable std::mutex mutex_;
  std::optional<Workspace> workspace_;
  // The way to the Fourier series: the route itself, or else built when it is first used.
  std::shared_ptr<const DyadicRoute<Real>> dyadic_;
};

}  // namespace sagitta
