// One field's way through the stages, each by itself and against plain sums.

#include "sphere/reference.hpp"
#include "sphere/sphere_factors.hpp"

namespace sagitta::reference {
namespace {

class Stages : public testing::TestWithParam<Index> {
 protected:
  static constexpr Index kT = 20;
  static constexpr Index kNorthern = 11;

  /// sum_n X(n,m) P(n,m) on each ring.
  Series sums_of(Index order) const {
    Series colatitudes;
    for (Index r = 0; r < grid.rings(); ++r)
      colatitudes.push_back(cis(ring_of(grid, r).colatitude));
    return order_sums(x, kT, order, colatitudes);
  }

  static Complex& cell_on(Panel<double> panel, Index row, Index cell) {
    return reinterpret_cast<Complex*>(panel[row])[cell];
  }

  /// Calls visit(order, its cell) for all orders on a ring.
  template <class Visit>
  void for_each_cell(Index ring, const Visit& visit) {
    const RingCells<double> cells = transpose.on_rings(batch);
    for (const OrderRun& run : cells.slots.runs()) {
      auto* cell = reinterpret_cast<Complex*>(cells.at(ring, run, kFamilies.front()));
      for (const int order : run.orders) visit(order, *cell++);
    }
  }

  void SetUp() override {
    panels.reserve(1);
    transpose.reserve(split, 0);
    transpose.open(batch);
  }

  const Grid grid = Grid::parse("gauss:21x45");
  const Series x = random_spectrum(kT);
  const Options options = route_options(GetParam(), 6);
  const std::shared_ptr<SphereGeometry> geometry =
      std::make_shared<SphereGeometry>(grid, kT, options);
  const LocalPart own{geometry, std::make_shared<Communicator>(MPI_COMM_SELF, 1 << 20),
                      options,  {},
                      {},       sizeof(double)};
  const PlanChoices& choices = own.choices();
  const SphereFactors<double> factors{*geometry};
  const std::array<FieldShare, 1> sets{all_fields({{1}})};
  const FieldSplit split = choices.split(sets, {});
  FieldTable<const double> inputs;
  FieldTable<double> outputs;
  const Batch batch{Map::synthesis, &split, 0, sets[0].fields, {{1}}};

  SpectralStage<double> spectral{choices};
  LegendreStage<double> legendre{choices, own.comm(), factors.at_nodes(),
                                 factors.chain_map(choices, own.comm())};
  TransposeStage<double> transpose{choices, own.comm(), own.held()};
  PanelLoop<double> panels{own.held(), choices.skeleton(), legendre.scratch_sizes(), 1};
};

TEST_P(Stages, SpectralPutsEachDegreeOnItsRow) {
  std::vector<Complex> numbers(x.begin(), x.end());
  inputs.assign(kSpectralScalars, sagitta::Array<double>::of(one_field(numbers)));
  const FieldLists<const double> arrays = inputs.lists();
  Index orders = 0;
  panels.for_each(
      batch.series, kAllOrders, [&](const PanelColumns& columns, ThreadScratch<double>& scratch) {
        spectral.to_panels(Map::synthesis, columns, arrays, scratch);
        for (Index cell = 0; cell < columns.size(); ++cell, ++orders) {
          const Index m = columns.slot(cell).order;
          for (Index n = columns.anchor; n <= kT; ++n) {
            EXPECT_EQ(cell_on(scratch.series[(n - m) & 1], (n - columns.anchor) / 2, cell),
                      n < m ? 0 : numbers[index_of(n, m, kT)]);
          }
        }
      });
  EXPECT_EQ(orders, kT + 1);
}

TEST_P(Stages, LegendreGivesBothSymmetriesOnTheNorthernRings) {
  std::vector<Complex> numbers(x.begin(), x.end());
  inputs.assign(kSpectralScalars, sagitta::Array<double>::of(one_field(numbers)));
  Series made;
  Series expected;
  panels.for_each(
      batch.series, kAllOrders, [&](const PanelColumns& columns, ThreadScratch<double>& scratch) {
        pack<double>(columns, SeriesKind::spectral, {inputs.lists()[kSpectralScalars]},
                     scratch.series);
        legendre.to_rings(Map::synthesis, columns, scratch);
        for (Index cell = 0; cell < columns.size(); ++cell) {
          const Series sums = sums_of(columns.slot(cell).order);
          for (Index ring = legendre.first_ring(columns); ring < kNorthern; ++ring) {
            for (const Index symmetry : {0, 1}) {
              made.emplace_back(cell_on(scratch.series[symmetry], ring, cell));
              expected.push_back((sums[ring] + Long(1 - 2 * symmetry) * sums[kT - ring]) / Long(2));
            }
          }
        }
      });
  EXPECT_LE(relative_error(made, expected), GetParam() == 2 ? 4.5e-16 : 8e-16);
}

TEST_P(Stages, TransposeUnfoldsEachOrderIntoItsCell) {
  panels.for_each(
      batch.series, kAllOrders, [&](const PanelColumns& columns, ThreadScratch<double>& scratch) {
        for (Index cell = 0; cell < columns.size(); ++cell) {
          for (Index ring = 0; ring < kNorthern; ++ring) {
            cell_on(scratch.series[0], ring, cell) = Complex(columns.slot(cell).order, 1);
            cell_on(scratch.series[1], ring, cell) = Complex(0, kNorthern - ring);
          }
        }
        transpose.from_panels(batch, columns, 0, scratch);
      });
  transpose.start(batch, Transposer::Side::rings);
  transpose.finish(batch);
  for (Index ring = 0; ring < grid.rings(); ++ring) {
    const Index from_equator = kNorthern - 1 - ring;
    const Index antisymmetric = from_equator + (from_equator > 0) - (from_equator < 0);
    for_each_cell(ring, [&](Index order, Complex cell) {
      if (order > geometry->ring_orders.of(Map::synthesis, kFamilies.front())[ring]) return;
      EXPECT_EQ(cell, Complex(order, 1 + antisymmetric)) << "ring " << ring;
    });
  }
}

TEST_P(Stages, FourierSumsTheOrdersOnEachRing) {
  std::vector<Series> sums;
  for (Index order = 0; order <= kT; ++order) sums.push_back(sums_of(order));
  for (Index ring = 0; ring < grid.rings(); ++ring) {
    for_each_cell(ring, [&](Index order, Complex& cell) { cell = Complex(sums[order][ring]); });
  }
  std::vector<double> values(grid.points(), NAN);
  const std::array pieces{PointPiece{{0, grid.points()}, 0, 0}};
  outputs.assign(kGridScalars, {one_field(values)});
  factors.ring_stage(choices, own.comm())
      ->to_points(transpose.on_rings(batch), {pieces, outputs.lists()});
  EXPECT_LE(relative_error(Vector(values.begin(), values.end()), direct_synthesis(grid, kT, x)),
            4.5e-16);
}

INSTANTIATE_TEST_SUITE_P(OnEachRoute, Stages, testing::Range<Index>(0, kRoutes));

}  // namespace
}  // namespace sagitta::reference
