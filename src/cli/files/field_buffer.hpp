#pragma once

#include <span>

#include "mpi/communicator.hpp"
#include "sagitta/fields.hpp"
#include "support/buffer.hpp"

namespace sagitta::cli {

/// Uninitialised doubles, with a row for each field. Making them is collective.
class FieldBuffer {
 public:
  FieldBuffer(const Communicator& world, Index fields, Index size) : fields_(fields), size_(size) {
    world.together([&] { data_ = Buffer<double>(fields * size); });
  }

  Index fields() const { return fields_; }
  ValuesView<double> view() const { return {data_.data(), fields_, size_}; }
  std::span<double> all() const { return {data_.data(), data_.data() + fields_ * size_}; }
  std::span<double> operator[](Index field) const { return all().subspan(field * size_, size_); }

  /// The same memory as coefficients: each pair of doubles is one complex number.
  SpectralView<double> pairs() const { return pairs(size_ / 2); }
  /// Only the first `count` of each row.
  SpectralView<double> pairs(Index count) const {
    return SpectralView<double>::from_parts(data_.data(), fields_, count, size_, 2, 1);
  }

 private:
  Index fields_;
  Index size_;
  Buffer<double> data_;
};

}  // namespace sagitta::cli
