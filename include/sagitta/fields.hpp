#pragma once

#include <algorithm>
#include <complex>
#include <cstddef>
#include <limits>
#include <string>
#include <type_traits>
#include <vector>

#include "sagitta/types.hpp"

namespace sagitta {

/// A borrowed real array of shape (fields, size). Strides count elements, and Real may be const.
template <class Real>
class ValuesView {
 public:
  /// No fields.
  ValuesView() = default;

  /// One field after another, without gaps.
  ValuesView(Real* data, Index fields, Index size) : ValuesView(data, fields, size, size, 1) {}

  ValuesView(Real* data, Index fields, Index size, Index field_stride, Index stride)
      : data_(data), fields_(fields), size_(size), field_stride_(field_stride), stride_(stride) {}

  /// The same, but that a field goes on `block_stride` further after each `block` of its points.
  /// Fortran's gp(nproma, fields, blocks) is {gp, fields, size, nproma, 1} in blocks of nproma,
  /// nproma * fields apart. A block of 0 is endless.
  ValuesView in_blocks(Index block, Index block_stride) const {
    ValuesView view = *this;
    view.block_ = block;
    view.block_stride_ = block_stride;
    return view;
  }

  /// `count` fields from `first` on, `step` apart.
  ValuesView slice(Index first, Index count, Index step = 1) const {
    const Index last = first + (count - 1) * step;
    if (count < 0 ||
        (count > 0 && (std::min(first, last) < 0 || std::max(first, last) >= fields_))) {
      throw Error("a slice reaches beyond the " + std::to_string(fields_) + " fields of its array");
    }
    Real* const data = size_ > 0 && count > 0 ? data_ + first * field_stride_ : data_;
    return ValuesView(data, count, size_, step * field_stride_, stride_)
        .in_blocks(block_, block_stride_);
  }

  operator ValuesView<const Real>() const requires(!std::is_const_v<Real>) {
    return ValuesView<const Real>(data_, fields_, size_, field_stride_, stride_)
        .in_blocks(block_, block_stride_);
  }

  Real& operator()(Index field, Index i) const {
    const Index offset =
        block_ == 0 ? i * stride_ : i / block_ * block_stride_ + i % block_ * stride_;
    return data_[field * field_stride_ + offset];
  }

  Real* data() const { return data_; }
  Index fields() const { return fields_; }
  Index size() const { return size_; }
  Index field_stride() const { return field_stride_; }
  Index stride() const { return stride_; }
  Index block() const { return block_; }
  Index block_stride() const { return block_stride_; }

 private:
  Real* data_ = nullptr;
  Index fields_ = 0;
  Index size_ = 0;
  Index field_stride_ = 0;
  Index stride_ = 1;
  Index block_ = 0;
  Index block_stride_ = 0;
};

/// A borrowed complex array of shape (fields, size). Real may be const.
template <class Real>
class SpectralView {
 public:
  using Complex = std::complex<std::remove_const_t<Real>>;
  using Element = std::conditional_t<std::is_const_v<Real>, const Complex, Complex>;

  /// No fields.
  SpectralView() = default;

  /// One field after another, without gaps.
  SpectralView(Element* data, Index fields, Index size)
      : SpectralView(data, fields, size, size, 1) {}

  /// Strides count complex numbers.
  SpectralView(Element* data, Index fields, Index size, Index field_stride, Index stride)
      : SpectralView(from_parts(reinterpret_cast<Real*>(data), fields, size, 2 * field_stride,
                                2 * stride, 1)) {}

  /// Strides count reals, and each imaginary part lies `imag_offset` after its real part. ecTrans's
  /// spec(fields, 2 size) is from_parts(spec, fields, size, 1, 2 * fields, fields).
  static SpectralView from_parts(Real* data, Index fields, Index size, Index field_stride,
                                 Index stride, Index imag_offset) {
    SpectralView view;
    view.real_ = {data, fields, size, field_stride, stride};
    view.imag_offset_ = imag_offset;
    return view;
  }

