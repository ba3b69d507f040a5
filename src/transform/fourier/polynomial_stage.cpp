#include "transform/fourier/polynomial_stage.hpp"

#include "transform/panel_loop.hpp"

namespace sagitta {

/// Where the numbers of a panel's columns are, in the cells and in the arrays.
class PolynomialStage::Columns {
 public:
  Columns(const RingCells<double>& cells, const PolynomialFactors& of_map, Range rings, Range own)
      : factors(of_map),
        count(own.size()),
        cells_(cells),
        each_(cells.batch.series.total() * cells.parts) {
    for (Index c = 0; c < count; ++c) {
      const Index row = (own.begin + c) / each_;
      const Index number = (own.begin + c) % each_;
      places_[c] = {rings.begin + row,
                    number,
                    number / cells.parts,
                    number % cells.parts,
                    (rings.begin + row) * points(),
                    factors.by_ring[rings.begin + row]};
    }
  }

  Index points() const { return factors.across.outputs(); }

  /// Calls visit(a value in the array, its place in the panel, its ring's factor, its point's) for
  /// all points and columns.
  template <class Real, class Visit>
  void for_each_value(const RingPoints<Real>& all, Panel<double> panel, const Visit& visit) const {
    const double* const by_point = factors.by_point.data();
    for (Index line = 0; line < count; line += kLine<double>) {
      const Index width = std::min(kLine<double>, count - line);
      const Place* const places = &places_[line];
      std::array<PointWalk<Real>, kLine<double>> walks;
      for (Index c = 0; c < width; ++c) {
        const Index first = places[c].first_point;
        walks[c] = {all, kGridScalars, places[c].part, places[c].field, {first, first + points()}};
      }
      for (Range run; run.end < points();) {
        run = {run.end, points()};
        for (Index c = 0; c < width; ++c) run.end = std::min(run.end, run.begin + walks[c].size());
        for (Index point = run.begin; point < run.end; ++point) {
          for (Index c = 0; c < width; ++c) {
            visit(walks[c].data()[(point - run.begin) * walks[c].stride()], panel[point][line + c],
                  places[c].ring_factor, by_point[point]);
          }
        }
        for (Index c = 0; c < width; ++c) walks[c].advance(run.size());
      }
    }
  }

  void clear_padding(Panel<double> panel, Index rows) const {
    for (Index row = 0; row < rows && count < panel.columns; ++row) {
      std::fill(panel[row] + count, panel[row] + panel.columns, 0.0);
    }
  }

  /// Calls visit(a cell's number, its place in the panel) for all orders and columns.
  template <class Visit>
  void for_each_cell(Panel<double> panel, const Visit& visit) const {
    std::array<double*, kPanelColumns<double>> first;
    for (const OrderRun& run : cells_.slots.runs()) {
      for (Index c = 0; c < count; ++c) {
        first[c] = cells_.at(places_[c].ring, run, kFamilies.front()) + places_[c].number;
      }
      by_lines({0, ssize(run.orders)}, count, [&, each = each_](Index slot, Index c) {
        visit(first[c][slot * each], panel[run.orders[slot]][c]);
      });
    }
  }

  const PolynomialFactors& factors;
  Index count;

 private:
  struct Place {
    Index ring;
    Index number;  ///< among those of one order on the ring
    Index field;
    Index part;
    Index first_point;
    double ring_factor;
  };

  const RingCells<double>& cells_;
  Index each_;  // numbers of one order on a ring
  std::array<Place, kPanelColumns<double>> places_;
};

PolynomialStage::PolynomialStage(std::array<PolynomialFactors, 2> factors, Index bytes, Range rings,
                                 int threads)
    : factors_(std::move(factors)), bytes_(bytes), rings_(rings) {
  const Index rows = (factors_[0].across.footprint() += factors_[1].across.footprint()).panel_rows;
  constexpr Index columns = kPanelColumns<double>;
  for (int thread = 0; thread < threads; ++thread) {
    scratch_.push_back({{{{rows, columns}, {rows, columns}}}, {}});
  }
}

template <class Work>
void PolynomialStage::for_each_panel(const RingCells<double>& cells, const Work& work) {
  const auto threads = static_cast<int>(scratch_.size());
  const Range all{0, rings_.size() * cells.batch.series.total() * cells.parts};
  const Index width = panel_width<double>(all.size(), threads);
  parallel_for(ceil_div(all.size(), width), threads, [&](Index i, int thread) {
    auto& [storage, clock] = scratch_[thread];
    clock.start();
    const Columns columns(cells, factors_[static_cast<int>(cells.batch.map)], rings_,
                          overlap({i * width, (i + 1) * width}, all));
    PanelPair<double> panels{storage[0].view(columns.count), storage[1].view(columns.count)};
    work(columns, panels, clock);
    clock.charge(Stage::pack);
    if (keep_moving(cells.in_flight)) clock.charge(Stage::exchange);
  });
}

void PolynomialStage::to_points(const RingCells<double>& cells, const RingPoints<double>& points) {
  for_each_panel(cells, [&](const Columns& columns, PanelPair<double>& panels, StageClock& clock) {
    const Pipeline& across = columns.factors.across;
    columns.clear_padding(panels.data, across.inputs());
    columns.for_each_cell(panels.data, [](double number, double& place) { place = number; });
    clock.charge(Stage::pack);
    across.apply(panels);
    clock.charge(Stage::across);
    columns.for_each_value(points, panels.data,
                           [](double& value, double place, double ring, double point) {
                             value = place * ring * point;
                           });
  });
}

void PolynomialStage::from_points(const RingPoints<const double>& points,
                                  const RingCells<double>& cells) {
  for_each_panel(cells, [&](const Columns& columns, PanelPair<double>& panels, StageClock& clock) {
    columns.clear_padding(panels.data, columns.points());
    columns.for_each_value(points, panels.data,
                           [](double value, double& place, double ring, double point) {
                             place = value * ring * point;
                           });
    clock.charge(Stage::pack);
    columns.factors.across.apply_transpose(panels);
    clock.charge(Stage::across);
    columns.for_each_cell(panels.data, [](double& number, double place) { number = place; });
  });
}

void PolynomialStage::report(StageSeconds* seconds) {
  for (Scratch& scratch : scratch_) scratch.clock.hand_over(seconds, 1.0 / ssize(scratch_));
}

void PolynomialStage::list(Tables& tables) {
  for (const PolynomialFactors& of_map : factors_) of_map.across.list(tables);
}

}  // namespace sagitta
