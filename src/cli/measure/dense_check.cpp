#include "cli/measure/dense_check.hpp"

#include "cli/measure/timing.hpp"
#include "cli/problem.hpp"
#include "connection/arrow.hpp"
#include "mpi/rank_group.hpp"
#include "plane/problem.hpp"
#include "plane/product_domain.hpp"
#include "sagitta/scalapack.hpp"
#include "sphere/chains.hpp"

namespace sagitta::cli {
namespace {

using Solver = std::function<scalapack::DenseEigenpairs(const Banded&, const Banded&, MPI_Comm)>;
#ifdef SAGITTA_SCALAPACK
const Solver kSolveDensely = scalapack::eigenpairs;
#else
const Solver kSolveDensely;
#endif

std::optional<JacobiBasis> lowest_basis(const std::optional<Domain>& domain, Index truncation) {
  if (!domain) return sphere_chain(0, truncation).lowest;
  if (!plane::Problem(*domain, truncation, {}, {}).is_product()) return {};
  const OrderBases bases = plane::ProductDomain::of(*domain, truncation).along;
  return bases.raises() ? std::optional(bases.chains()[0].lowest) : std::nullopt;
}

/// A, and B' B.
std::pair<Banded, Banded> rounded(const Pencil::Entries& pencil) {
  Banded a{{{}, {}}};
  Banded b = a;
  const auto& [diagonal, below] = pencil.b;
  for (Index i = 0; i < ssize(pencil.a.diagonal); ++i) {
    a.diagonals[0].push_back(pencil.a.diagonal[i].hi);
    b.diagonals[0].push_back((diagonal[i] * diagonal[i] + below[i] * below[i]).hi);
    if (i == 0) continue;
    a.diagonals[1].push_back(pencil.a.beside[i - 1].hi);
    b.diagonals[1].push_back((below[i - 1] * diagonal[i]).hi);
  }
  return {a, b};
}

/// The arrow must take B v to a unit vector, for each of the lowest eigenvectors v.
void compare(const Pencil::Entries& pencil, const Fields<double>& vectors, Index wanted,
             const Circuit& arrow, RelativeError& error) {
  for (Index k = 0; k < wanted; ++k) {
    std::vector<double> u(vectors.size() + 1);
    for (Index i = 0; i < vectors.size(); ++i) {
      u[i] += pencil.b.diagonal[i].hi * vectors(k, i);
      u[i + 1] += pencil.b.below[i].hi * vectors(k, i);
    }
    const std::vector<double> image = arrow.evaluate(u);
    for (Index i = 0; i < wanted; ++i) error.add(std::abs(image[i]), i == k ? 1 : 0);
  }
}

}  // namespace

bool has_scalapack() { return kSolveDensely != nullptr; }

std::optional<DenseCheck> check_with_scalapack(const Arguments& arguments, Index truncation,
                                               const Communicator& world) {
  const std::optional<JacobiBasis> basis = lowest_basis(arguments.domain, truncation);
  if (!has_scalapack() || !basis || basis->size < 2) return {};
  const Arrow arrow{*basis, basis->size / 2};
  const Pencil::Entries pencil = pencil_of(arrow);
  const std::pair<Banded, Banded> matrices = rounded(pencil);

  Circuit fast;
  std::optional<scalapack::DenseEigenpairs> dense;
  const Timing building = time_call(world, [&](StageSeconds*) {
    world.together(
        [&] { fast = build_arrow(arrow, {}, RankGroup(world, arguments.options.threads)); });
  });
  const Timing solving = time_call(world, [&](StageSeconds*) {
    dense = kSolveDensely(matrices.first, matrices.second, world.get());
  });
  RelativeError error;
  if (world.rank() == 0) compare(pencil, dense->vectors, basis->size - arrow.steps, fast, error);
  return DenseCheck{basis->size, building.seconds, solving.seconds, error.over_ranks(world)};
}

}  // namespace sagitta::cli
