#pragma once

// A complex field is two real ones, f = a + i b, with X(n,m) = A + i B and X(n,-m) = conj A + i
// conj B.

#include "sphere/sphere_transform.hpp"
#include "support/views.hpp"

namespace sagitta {

/// Checks a call, and returns room for the real parts' coefficients and then the imaginary parts'.
template <class Real>
Fields<std::complex<Real>> begin_complex(const LocalPart& own, Call call,
                                         SpectralView<const Real> positive,
                                         SpectralView<const Real> negative,
                                         SpectralView<const Real> values) {
  Fields<std::complex<Real>> parts(0, 0);
  own.begin(call, {positive.fields()}, [&] {
    own.require_all_fields("complex transforms");
    check_shape("positive", positive, positive.fields(), own.spectral_size());
    check_shape("negative", negative, positive.fields(), own.spectral_size());
    check_shape("values", values, positive.fields(), own.values_size());
    parts = {2 * positive.fields(), own.spectral_size()};
  });
  return parts;
}

/// Calls visit(field, index, order).
template <class Visit>
void for_each_entry(const HeldOrders& held, Index fields, const Visit& visit) {
  for (Index field = 0; field < fields; ++field) {
    for (const auto& [m, place, offset] : held.slots()) {
      for (Index n = m; n <= held.truncation(); ++n) visit(field, offset + n - m, m);
    }
  }
}

template <class Real>
void synthesize_complex(SphereTransform<Real>& transform, SpectralView<const Real> positive,
                        SpectralView<const Real> negative, SpectralView<Real> values) {
  using Complex = std::complex<Real>;
  const Index fields = positive.fields();
  auto parts =
      begin_complex<Real>(transform.local_part(), Call::to_complex, positive, negative, values);
  for_each_entry(transform.local_part().held(), fields, [&](Index field, Index i, Index m) {
    const Complex x = positive.get(field, i);
    const Complex mirror = conj(m == 0 ? x : negative.get(field, i));
    parts(field, i) = (x + mirror) / Real{2};
    parts(fields + field, i) = (x - mirror) * Complex(0, -0.5);
  });
  transform.to_values(Map::synthesis, {.scalars = parts.slice(0, fields)},
                      {.scalars = values.real()});
  transform.to_values(Map::synthesis, {.scalars = parts.slice(fields, fields)},
                      {.scalars = values.imag()});
}

template <class Real>
void analyze_complex(SphereTransform<Real>& transform, SpectralView<const Real> values,
                     SpectralView<Real> positive, SpectralView<Real> negative) {
  using Complex = std::complex<Real>;
  const Index fields = positive.fields();
  auto parts =
      begin_complex<Real>(transform.local_part(), Call::from_complex, positive, negative, values);
  transform.to_spectral(Map::analysis, {.scalars = values.real()},
                        {.scalars = parts.slice(0, fields)});
  transform.to_spectral(Map::analysis, {.scalars = values.imag()},
                        {.scalars = parts.slice(fields, fields)});
  for_each_entry(transform.local_part().held(), fields, [&](Index field, Index i, Index m) {
    const Complex a = parts(field, i);
    const Complex i_b = Complex(0, 1) * parts(fields + field, i);
    positive.set(field, i, a + i_b);
    negative.set(field, i, m == 0 ? 0 : conj(a - i_b));
  });
}

}  // namespace sagitta
