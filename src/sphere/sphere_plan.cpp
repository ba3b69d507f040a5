#include "sagitta/sphere.hpp"
#include "sphere/transform.hpp"

namespace sagitta {

template <class Real>
struct BasicSpherePlan<Real>::Impl {
  Impl(const Grid& grid, Index truncation, MPI_Comm comm, const Options& options)
      : transform(grid, truncation, comm, options),
        orders(indices(transform.orders())),
        rings(indices(transform.rings())) {}

  mutable SphereTransform<Real> transform;  // it locks its buffers itself
  std::vector<Index> orders;
  std::vector<Index> rings;
};

template <class Real>
BasicSpherePlan<Real>::BasicSpherePlan(const Grid& grid, Index truncation, MPI_Comm comm,
                                       const Options& options)
    : impl_(std::make_unique<Impl>(grid, truncation, comm, options)) {}

template <class Real>
BasicSpherePlan<Real>::BasicSpherePlan(BasicSpherePlan&&) noexcept = default;

template <class Real>
BasicSpherePlan<Real>& BasicSpherePlan<Real>::operator=(BasicSpherePlan&&) noexcept = default;

template <class Real>
BasicSpherePlan<Real>::~BasicSpherePlan() = default;

template <class Real>
void BasicSpherePlan<Real>::synthesize(FieldsView<const Complex> spectral, FieldsView<Real> values,
                                       StageSeconds* seconds) const {
  impl_->transform.synthesize(spectral, values, seconds);
}

template <class Real>
void BasicSpherePlan<Real>::analyze(FieldsView<const Real> values, FieldsView<Complex> spectral,
                                    StageSeconds* seconds) const {
  impl_->transform.analyze(values, spectral, seconds);
}

template <class Real>
void BasicSpherePlan<Real>::to_fourier(FieldsView<const Complex> spectral,
                                       FieldsView<Complex> fourier) const {
  impl_->transform.to_fourier(spectral, fourier);
}

template <class Real>
void BasicSpherePlan<Real>::from_fourier(FieldsView<const Complex> fourier,
                                         FieldsView<Complex> spectral) const {
  impl_->transform.from_fourier(fourier, spectral);
}

template <class Real>
std::span<const Index> BasicSpherePlan<Real>::orders() const {
  return impl_->orders;
}

template <class Real>
std::span<const Index> BasicSpherePlan<Real>::rings() const {
  return impl_->rings;
}

template <class Real>
Index BasicSpherePlan<Real>::spectral_size() const {
  return impl_->transform.spectral_size();
}

template <class Real>
Index BasicSpherePlan<Real>::fourier_size() const {
  return impl_->transform.fourier_size();
}

template <class Real>
Index BasicSpherePlan<Real>::values_size() const {
  return impl_->transform.values_size();
}

template <class Real>
const Grid& BasicSpherePlan<Real>::grid() const {
  return impl_->transform.blueprint().grid;
}

template <class Real>
Index BasicSpherePlan<Real>::truncation() const {
  return impl_->transform.blueprint().truncation;
}

template <class Real>
const Options& BasicSpherePlan<Real>::options() const {
  return impl_->transform.blueprint().options;
}

template <class Real>
std::map<std::string, double> BasicSpherePlan<Real>::flops() const {
  return impl_->transform.flops();
}

template <class Real>
Index BasicSpherePlan<Real>::bytes() const {
  return impl_->transform.bytes();
}

template class BasicSpherePlan<double>;
template class BasicSpherePlan<float>;

}  // namespace sagitta