  /// `count` fields from `first` on, `step` apart.
  SpectralView slice(Index first, Index count, Index step = 1) const {
    SpectralView view = *this;
    view.real_ = real_.slice(first, count, step);
    return view;
  }

  operator SpectralView<const Real>() const requires(!std::is_const_v<Real>) {
    return SpectralView<const Real>::from_parts(real_.data(), fields(), size(),
                                                real_.field_stride(), real_.stride(), imag_offset_);
  }

  Complex get(Index field, Index i) const {
    const Real* part = &real_(field, i);
    return {part[0], part[imag_offset_]};
  }
  void set(Index field, Index i, Complex value) const requires(!std::is_const_v<Real>) {
    Real* part = &real_(field, i);
    part[0] = value.real();
    part[imag_offset_] = value.imag();
  }

  ValuesView<Real> real() const { return real_; }
  ValuesView<Real> imag() const {
    Real* const data = real_.data() == nullptr ? nullptr : real_.data() + imag_offset_;
    return {data, fields(), size(), real_.field_stride(), real_.stride()};
  }

  Index fields() const { return real_.fields(); }
  Index size() const { return real_.size(); }
  Index imag_offset() const { return imag_offset_; }

 private:
  ValuesView<Real> real_;
  Index imag_offset_ = 1;
};

/// An array of shape (fields, size) that owns its elements: zero at first, one field after another.
/// T is a real or a complex number.
template <class T>
class Fields {
  using Real = decltype(std::real(T{}));
  template <class R>
  using View = std::conditional_t<std::is_same_v<T, Real>, ValuesView<R>, SpectralView<R>>;

 public:
  Fields(Index fields, Index size) : fields_(fields), size_(size), data_(count(fields, size)) {}

  operator View<Real>() { return {data(), fields_, size_}; }
  operator View<const Real>() const { return {data(), fields_, size_}; }

  /// `count` fields from `first` on, `step` apart.
  View<Real> slice(Index first, Index count, Index step = 1) {
    return View<Real>(data(), fields_, size_).slice(first, count, step);
  }
  View<const Real> slice(Index first, Index count, Index step = 1) const {
    return View<const Real>(data(), fields_, size_).slice(first, count, step);
  }

  T& operator()(Index field, Index i) { return data()[field * size_ + i]; }
  const T& operator()(Index field, Index i) const { return data()[field * size_ + i]; }

  T* data() { return data_.data(); }
  const T* data() const { return data_.data(); }
  Index fields() const { return fields_; }
  Index size() const { return size_; }

 private:
  static std::size_t count(Index fields, Index size) {
    constexpr Index most = std::numeric_limits<Index>::max() / sizeof(T);
    if (fields < 0 || size < 0 || (size > 0 && fields > most / size)) {
      throw Error("no array can have the shape (" + std::to_string(fields) + ", " +
                  std::to_string(size) + ")");
    }
    return static_cast<std::size_t>(fields * size);
  }

  Index fields_;
  Index size_;
  std::vector<T> data_;
};

/// The spectral arrays of one call. One without fields takes no part.
template <class Real>
struct SpectralSet {
  SpectralView<Real> scalars = {};
  SpectralView<Real> vorticity = {};
  SpectralView<Real> divergence = {};

  operator SpectralSet<const Real>() const requires(!std::is_const_v<Real>) {
    return {scalars, vorticity, divergence};
  }
};

/// The grid arrays of one call. One without fields takes no part. With the radius a, `north` is
/// (1/a) d/dlat and `east` is 1/(a cos lat) d/dlon.
template <class Real>
struct ValuesSet {
  ValuesView<Real> scalars = {};
  ValuesView<Real> u = {};
  ValuesView<Real> v = {};
  ValuesView<Real> scalars_north = {};
  ValuesView<Real> scalars_east = {};
  ValuesView<Real> u_east = {};  ///< zero on a pole, where it has no limit
  ValuesView<Real> v_east = {};  ///< likewise

  operator ValuesSet<const Real>() const requires(!std::is_const_v<Real>) {
    return {scalars, u, v, scalars_north, scalars_east, u_east, v_east};
  }
};

}  // namespace sagitta
