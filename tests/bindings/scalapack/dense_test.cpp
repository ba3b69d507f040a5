#include <numbers>
#include <utility>

#include "mpi/world.hpp"
#include "sagitta/jacobi_operators.hpp"
#include "sagitta/scalapack.hpp"

namespace {
bool doomed_receipt = false;
}  // namespace

// Only BLACS calls it. NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
extern "C" int MPI_Recv(void* to, int count, MPI_Datatype type, int source, int tag, MPI_Comm comm,
                        MPI_Status* status) {
  const int code = PMPI_Recv(to, count, type, source, tag, comm, status);
  if (!std::exchange(doomed_receipt, false)) return code;
  return PMPI_Recv(to, -1, type, source, tag, comm, status);
}

namespace sagitta {
namespace {

Banded toeplitz(Index n, double diagonal, double beside) {
  return {{std::vector(n, diagonal), std::vector(n - 1, beside)}};
}

// Linear finite elements on a string have sines as their modes.
TEST(Scalapack, FindsTheModesOfAString) {
  for (const Index n : {1, 2, 3, 4, 5, 64, 201}) {
    const auto pairs = scalapack::eigenpairs(toeplitz(n, 2, -1), toeplitz(n, 4, 1), MPI_COMM_WORLD);
    EXPECT_EQ(pairs.vectors.fields(), make_world().rank() == 0 ? n : 0);
    for (Index k = 0; k < n; ++k) {
      const double angle = (k + 1) * std::numbers::pi / (n + 1);
      const double mass = 4 + 2 * std::cos(angle);
      EXPECT_NEAR(pairs.values[k], (2 - 2 * std::cos(angle)) / mass, 2e-15);
      for (Index i = 0; i < pairs.vectors.fields(); ++i) {
        const double exact = std::sin((i + 1) * angle) * std::sqrt(2 / (mass * (n + 1)));
        ASSERT_NEAR(pairs.vectors(k, i), pairs.vectors(k, 0) > 0 ? exact : -exact, 1.2e-13);
      }
    }
  }
}

TEST(Scalapack, SolvesThePentadiagonalPencilOfThePaper) {
  constexpr Index size = 150;
  const BandedPencil pencil = JacobiOperators({0.5, 1}, size).pencil({4.5, 7});
  const auto pairs = scalapack::eigenpairs(pencil.a, pencil.b, MPI_COMM_WORLD);
  for (Index n = 0; n < size - 3; ++n) EXPECT_NEAR(pairs.values[n], n * (n + 12.5), 6e-11) << n;
}

TEST(Scalapack, AnErrorOfMpiIsThrownOnEveryRank) {
  if (make_world().size() == 1) GTEST_SKIP() << "needs messages";
  doomed_receipt = make_world().rank() == 1;
  expect_shared_error("MPI failed", [] {
    scalapack::eigenpairs(toeplitz(70, 2, -1), toeplitz(70, 4, 1), MPI_COMM_WORLD);
  });
}

TEST(Scalapack, RefusesOnEveryRank) {
  const auto refuses = [](const Banded& b, const char* cause) {
    EXPECT_THAT([&] { scalapack::eigenpairs(toeplitz(70, 2, 1), b, MPI_COMM_WORLD); },
                testing::ThrowsMessage<Error>(testing::HasSubstr(cause)));
  };
  refuses(toeplitz(70, 1, 1), "not definite");
  refuses(toeplitz(is_last_rank() ? 69 : 70, 4, 1), "B 69");
}

}  // namespace
}  // namespace sagitta
