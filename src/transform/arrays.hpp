#pragma once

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

  operator Array<const Real>() const requires(!std::is_const_v<Real>) { return {real, imag}; }
};

/// One side of a call, by ArrayId. An array without fields takes no part.
template <class Real>
struct Arrays {
  /// The array that has no fields for kNoArray.
  const Array<Real>& operator[](ArrayId id) const { return by_id[id + 1]; }
  Array<Real>& operator[](ArrayId id) { return by_id[id + 1]; }

  /// Only this one.
  static Arrays with(ArrayId id, Array<Real> array) {
    Arrays arrays;
    arrays[id] = array;
    return arrays;
  }

  operator Arrays<const Real>() const requires(!std::is_const_v<Real>) {
    Arrays<const Real> arrays;
    std::copy(by_id.begin(), by_id.end(), arrays.by_id.begin());
    return arrays;
  }

  std::array<Array<Real>, kArrayIds + 1> by_id{};
};

/// Calls visit(id) for each array that takes part.
template <class Real, class Visit>
void for_each_array(const Arrays<Real>& arrays, const Visit& visit) {
  for (int id = 0; id < kArrayIds; ++id) {
    if (arrays[static_cast<ArrayId>(id)].fields() != 0) visit(static_cast<ArrayId>(id));
  }
}

/// The fields of all real arrays, with a complex one as two.
template <class Real>
Index rows_of(const Arrays<Real>& arrays) {
  Index rows = 0;
  for_each_array(arrays, [&](ArrayId id) { rows += arrays[id].parts() * arrays[id].fields(); });
  return rows;
}

}  // namespace sagitta
