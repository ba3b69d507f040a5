#include <array>

#include "kernels/harness.hpp"
#include "kernels/sweeps.hpp"

namespace sagitta::reference {
namespace {

constexpr std::array<std::array<double, 2>, 9> kExponents{{{0, -0.5},
                                                           {1, 0.5},
                                                           {0, 0},
                                                           {-0.5, -0.5},
                                                           {-0.25, -0.75},
                                                           {0.75, -0.75},
                                                           {-0.9921875, -0.9921875},
                                                           {4000, 0.5},
                                                           {2.5, 300}}};

/// Sweeps the series down (forward) or up, side by side in one panel.
std::vector<Vector> swept(const JacobiBasis& basis, Way way, std::vector<double> steps,
                          std::vector<Vector> series) {
  const PanelStorage<double> storage(basis.size, ssize(series));
  const Panel<double> panel = storage.view(ssize(series));
  panel.clear({0, basis.size});
  steps.resize(panel.columns, steps.back());
  for (Index c = 0; c < ssize(series); ++c) {
    const Index first = basis.size - ssize(series[c]);
    for (Index n = first; n < basis.size; ++n)
      panel[n][c] = static_cast<double>(series[c][n - first]);
  }
  const Buffer<double> scratch(sweep_scratch(static_cast<Index>(steps.back()), panel.columns));
  std::fill_n(scratch.data(), scratch.size(), NAN);
  const Sweeps<double> sweeps{basis, steps, panel, scratch.data()};
  way == Way::forward ? sweep_down(sweeps) : sweep_up(sweeps);
  for (Index c = 0; c < ssize(series); ++c) {
    series[c].clear();
    const auto first = way == Way::forward ? 0 : static_cast<Index>(steps[c]);
    for (Index n = first; n < basis.size; ++n) series[c].push_back(panel[n][c]);
  }
  return series;
}

std::vector<Vector> random_series(Index size, Way way, const std::vector<double>& steps) {
  Random random(size);
  std::vector<Vector> series(steps.size());
  std::ranges::transform(steps, series.begin(), [&](double step) {
    return random.vector(way == Way::forward ? size - static_cast<Index>(step) : size);
  });
  return series;
}

/// Ragged columns, and then enough equal ones for the widest strips.
std::vector<double> ragged_steps(Index most) {
  std::vector<double> steps = {0, 0, 1, 2, 7, 8, 8, 9, 15, 16, 17};
  steps.resize(45, 27);
  for (double& step : steps) step = std::min(step, static_cast<double>(most));
  return steps;
}

TEST(Sweeps, TheReferenceRotationsKeepTheFunction) {
  for (const auto [alpha, beta] : kExponents) {
    if (alpha > 1000) continue;  // the functions underflow
    const JacobiBasis basis{alpha, beta, 30};
    const Vector x = Random(1).vector(25);
    const auto values = [](const JacobiBasis& p, const Vector& series) {
      Vector sums;
      for (Index i = 0; i < 9; ++i) {
        const Vector functions = jacobi_functions(p, 0.1 + 0.2 * i);
        sums.push_back(
            std::inner_product(series.begin(), series.end(), functions.begin(), Long(0)));
      }
      return sums;
    };
    EXPECT_LE(relative_error(values(basis, lowered(x, basis, 5)), values(basis.raised(5), x)),
              6e-18);
  }
}

TEST(Sweeps, MatchPlainRotationsInBothDirections) {
  for (const auto [alpha, beta] : kExponents) {
    for (const Index size : {1, 2, 9, 96, 97, 200}) {
      for (const Way way : {Way::forward, Way::transposed}) {
        SCOPED_TRACE(testing::Message() << alpha << ", " << beta << ", size " << size);
        const JacobiBasis basis{alpha, beta, size};
        const std::vector<double> steps = ragged_steps(size - 1);
        const std::vector<Vector> series = random_series(size, way, steps);
        Vector expected;
        for (Index c = 0; c < ssize(steps); ++c) {
          const auto rotated = way == Way::forward ? lowered : raised;
          std::ranges::copy(rotated(series[c], basis, static_cast<Index>(steps[c])),
                            std::back_inserter(expected));
        }
        on_every_target([&] {
          Vector got;
          for (const Vector& column : swept(basis, way, steps, series)) {
            got.insert(got.end(), column.begin(), column.end());
          }
          EXPECT_LE(relative_error(got, expected), 1.5e-15);
        });
      }
    }
  }
}

TEST(Sweeps, AColumnsBitsDoNotDependOnItsNeighbours) {
  on_every_target([] {
    const JacobiBasis basis{1, -0.5, 210};
    const std::vector<double> steps = ragged_steps(27);
    for (const Way way : {Way::forward, Way::transposed}) {
      const std::vector<Vector> series = random_series(basis.size, way, steps);
      const std::vector<Vector> together = swept(basis, way, steps, series);
      for (Index c = 0; c < ssize(steps); ++c) {
        EXPECT_TRUE(swept(basis, way, {steps[c]}, {series[c]})[0] == together[c]) << "column " << c;
      }
    }
  });
}

/// A random circuit, and each of its rows as a combination of the inputs.
struct RandomCircuit {
  RandomCircuit(Index seed, Index side) : random(seed), circuit(1 + random.below(side)) {
    for (Index i = 0; i < circuit.inputs(); ++i) dense.emplace_back(circuit.inputs())[i] = 1;
    for (Index products = random.below(8); products > 0; --products) add_product(side);
    circuit.outputs().resize(1 + random.below(side));
    for (Circuit::Row& row : circuit.outputs()) row = any_row();
  }

