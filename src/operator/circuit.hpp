#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "operator/cauchy.hpp"
#include "support/range.hpp"

namespace sagitta {

/// A linear map under construction, as a list of small matrix products on named rows. Each row is
/// written once, so permutations and deflation are mere renaming. A Program compiles it.
class Circuit {
 public:
  using Row = std::int32_t;
  using Rows = std::vector<Row>;
  static constexpr Row kZero = -1;

  /// The longest side of a step: its sources then stay in the first-level cache.
  static constexpr Index kMaxSide = 96;

  /// Row first + i = addends[i] + sum_k matrix(i, k) sources[k].
  struct Step {
    Row first = 0;
    Rows addends;
    Rows sources;
    // The matrix: its entries by rows, or else the generators of its rows and then its columns.
    std::vector<double> matrix;
    std::vector<Generator> generators;

    std::vector<double> entries() const;

    template <class Archive>
    void members(Archive& archive) {
      archive(first, addends, sources, matrix, generators);
    }
  };

  Circuit() = default;
  /// The inputs are the rows 0 ... inputs - 1, and so far they are the outputs too.
  explicit Circuit(Index inputs);

  /// The rows addends[i] + sum_k entry(i, k) sources[k]. No row may appear twice in one product.
  /// Entries within `negligible` of zero are zero, and a column of those is left out of a step.
  template <class Entry>
  Rows add_product(Rows addends, std::span<const Row> sources, const Entry& entry,
                   double negligible = 0) {
    const Index columns = ssize(sources);
    std::vector<double> matrix(addends.size() * columns);
    for (Index i = 0; i < ssize(addends); ++i) {
      for (Index k = 0; k < columns; ++k) matrix[i * columns + k] = entry(i, k);
    }
    return add_matrix(std::move(addends), sources, matrix, negligible);
  }

  template <class Entry>
  Rows product(Index rows, std::span<const Row> sources, const Entry& entry,
               double negligible = 0) {
    return add_product(Rows(rows, kZero), sources, entry, negligible);
  }

  /// add_product for a Cauchy matrix, which stays in the form of its generators.
  Rows add_cauchy(Rows sums, std::span<const Row> sources, std::span<const Generator> rows,
                  std::span<const Generator> columns);

  /// Applies `part` to the given rows, which may be kZero, and returns its outputs.
  Rows append(Circuit part, std::span<const Row> inputs);

  /// Flips the sign of a row that `product` returned and that no step reads.
  void negate(Row row);

  /// The outputs for one column of inputs.
  std::vector<double> evaluate(std::span<const double> inputs) const;

  Index inputs() const { return inputs_; }
  Index rows() const { return rows_; }
  const std::vector<Step>& steps() const { return steps_; }
  Rows& outputs() { return outputs_; }
  const Rows& outputs() const { return outputs_; }

  template <class Archive>
  void members(Archive& archive) {
    archive(inputs_, rows_, steps_, outputs_);
  }

 private:
  Rows add_matrix(Rows sums, std::span<const Row> sources, std::span<const double> matrix,
                  double negligible);
  template <class Matters, class Fill>
  Rows add_tiles(Rows sums, std::span<const Row> sources, const Matters& matters, const Fill& fill);
  Row new_rows(Index count);

  Index inputs_ = 0;
  Index rows_ = 0;
  std::vector<Step> steps_;
  Rows outputs_;
};

/// (x, y) <- (c x - s y, s x + c y).
void rotate(Circuit& circuit, Circuit::Row& x, Circuit::Row& y, double c, double s);

}  // namespace sagitta
