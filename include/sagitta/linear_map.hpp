#pragma once

#include <memory>
#include <span>
#include <vector>

#include "sagitta/fields.hpp"

namespace sagitta {

class Pipeline;

/// A matrix that is applied in a structured form, and never stored in full. It does not call MPI.
/// Copies share their tables, and any number of threads may use one at once.
class LinearMap {
 public:
  Index rows() const;
  Index columns() const;

  /// From (fields, columns()) to (fields, rows()). Fields fill the SIMD lanes, so eight cost no
  /// more than one. `threads` of 0 takes OpenMP's default.
  void apply(ValuesView<const double> in, ValuesView<double> out, int threads = 0) const;
  std::vector<double> apply(std::span<const double> in) const;

  LinearMap transposed() const;
  /// Of its tables.
  Index bytes() const;

 private:
  friend class Pipeline;
  explicit LinearMap(std::shared_ptr<const Pipeline> stages) : stages_(std::move(stages)) {}
  const Pipeline& stages() const;

  std::shared_ptr<const Pipeline> stages_;
};

}  // namespace sagitta
