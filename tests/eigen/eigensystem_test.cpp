#include "eigen/arrowhead.hpp"
#include "eigen/tridiagonal.hpp"
#include "kernels/harness.hpp"

namespace sagitta::reference {
namespace {

/// Expects the rows of the projection to be orthonormal eigenvectors of the matrix entry(i, k).
template <class Entry>
void expect_eigensystem(const Entry& entry, const std::vector<DoubleDouble>& values,
                        const Circuit& projection) {
  const Index size = projection.inputs();
  ASSERT_EQ(ssize(values), size);
  EXPECT_TRUE(std::ranges::is_sorted(values));
  const Program<double> program(projection);
  for (Index seed = 0; seed < 3; ++seed) {
    Vector z = Random(seed).vector(size);
    const Vector x = run(program, Way::transposed, z);
    EXPECT_LE(relative_error(run(program, Way::forward, x), z), 3e-15) << "orthogonality";
    for (Index j = 0; j < size; ++j) z[j] *= widen(values[j]);
    EXPECT_LE(relative_error(run(program, Way::transposed, z), times(size, entry, x)), 1.2e-15)
        << "residual";
  }
}

TEST(SecularEquation, RootsInterlaceAndGiveBackTheWeights) {
  for (const Index count : {1, 2, 7, 250}) {
    for (const double decades : {0, 40}) {
      for (const double tip : {-1e6, 30.0, 1e9}) {
        SCOPED_TRACE(testing::Message()
                     << count << " poles, " << decades << " decades, tip " << tip);
        Random random(count);
        SecularEquation equation{{}, {}, tip};
        DoubleDouble pole = 0;
        for (Index i = 0; i < count; ++i) {
          equation.poles.push_back(pole += i % 10 == 5 ? 1e-12 : 1.0 + i);
          equation.weights.emplace_back(std::pow(10, -decades * std::abs(random.real())));
        }
        const auto& poles = equation.poles;
        const std::vector<Point> bounds = equation.bounds();
        const Fmm fmm({Targets::Kind::anywhere, poles, bounds}, 24, 1e-25);
        const std::vector<Root> roots = solve(equation, fmm, Team(1));
        ASSERT_EQ(ssize(roots), count + 1);
        for (Index j = 0; j <= count; ++j) {
          const Point& x = roots[j].point;
          ASSERT_TRUE(j == 0 || gap(x, poles[j - 1]) > 0) << j;
          ASSERT_TRUE(j == count || gap(x, poles[j]) < 0) << j;
          DoubleDouble f = x.value() - tip;
          double size = std::abs(x.value().hi) + std::abs(tip);
          for (Index i = 0; i < count; ++i) {
            const DoubleDouble term = equation.weights[i] / (x.base - poles[i] + x.offset);
            f -= term;
            size += std::abs(term.hi);
          }
          ASSERT_LE(std::abs(f.hi), 1.5e-28 * size) << j;
        }
        const std::vector<DoubleDouble> weights = weights_for(poles, roots, fmm, Team(1));
        for (Index i = 0; i < count; ++i) {
          ASSERT_LE(abs(weights[i] / equation.weights[i] - 1).hi, 5e-25) << i;
        }
      }
    }
  }
}

enum class Trouble { none, tiny_spikes, no_spikes, equal_poles, one_pole, close_poles };

Arrowhead make_arrowhead(Trouble trouble, Index count) {
  Random random(count);
  Arrowhead matrix{{}, {}, 0.3};
  for (Index i = 0; i < count; ++i) {
    DoubleDouble pole = random.real();
    double spike = random.real() / std::sqrt(count);
    const double tiny = std::pow(10, -30 * std::abs(random.real()));
    if (trouble == Trouble::tiny_spikes) spike *= tiny;
    if (trouble == Trouble::no_spikes) spike = 0;
    if (trouble == Trouble::equal_poles) pole = random.below(9) / 8.0;
    if (trouble == Trouble::one_pole) pole = 0.3;
    if (trouble == Trouble::close_poles) pole = exact_sum(random.below(3) - 1, tiny);
    matrix.shaft.push_back(pole);
    matrix.spike.emplace_back(spike);
  }
  return matrix;
}

TEST(Arrowhead, HasOrthogonalEigenvectorsWhateverDeflates) {
  for (int trouble = 0; trouble <= static_cast<int>(Trouble::close_poles); ++trouble) {
    for (const Index count : {0, 1, 2, 30, 200}) {
      SCOPED_TRACE(testing::Message() << "trouble " << trouble << ", " << count << " poles");
      const Arrowhead matrix = make_arrowhead(static_cast<Trouble>(trouble), count);
      const auto entry = [&](Index i, Index k) {
        if (i == k) return widen(i == count ? matrix.tip : matrix.shaft[i]);
        return std::max(i, k) == count ? widen(matrix.spike[std::min(i, k)]) : 0;
      };
      const Team team(1);
      const ArrowheadEigensystem system(
          matrix, [](double) { return 1e-19; }, small_tuning(), team);
      Circuit circuit(count + 1);
      circuit.outputs() = system.emit(circuit, circuit.outputs(), count + 1, small_tuning());
      expect_eigensystem(entry, system.values(), circuit);

      const Vector x = Random(1).vector(count + 1);
      std::vector<DoubleDouble> exact;
      for (const Long value : x) exact.emplace_back(static_cast<double>(value));
      Vector projected;
      for (const DoubleDouble value : system.project(exact)) projected.push_back(widen(value));
      EXPECT_LE(relative_error(run(Program<double>(circuit), Way::forward, x), projected), 5e-16);
    }
  }
}

template <class Diagonal, class Beside>
Eigensystem expect_solved(Index size, const Diagonal& diagonal, const Beside& beside,
                          const Tuning& tuning) {
  SCOPED_TRACE(testing::Message() << size << " rows, dense up to " << tuning.dense_rows);
  Tridiagonal matrix;
  for (Index i = 0; i < size; ++i) {
    matrix.diagonal.emplace_back(diagonal(i));
    matrix.beside.emplace_back(beside(i));
  }
  const TridiagonalProblem problem(matrix, 1e-3);
  Eigensystem system = divide_and_conquer(problem, tuning, Team(1));
  const auto entry = [&](Index i, Index k) {
    if (i == k) return widen(matrix.diagonal[i]);
    return std::abs(i - k) == 1 ? widen(matrix.beside[std::min(i, k)]) : 0;
  };
  expect_eigensystem(entry, system.spectrum.values, system.projection);
  return system;
}

TEST(Tridiagonal, FindsTheKnownSpectrumOfTheSecondDifference) {
  for (const Index size : {1, 2, 3, 6, 64, 333}) {
    const Spectrum spectrum =
        expect_solved(
            size, [](Index) { return 2; }, [](Index) { return -1; }, small_tuning())
            .spectrum;
    for (Index j = 0; j < size; ++j) {
      const DoubleDouble angle = kPi * (j + 1) / (size + 1);
      const DoubleDouble end = sqrt(DoubleDouble(2) / (size + 1)) * sin(angle);
      ASSERT_LE(abs(spectrum.values[j] - (2 - 2 * cos(angle))).hi, 6e-28);
      ASSERT_LE(abs(abs(spectrum.top[j]) - end).hi, 2e-27);
      ASSERT_LE(abs(abs(spectrum.bottom[j]) - end).hi, 3e-27);
    }
  }
}

TEST(Tridiagonal, SolvesWilkinsonGluedAndUncoupledMatrices) {
  for (const Tuning& tuning : {small_tuning(), Tuning{}}) {
    expect_solved(
        201, [](Index i) { return std::abs(i - 100); }, [](Index) { return 1; }, tuning);
    for (const double glue : {1e-4, 1e-10, 1e-12, 1e-14, 0.0}) {
      SCOPED_TRACE(glue);
      expect_solved(
          21 * 17, [](Index i) { return std::abs(i % 21 - 10); },
          [&](Index i) { return i % 21 == 20 ? glue : 1; }, tuning);
    }
    expect_solved(
        50, [](Index i) { return i % 3; }, [](Index) { return 0; }, tuning);
  }
}

}  // namespace
}  // namespace sagitta::reference
