#pragma once

#include <cstddef>
#include <limits>
#include <string>
#include <type_traits>
#include <vector>

#include "sagitta/types.hpp"

namespace sagitta {

/// A borrowed array of shape (fields, size). Strides count elements.
template <class T>
class FieldsView {
 public:
  /// One field after another, without gaps.
  FieldsView(T* data, Index fields, Index size) : FieldsView(data, fields, size, size, 1) {}

  FieldsView(T* data, Index fields, Index size, Index field_stride, Index stride)
      : data_(data), fields_(fields), size_(size), field_stride_(field_stride), stride_(stride) {}

  operator FieldsView<const T>() const requires(!std::is_const_v<T>) {
    return {data_, fields_, size_, field_stride_, stride_};
  }

  T& operator()(Index field, Index i) const { return data_[field * field_stride_ + i * stride_]; }

  T* data() const { return data_; }
  Index fields() const { return fields_; }
  Index size() const { return size_; }
  Index field_stride() const { return field_stride_; }
  Index stride() const { return stride_; }

 private:
  T* data_;
  Index fields_;
  Index size_;
  Index field_stride_;
  Index stride_;
};

/// An array of shape (fields, size) that owns its elements: zero at first, one field after another.
template <class T>
class Fields {
 public:
  Fields(Index fields, Index size) : fields_(fields), size_(size), data_(count(fields, size)) {}

  operator FieldsView<T>() { return {data(), fields_, size_}; }
  operator FieldsView<const T>() const { return {data(), fields_, size_}; }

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

}  // namespace sagitta