  Circuit::Row any_row() {
    const Index pick = random.below(ssize(named) + circuit.inputs() + 1) - 1;
    return pick < circuit.inputs() ? static_cast<Circuit::Row>(pick)
                                   : named[pick - circuit.inputs()];
  }

  Long entry(Circuit::Row row, Index k) const { return row == Circuit::kZero ? 0 : dense[row][k]; }

  void add_product(Index side) {
    std::vector<bool> used(circuit.rows());
    const auto distinct_rows = [&] {
      Circuit::Rows rows(1 + random.below(side));
      for (Circuit::Row& row : rows) {
        row = any_row();
        if (row == Circuit::kZero) continue;
        if (used[row]) {
          row = Circuit::kZero;
        } else {
          used[row] = true;
        }
      }
      return rows;
    };
    const Circuit::Rows sources = distinct_rows();
    const Circuit::Rows addends = distinct_rows();
    const Vector numbers = random.vector(ssize(sources) * ssize(addends));
    const auto matrix = [&](Index i, Index k) {
      return k % 7 == 6 ? 0 : static_cast<double>(numbers[i * ssize(sources) + k]);
    };
    const Circuit::Rows results = circuit.add_product(addends, sources, matrix);
    dense.resize(circuit.rows());
    for (Index i = 0; i < ssize(results); ++i) {
      if (results[i] == addends[i]) continue;
      for (Index input = 0; input < circuit.inputs(); ++input) {
        Long sum = entry(addends[i], input);
        for (Index k = 0; k < ssize(sources); ++k) sum += matrix(i, k) * entry(sources[k], input);
        dense[results[i]].push_back(sum);
      }
      named.push_back(results[i]);
    }
  }

  Random random;
  Circuit circuit;
  Circuit::Rows named;
  std::vector<Vector> dense;
};

TEST(Program, RandomCircuitsMatchTheirDenseMatrices) {
  for (Index seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    const RandomCircuit made(seed, seed % 20 == 0 ? 3 * Circuit::kMaxSide : 20);
    const Circuit::Rows& outputs = made.circuit.outputs();
    const auto entry = [&](Index i, Index k) { return made.entry(outputs[i], k); };
    on_every_target(
        [&] { expect_matrix(made.circuit, ssize(outputs), entry, 3e-15, 1 + seed % 70); });
    const Vector x = Random(seed).vector(made.circuit.inputs());
    const std::vector<double> y = made.circuit.evaluate(std::vector<double>(x.begin(), x.end()));
    EXPECT_LE(relative_error(Vector(y.begin(), y.end()), times(ssize(y), entry, x)), 4e-15);
  }
}

TEST(Program, AColumnsBitsDoNotDependOnThePanelsWidth) {
  const Program<double> program(RandomCircuit(3, 150).circuit);
  on_every_target([&] {
    for (const Way way : {Way::forward, Way::transposed}) {
      const Vector x = Random(1).vector(way == Way::forward ? program.inputs() : program.outputs());
      for (const Index columns : {Index{9}, Index{24}, Index{32}, Index{57}, kMaxColumns}) {
        EXPECT_TRUE(run(program, way, x, columns) == run(program, way, x)) << columns;
      }
    }
  });
}

TEST(Circuit, AppendsRotatesAndNegates) {
  Circuit part(2);
  rotate(part, part.outputs()[0], part.outputs()[1], 0.5, 0.25);
  Circuit whole(3);
  whole.outputs() = whole.append(part, std::array<Circuit::Row, 2>{2, 0});
  whole.negate(whole.outputs()[1]);
  EXPECT_EQ(whole.evaluate(std::array{4.0, 100.0, 16.0}), (std::vector{7.0, -6.0}));
  EXPECT_THROW(whole.negate(0), Error);
}

}  // namespace
}  // namespace sagitta::reference
