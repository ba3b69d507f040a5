#pragma once

#include <memory>

#include "transform/transform.hpp"

namespace sagitta {

/// The way between a rank's own orders and their bivariate Fourier series. It is a Legendre stage
/// alone, since orders stay where they are. Its calls are collective, and the first builds it.
template <class Real>
class FourierSeries {
 public:
  /// The arguments must outlive it. `lender` may be null.
  FourierSeries(const LocalPart& own, const LegendreStage<Real>* lender)
      : own_(&own), lender_(lender) {}

  /// Of a field in this rank's array.
  Index size() const { return own_->held().size() * (own_->truncation() + 1); }

  void to_fourier(Map map, SpectralView<const Real> spectral, SpectralView<Real> fourier) {
    run(Call::to_fourier, map, spectral, fourier);
  }
  void from_fourier(Map map, SpectralView<const Real> fourier, SpectralView<Real> spectral) {
    run(Call::from_fourier, map, fourier, spectral);
  }

  /// Of the tables that it has built.
  Index bytes() const { return stages_ ? stages_->bytes : 0; }

 private:
  struct Stages {
    Stages(const LocalPart& plan, const LegendreStage<Real>* lender);

    LocalPart own;
    LegendreStage<Real> legendre;
    PanelLoop<Real> panels;
    Index bytes = 0;
  };

  /// Checks a call, and takes it from one kind of series to the other.
  void run(Call call, Map map, SpectralView<const Real> from, SpectralView<Real> to);

  const LocalPart* own_;
  const LegendreStage<Real>* lender_;
  std::unique_ptr<Stages> stages_;
  FieldTable<const Real> input_;
  FieldTable<Real> output_;
};

}  // namespace sagitta
