#pragma once

#include <array>
#include <span>
#include <vector>

#include "kernels/panel.hpp"
#include "kernels/product.hpp"
#include "operator/circuit.hpp"
#include "operator/schedule.hpp"
#include "support/table.hpp"
#include "support/team.hpp"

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
  /// On this rank's threads of a team, and into the table that allocate(bytes) gives.
  Program(const Circuit& circuit, bool compact, const Team& team,
          const std::function<Table(Index)>& allocate);
  /// From another program's table, which holds all of it.
  explicit Program(Table table) : shape_(*table.as<const Shape>()), table_(std::move(table)) {}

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

  Index inputs() const { return shape_.inputs; }
  Index outputs() const { return shape_.outputs; }
  Index panel_rows() const { return shape_.panel_rows; }
  /// For each column.
  Index flops() const { return shape_.flops; }
  Footprint footprint() const { return {table_.bytes, panel_rows()}; }
  void list(Tables& tables) { tables.push_back(&table_); }

 private:
  /// The start of the table. The steps follow it, and then the other lists at these offsets.
  struct Shape {
    Index inputs = 0;
    Index outputs = 0;
    Index panel_rows = 0;
    Index flops = 0;
    Index steps = 0;
    Index unread_inputs = 0;
    Index generators = 0;
    Index entries = 0;
    Index places = 0;
  };
  using Skips = std::array<std::uint8_t, Circuit::kMaxSide / kProductTile>;
  struct Step {
    std::int32_t rows;
    std::int32_t columns;
    Index first_place;  ///< of its results, addends and sources in turn
    Index first_entry;  ///< or -1, if it has only generators
    Index first_generator;
    /// Of the product and of its transpose. A table is negligible in one corner.
    std::array<Skips, 2> skips{};
  };
  static_assert(std::has_unique_object_representations_v<Step>, "equal tables have equal bytes");
  using Expansion = std::array<Real, Circuit::kMaxSide * Circuit::kMaxSide>;

  Step& step_at(Index s) const { return table_.as<Step>(sizeof(Shape))[s]; }
  /// Writes a step's places and its matrix.
  void fill(Step& step, const Schedule::Step& scheduled);
  /// Empty for a generated step, and for one out of range.
  std::span<const Real> stored(Index step) const;
  const Real* matrix(Index step, Expansion& expansion) const;

  Shape shape_;
  Table table_;
};

}  // namespace sagitta
