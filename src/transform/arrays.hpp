#pragma once

#include <functional>

#include "plan/families.hpp"
#include "sagitta/fields.hpp"

namespace sagitta {

/// A borrowed real or complex array of shape (fields, size). Real may be const.
template <class Real>
struct Array {
  ValuesView<Real> real = {};
  ValuesView<Real> imag = {};  ///< without fields in a real array

  static Array of(SpectralView<Real> view) { return {view.real(), view.imag()}; }

  Index fields() const { return real.fields(); }
  bool is_complex() const { return imag.fields() != 0; }
  Index parts() const { return is_complex() ? 2 : 1; }
  /// The real part is 0, and the imaginary one 1.
  const ValuesView<Real>& part(Index which) const { return which == 0 ? real : imag; }
  Array field(Index number) const {
    return {real.slice(number, 1), is_complex() ? imag.slice(number, 1) : imag};
  }

  operator Array<const Real>() const requires(!std::is_const_v<Real>) { return {real, imag}; }
};

/// The arrays of some fields of a call, by ArrayId. One without fields takes no part.
template <class Real>
struct ArrayGroup {
  std::array<Array<const Real>, kArrayIds> in{};
  std::array<Array<Real>, kArrayIds> out{};
  /// As in FieldGroup.
  std::span<const int> owners = {};

  /// On whichever side it is.
  Array<const Real> operator[](int id) const {
    if (in[id].fields() != 0) return in[id];
    return out[id];
  }
};

/// The groups of a call. They are made as they are asked for, so listing them allocates nothing.
template <class Real>
struct ArrayGroups {
  Index size;
  std::function<ArrayGroup<Real>(Index)> at;

  /// `group` must outlive the result.
  static ArrayGroups only(const ArrayGroup<Real>& group) {
    return {1, [&group](Index) { return group; }};
  }
};

}  // namespace sagitta
