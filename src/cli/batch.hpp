#pragma once

#include <complex>
#include <span>
#include <vector>

#include "parallel/communicator.hpp"
#include "sagitta/fields.hpp"
#include "support/buffer.hpp"
#include "support/range.hpp"

namespace sagitta::cli {

/// Room for some fields: whole on rank 0, which reads and writes them, and on any other rank the
/// part that it transforms. Rank 0's own part comes first in a field, and is used in place.
class Batch {
 public:
  /// Collective. Sizes count doubles, and the ranks' parts follow each other in a field.
  Batch(const Communicator& world, Index capacity, Index part_size, Index message_limit);

  /// On rank 0.
  std::span<double> whole(Index fields) const {
    return {data_.data(), data_.data() + fields * stride_};
  }

  ValuesView<double> values(Index fields) const {
    return {data_.data(), fields, part().size(), stride_, 1};
  }
  SpectralView<double> coefficients(Index fields) const {
    return {reinterpret_cast<std::complex<double>*>(data_.data()), fields, part().size() / 2,
            stride_ / 2, 1};
  }

  /// Collective, from and to rank 0.
  void scatter(Index fields) const { move(fields, true); }
  void gather(Index fields) const { move(fields, false); }

 private:
  Range part() const { return parts_[world_.rank()]; }
  void move(Index fields, bool from_root) const;

  const Communicator& world_;
  Index longest_message_;
  std::vector<Range> parts_;
  Index stride_ = 0;
  Buffer<double> data_;
};

}  // namespace sagitta::cli
