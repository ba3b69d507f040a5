#include "sagitta/eigen.hpp"

#include "eigen/tuning.hpp"
#include "mpi/world.hpp"
#include "numeric/reference.hpp"

extern "C" {
void dsyevd_(const char* job, const char* side, const int* n, double* a, const int* lda,
             double* values, double* work, const int* lwork, int* iwork, const int* liwork,
             int* info, std::size_t, std::size_t);
void dsygvd_(const int* type, const char* job, const char* side, const int* n, double* a,
             const int* lda, double* b, const int* ldb, double* values, double* work,
             const int* lwork, int* iwork, const int* liwork, int* info, std::size_t, std::size_t);
}

namespace sagitta::reference {
namespace {

using Formula = std::function<double(Index)>;

Banded tridiagonal(Index size, const Formula& diagonal, const Formula& beside) {
  Banded matrix{{{}, {}}};
  for (Index i = 0; i < size; ++i) matrix.diagonals[0].push_back(diagonal(i));
  for (Index i = 0; i + 1 < size; ++i) matrix.diagonals[1].push_back(beside(i));
  return matrix;
}

Formula constant(double value) {
  return [=](Index) { return value; };
}
Formula noise(Index seed, double size = 1) {
  return [=](Index i) { return size * Random(1000 * seed + i).real(); };
}

/// Eigenvalues, and eigenvectors as the fields of an array.
struct Dense {
  std::vector<double> values;
  Fields<double> vectors;
};

Fields<double> in_full(const Banded& matrix) {
  const Index n = ssize(matrix.diagonals[0]);
  Fields<double> full(n, n);
  for (Index d = 0; d < 2; ++d) {
    for (Index i = 0; i + d < n; ++i) full(i, i + d) = full(i + d, i) = matrix.diagonals[d][i];
  }
  return full;
}

Dense by_lapack(const Banded& a, const std::optional<Banded>& b) {
  const auto n = static_cast<int>(a.diagonals[0].size());
  Dense result{std::vector<double>(n), in_full(a)};
  const int one = 1;
  const int room = 2 * n * n + 6 * n + 3;
  std::vector<double> work(room);
  std::vector<int> integers(room);
  int info = 0;
  if (b) {
    dsygvd_(&one, "V", "L", &n, result.vectors.data(), &n, in_full(*b).data(), &n,
            result.values.data(), work.data(), &room, integers.data(), &room, &info, 1, 1);
  } else {
    dsyevd_("V", "L", &n, result.vectors.data(), &n, result.values.data(), work.data(), &room,
            integers.data(), &room, &info, 1, 1);
  }
  EXPECT_EQ(info, 0);
  return result;
}

Vector product(const Banded& matrix, const double* x) {
  Vector y(matrix.diagonals[0].size());
  for (Index i = 0; i < ssize(y); ++i) y[i] = Long{matrix.diagonals[0][i]} * x[i];
  for (Index i = 0; i + 1 < ssize(y); ++i) {
    y[i] += Long{matrix.diagonals[1][i]} * x[i + 1];
    y[i + 1] += Long{matrix.diagonals[1][i]} * x[i];
  }
  return y;
}

/// The worst backward error of a pair, and the worst 2-norm of some columns of V' B V - I.
std::array<double, 2> errors(const Banded& a, const Banded& b, const Dense& found) {
  const auto norm = [](const Banded& matrix) {
    Long largest = 0;
    for (const auto& diagonal : matrix.diagonals) {
      for (const double x : diagonal) largest = std::max<Long>(largest, std::abs(x));
    }
    return largest;
  };
  const Long norm_a = norm(a);
  const Long norm_b = norm(b);
  const Index n = ssize(found.values);
  Vector residuals;
  Vector overlaps;
  for (Index j = 0; j < n; ++j) {
    const double* v = &found.vectors(j, 0);
    const Vector av = product(a, v);
    const Vector bv = product(b, v);
    const Long scale = norm_a + std::abs(found.values[j]) * norm_b;
    Long residual = 0;
    Long length = 0;
    Long overlap = 0;
    for (Index i = 0; i < n; ++i) {
      const Long miss = av[i] - found.values[j] * bv[i];
      if (miss != 0) residual += pow(miss / scale, 2);
      length += Long{v[i]} * v[i];
      if (j % 8 == 0)
        overlap +=
            pow(std::inner_product(bv.begin(), bv.end(), &found.vectors(i, 0), Long(-(i == j))), 2);
    }
    residuals.push_back(sqrt(residual / length));
    overlaps.push_back(sqrt(overlap));
  }
  return {largest_magnitude(residuals), largest_magnitude(overlaps)};
}

struct EigenBounds {
  double residual;
  double overlap;
};

void expect_as_good_as_lapack(const std::string& name, const Banded& a,
                              const std::optional<Banded>& b, const EigenBounds& bounds) {
  SCOPED_TRACE(name);
  const Index n = ssize(a.diagonals[0]);
  const Banded identity = tridiagonal(n, constant(1), constant(0));
  const Eigenpairs pairs = b ? eigenpairs(a, *b) : eigenpairs(a);
  Dense ours{pairs.values, {n, n}};
  pairs.vectors.apply(in_full(identity), ours.vectors);
  EXPECT_TRUE(std::ranges::is_sorted(ours.values));
  const auto [residual, overlap] = errors(a, b.value_or(identity), ours);
  const auto [their_residual, their_overlap] = errors(a, b.value_or(identity), by_lapack(a, b));
  ASSERT_TRUE(std::isfinite(their_residual + their_overlap));
  // LAPACK is exact on some matrices, so a few roundings always pass, or the FMM's tolerance.
  EXPECT_LE(residual, std::max(their_residual, 2e-15));
  EXPECT_LE(overlap, std::max(their_overlap, Tuning{}.tolerance));
  EXPECT_LE(residual, bounds.residual);
  EXPECT_LE(overlap, bounds.overlap);
  testing::Test::RecordProperty(
      name, testing::PrintToString(std::array{residual, their_residual, overlap, their_overlap}));
}

/// Large enough for the FMM.
constexpr Index kSize = 420;

std::map<std::string, Banded> hard_matrices() {
  const auto graded = [](double shift) {
    return [=](Index i) { return std::pow(10, -(i + shift) / 14); };
  };
  const auto glued = [](double glue) {
    return tridiagonal(
        kSize, [](Index i) { return std::abs(i % 21 - 10); },
        [=](Index i) { return i % 21 == 20 ? glue : 1; });
  };
  return {
      {"random", tridiagonal(kSize, noise(1), noise(2))},
      {"laplacian", tridiagonal(kSize, constant(2), constant(-1))},
      {"wilkinson", tridiagonal(
                        kSize, [](Index i) { return std::abs(i - kSize / 2); }, constant(1))},
      {"glued", glued(1e-8)},
      {"barely_glued", glued(1e-14)},
      {"clustered", tridiagonal(
                        kSize, [](Index i) { return 1 + noise(3, 1e-14)(i); }, noise(4, 1e-14))},
      {"graded", tridiagonal(kSize, graded(0), graded(0.5))},
      {"zero_couplings", tridiagonal(kSize, noise(5), [](Index i) { return i % 7 < 2 ? 0 : 1; })},
      {"huge", tridiagonal(kSize, noise(6, 1e290), noise(7, 1e290))},
      {"tiny", tridiagonal(kSize, noise(6, 1e-290), noise(7, 1e-290))},
      {"zero", tridiagonal(kSize, constant(0), constant(0))}};
}

TEST(SlowEigenpairs, HoldOnHardMatrices) {
  for (const auto& [name, a] : hard_matrices())
    expect_as_good_as_lapack(name, a, {}, {2.5e-15, 4.5e-15});
}

TEST(SlowEigenpairs, HoldOnHardPencils) {
  const Banded mass = tridiagonal(kSize, constant(4), constant(1));
  const Banded broken =
      tridiagonal(kSize, constant(2.5), [](Index i) { return i % 5 == 0 ? 0 : noise(8)(i); });
  for (const auto& [name, a] : hard_matrices()) {
    expect_as_good_as_lapack(name + "_over_mass", a, mass, {3.5e-15, 9e-15});
    expect_as_good_as_lapack(name + "_over_broken", a, broken, {2.5e-15, 4e-15});
  }
  expect_as_good_as_lapack("equal", mass, mass, {1.2e-16, 7e-16});
  expect_as_good_as_lapack("ill_conditioned", mass, hard_matrices()["laplacian"], {7e-14, 1.2e-14});
  expect_as_good_as_lapack("graded_b", hard_matrices()["random"],
                           tridiagonal(
                               kSize, [](Index i) { return std::pow(10, -i / 50.0); },
                               [](Index i) { return 0.4 * std::pow(10, -(i + 0.5) / 50); }),
                           {1.5e-13, 4e-15});
}

TEST(Eigenpairs, HoldAtSmallSizes) {
  for (Index size = 1; size <= 12; ++size) {
    const Banded a = tridiagonal(size, noise(size), noise(99));
    expect_as_good_as_lapack("plain", a, {}, {8e-16, 1.5e-15});
    expect_as_good_as_lapack("pencil", a, tridiagonal(size, constant(3), noise(7)),
                             {8e-16, 1.5e-15});
  }
}

TEST(Eigenpairs, NameBadArguments) {
  const Banded a{{{1, 2, 3}, {1, 1}}};
  EXPECT_THAT(
      [&] {
        eigenpairs(a, {{{1, 1, 1}, {2, 0}}});
      },
      fails_with("the pencil is not definite"));
  EXPECT_THAT(
      [&] {
        eigenpairs(a, {{{1, 1, 1}, {1, 0}}});
      },
      fails_with("the pencil is not definite"));
  EXPECT_THAT([&] { eigenpairs(a, {{{1, 1}}}); }, fails_with("A has 3 rows, and B 2"));
  EXPECT_THAT(
      [] {
        eigenpairs({{{1, 2, 3}, {1, 1, 1}}});
      },
      fails_with("diagonal 1 of A has the length 3, not 2"));
  EXPECT_THAT([] { eigenpairs({{{1, NAN}}}); }, fails_with("not finite"));
  EXPECT_THAT([] { eigenpairs({{{1, 2, 3}, {1, 1}, {1}}}); }, fails_with("not tridiagonal"));
}

}  // namespace
}  // namespace sagitta::reference
