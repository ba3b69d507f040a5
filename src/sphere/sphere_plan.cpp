#include <numeric>

#include "sagitta/sphere.hpp"
#include "sphere/transform.hpp"

namespace sagitta {
namespace {

std::vector<Index> listed(Range range) {
  std::vector<Index> all(range.size());
  std::iota(all.begin(), all.end(), range.begin);
  return all;
}

}  // namespace

struct SpherePlan::Impl {
  Impl(const Grid& grid, Index truncation, MPI_Comm comm, const Options& options)
      : transform(grid, truncation, comm, options),
        orders(listed(transform.orders())),
        rings(listed(transform.rings())) {}

  mutable SphereTransform<double> transform;  // it locks its buffers itself
  std::vector<Index> orders;
  std::vector<Index> rings;
};

SpherePlan::SpherePlan(const Grid& grid, Index truncation, MPI_Comm comm, const Options& options)
    : impl_(std::make_unique<Impl>(grid, truncation, comm, options)) {}

SpherePlan::SpherePlan(SpherePlan&&) noexcept = default;
SpherePlan& SpherePlan::operator=(SpherePlan&&) noexcept = default;
SpherePlan::~SpherePlan() = default;

void SpherePlan::synthesize(FieldsView<const Complex> spectral, FieldsView<double> values,
                            StageSeconds* seconds) const {
  impl_->transform.synthesize(spectral, values, seconds);
}

void SpherePlan::analyze(FieldsView<const double> values, FieldsView<Complex> spectral,
                         StageSeconds* seconds) const {
  impl_->transform.analyze(values, spectral, seconds);
}

void SpherePlan::to_fourier(FieldsView<const Complex> spectral, FieldsView<Complex> fourier) const {
  impl_->transform.to_fourier(spectral, fourier);
}

void SpherePlan::from_fourier(FieldsView<const Complex> fourier,
                              FieldsView<Complex> spectral) const {
  impl_->transform.from_fourier(fourier, spectral);
}

std::span<const Index> SpherePlan::orders() const { return impl_->orders; }
std::span<const Index> SpherePlan::rings() const { return impl_->rings; }
Index SpherePlan::spectral_size() const { return impl_->transform.spectral_size(); }
Index SpherePlan::fourier_size() const { return impl_->transform.fourier_size(); }
Index SpherePlan::values_size() const { return impl_->transform.values_size(); }
const Grid& SpherePlan::grid() const { return impl_->transform.blueprint().grid; }
Index SpherePlan::truncation() const { return impl_->transform.blueprint().truncation; }
const Options& SpherePlan::options() const { return impl_->transform.blueprint().options; }
Index SpherePlan::bytes() const { return impl_->transform.bytes(); }

}  // namespace sagitta
