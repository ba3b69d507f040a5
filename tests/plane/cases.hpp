#pragma once

#include <gmock/gmock.h>

#include "cli/measure/domain_reference.hpp"
#include "numeric/reference.hpp"
#include "sagitta/domain.hpp"

namespace sagitta::reference {

using Shape = Domain::Shape;

inline std::vector<Domain> every_domain() {
  return {Domain(Shape::disk, {0.3}),
          Domain(Shape::triangle, {0.2, -0.6, 1.5}),
          Domain(Shape::rectangle, {0.5, -0.5, 2, 0.1}),
          Domain(Shape::wedge, {-0.3, 0.7}),
          Domain(Shape::square_boundary, {0.4, -0.2}),
          Domain(Shape::deltoid, {-0.5}),
          Domain(Shape::deltoid, {0.5})};
}

inline std::vector<Domain> domains_without_a_tree() {
  const std::vector<Domain> all = every_domain();
  return {all.begin() + 3, all.end()};
}

inline std::string title(const Domain& domain, Index truncation) {
  return domain.name() + testing::PrintToString(domain.weight()) + " at " +
         std::to_string(truncation);
}

/// A whole real or complex array, of which a rank uses a part.
struct Array {
  Array(Index count, Index length, bool is_complex)
      : fields(count), size(length), parts(is_complex ? 2 : 1), numbers(fields * size * parts) {}

  Array& randomize(Index seed) {
    Random random(seed);
    for (double& number : numbers) number = random.real();
    return *this;
  }
  ValuesView<double> real(IndexRun part) {
    return {numbers.data() + parts * part.first, fields, part.count, parts * size, parts};
  }
  template <class Real>
  CoefficientsView<Real> view(IndexRun part) {
    if (parts == 1) return ValuesView<Real>(real(part));
    return SpectralView<Real>::from_parts(real(part).data(), fields, part.count, 2 * size, 2, 1);
  }
  DomainPlan::In in(IndexRun part) { return view<const double>(part); }
  DomainPlan::Out out(IndexRun part) { return view<double>(part); }
  LongComplex at(Index field, Index i) const {
    const double* number = &numbers[(field * size + i) * parts];
    return {number[0], parts == 2 ? number[1] : 0};
  }

  Index fields;
  Index size;
  Index parts;
  std::vector<double> numbers;
};

inline Array spectral_for(const DomainPlan& plan, Index fields) {
  return {fields, plan.domain().coefficients(plan.truncation()), plan.domain().is_complex()};
}
inline Array values_for(const DomainPlan& plan, Index fields) {
  return {fields, plan.grid().size(), false};
}
inline Array series_for(const DomainPlan& plan, Index fields) {
  return {fields, plan.series_shape().size(), plan.domain().is_complex()};
}

/// With a real order 0 on the disk.
inline Array random_spectral(const DomainPlan& plan, Index fields) {
  Array spectral = spectral_for(plan, fields).randomize(plan.truncation());
  for (Index field = 0; field < fields && spectral.parts == 2; ++field) {
    for (Index i = 0; 2 * i <= plan.truncation(); ++i)
      spectral.numbers[2 * (field * spectral.size + i) + 1] = 0;
  }
  return spectral;
}

}  // namespace sagitta::reference
