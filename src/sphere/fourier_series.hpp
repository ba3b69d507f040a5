#pragma once

#include <memory>
#include <optional>

#include "sphere/dyadic_route.hpp"
#include "sphere/order_stage.hpp"
#include "transform/local_part.hpp"

namespace sagitta {

/// The way between a rank's own orders and their Fourier series, which needs no exchange. Its calls
/// are collective.
template <class Real>
class FourierSeries {
 public:
  /// `own` must outlive it. Without a route for the rank's own orders, the first call builds one.
  FourierSeries(const LocalPart& own, std::shared_ptr<const DyadicRoute<Real>> route)
      : own_(&own), route_(std::move(route)) {}

  void to_fourier(Map map, SpectralView<const Real> spectral, SpectralView<Real> fourier);
  void from_fourier(Map map, SpectralView<const Real> fourier, SpectralView<Real> spectral);

  /// Of the tables that it has built.
  Index bytes() const { return bytes_; }

 private:
  SeriesCounts begin(Call call, Map map, SpectralView<const Real> spectral,
              SpectralView<const Real> fourier);
  void build();

  const LocalPart* own_;
  std::shared_ptr<const DyadicRoute<Real>> route_;
  std::optional<OrderStage<Real>> stage_;
  Index bytes_ = 0;
};

}  // namespace sagitta
