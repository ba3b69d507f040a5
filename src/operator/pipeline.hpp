#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "numeric/jacobi.hpp"
#include "operator/program.hpp"
#include "sagitta/linear_map.hpp"

namespace sagitta {

/// A linear map in double precision, as stages that a panel passes in turn. Copies share tables.
class Pipeline {
 public:
  /// The identity.
  explicit Pipeline(Index size = 0) : inputs_(size), outputs_(size), footprint_{0, size} {}
  explicit Pipeline(const Circuit& circuit, bool compact = false);
  static Pipeline diagonal(std::vector<double> factors);
  /// Drops the last rows, or adds rows of zeros.
  static Pipeline resizing(Index inputs, Index outputs);
  /// From basis.raised(steps) to the basis. Unlike other stages, it allocates when it is applied.
  static Pipeline sweeps(const JacobiBasis& basis, Index steps);

  Pipeline then(const Pipeline& next) const;
  Pipeline transposed() const;
  operator LinearMap() const { return LinearMap(std::make_shared<const Pipeline>(*this)); }

  void apply(PanelPair<double>& panels) const;
  void apply_transpose(PanelPair<double>& panels) const;
  /// To each field of an array whose shape is right.
  void apply(ValuesView<const double> in, ValuesView<double> out, int threads) const;

  Index inputs() const { return inputs_; }
  Index outputs() const { return outputs_; }
  /// For each column.
  Index flops() const { return flops_; }
  Footprint footprint() const { return footprint_; }
  void list(Tables& tables) const { tables.insert(tables.end(), tables_.begin(), tables_.end()); }

 private:
  using Action = std::function<void(PanelPair<double>&, bool transposed)>;
  struct Step {
    std::shared_ptr<const Action> action;
    bool transposed = false;
  };

  Pipeline(Index inputs, Index outputs, Index flops, Footprint footprint, Action action);

  std::vector<Step> steps_;
  Index inputs_;
  Index outputs_;
  Index flops_ = 0;
  Footprint footprint_;
  Tables tables_;  // which the steps keep alive
};

/// Calls visit(row, column) a cache line of columns at a time. A copy between a panel and arrays
/// that run along its columns then has only a few streams.
template <class Visit>
void by_lines(Range rows, Index columns, const Visit& visit) {
  for (Index first = 0; first < columns; first += kLine<double>) {
    const Index end = std::min(first + kLine<double>, columns);
    for (Index row = rows.begin; row < rows.end; ++row) {
      for (Index column = first; column < end; ++column) visit(row, column);
    }
  }
}

}  // namespace sagitta
