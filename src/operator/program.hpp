#pragma once

#include <array>
#include <span>
#include <vector>

#include "kernels/panel.hpp"
#include "kernels/product.hpp"
#include "operator/circuit.hpp"
#include "operator/schedule.hpp"
#include "support/table.hpp"

namespace sagitta {

/// The memory of some operators: their own, and the rows of the panels that they work on.
struct Footprint {
  Index bytes = 0;
  Index panel_rows = 0;

  Footprint& operator+=(Footprint other) {
    bytes += other.bytes;
    panel_rows = std::max(panel_rows, other.panel_rows);
    return *this;
  }
};

/// A compiled Circuit: one list of small matrix products that applies a map or its transpose.
/// Both directions overwrite both panels, which need panel_rows() rows.
template <class Real>
class Program {
 public:
  Program() = default;
  /// A compact program keeps only the generators of Cauchy matrices, and expands them at each use.
  /// The results are the same.
  explicit Program(const Circuit& circuit, bool compact = false);

  /// From the first inputs() rows of `input` to the first outputs() rows of `output`.
  void apply(Panel<Real> input, Panel<Real> output) const;
  /// From the first outputs() rows of `output` to the first inputs() rows of `input`.
  void apply_transpose(Panel<Real> output, Panel<Real> input) const;

  void apply(PanelPair<Real>& panels) const {
    apply(panels.data, panels.spare);
    panels.flip();
  }
  void apply_transpose(PanelPair<Real>& panels) const {
    apply_transpose(panels.data, panels.spare);
    panels.flip();
  }

  Index inputs() const { return inputs_; }
  Index outputs() const { return outputs_; }
  Index panel_rows() const { return panel_rows_; }
  /// For each column.
  Index flops() const { return flops_; }
  Footprint footprint() const;
  void list(Tables& tables) { tables.insert(tables.end(), {&places_, &entries_, &generators_}); }

 private:
  using Skips = std::array<std::uint8_t, Circuit::kMaxSide / kProductTile>;
  struct Step {
    Index rows;
    Index columns;
    Index first_place;  ///< of its results, addends and sources in turn
    Index first_entry;  ///< or its first generator
    bool generated;
    /// Of the product and of its transpose. A table is negligible in one corner.
    std::array<Skips, 2> skips{};
  };
  using Expansion = std::array<Real, Circuit::kMaxSide * Circuit::kMaxSide>;

  /// Empty for a generated step, and for one out of range.
  std::span<const Real> stored(Index step) const;
  const Real* matrix(Index step, Expansion& expansion) const;

  Index flops_ = 0;
  Index inputs_ = 0;
  Index outputs_ = 0;
  Index panel_rows_ = 0;
  std::vector<Step> steps_;
  std::vector<Index> unread_inputs_;
  Table places_;
  Table entries_;
  Table generators_;
};

}  // namespace sagitta
