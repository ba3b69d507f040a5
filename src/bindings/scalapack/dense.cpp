#include <array>

#include "bindings/scalapack/routines.hpp"
#include "jacobi/arguments.hpp"
#include "mpi/require_memory.hpp"
#include "sagitta/options.hpp"
#include "sagitta/scalapack.hpp"

namespace sagitta::scalapack {
namespace {

constexpr int kBlock = 32;
constexpr int kOne = 1;
/// Workspaces of a few n^2 are counted in 32-bit integers.
constexpr Index kMostRows = 20'000;
/// Up to version 2.2.1, pdgemr2d counts its buffers' bytes in 32 bits too, and ends the process if
/// it is given 16384^2 entries. So it gets this many columns at a time.
constexpr int kGatheredColumns = 4 * kBlock;

/// All ranks of a communicator, as near to a square as their number allows.
class ProcessGrid {
 public:
  explicit ProcessGrid(const Communicator& comm)
      : handle_(Csys2blacs_handle(comm.get())), context_(handle_) {
    int rows = static_cast<int>(std::sqrt(comm.size()));
    while (comm.size() % rows != 0) --rows;
    Cblacs_gridinit(&context_, "Row", rows, comm.size() / rows);
    Cblacs_gridinfo(context_, sides_.data(), &sides_[1], place_.data(), &place_[1]);
  }
  ProcessGrid(const ProcessGrid&) = delete;
  ProcessGrid& operator=(const ProcessGrid&) = delete;
  ~ProcessGrid() {
    Cblacs_gridexit(context_);
    Cfree_blacs_system_handle(handle_);
  }

  int context() const { return context_; }

  /// How many of n rows (axis 0) or columns (axis 1) this rank holds.
  int share(int axis, int n, int block) const {
    constexpr int first = 0;
    return numroc_(&n, &block, &place_[axis], &first, &sides_[axis]);
  }

  /// The number of its i-th one.
  int global(int axis, int i) const {
    return (i / kBlock * sides_[axis] + place_[axis]) * kBlock + i % kBlock;
  }

  std::array<int, 9> descriptor(int n, int block) const {
    return {1, context_, n, n, block, block, 0, 0, std::max(share(0, n, block), 1)};
  }

 private:
  int handle_;
  int context_;
  std::array<int, 2> sides_{};
  std::array<int, 2> place_{};
};

/// This rank's blocks of the lower triangle, column by column.
std::vector<double> distributed(const Banded& matrix, int n, const ProcessGrid& grid) {
  const Index rows = grid.share(0, n, kBlock);
  const Index columns = grid.share(1, n, kBlock);
  std::vector<double> entries(std::max<Index>(rows * columns, 1));
  for (int j = 0; j < columns; ++j) {
    for (int i = 0; i < rows; ++i) {
      const int d = grid.global(0, i) - grid.global(1, j);
      if (d >= 0 && d < std::ssize(matrix.diagonals))
        entries[j * rows + i] = matrix.diagonals[d][grid.global(1, j)];
    }
  }
  return entries;
}

// With B = L L', the eigenvectors are L^-T times those of L^-1 A L^-T.
void solve(const Banded& band_a, const Banded& band_b, const Communicator& comm,
           DenseEigenpairs& pairs) {
  const auto n = static_cast<int>(pairs.values.size());
  const ProcessGrid grid(comm);
  const std::array<int, 9> shape = grid.descriptor(n, kBlock);
  std::vector<double> a;
  std::vector<double> b;
  std::vector<double> v;
  int info = 0;
  comm.together([&] {
    a = distributed(band_a, n, grid);
    b = distributed(band_b, n, grid);
    v.resize(a.size());
  });

  pdpotrf_("L", &n, b.data(), &kOne, &kOne, shape.data(), &info, 1);
  comm.together([&] {
    if (info == 0) return;
    throw Error("the pencil is not definite: B is not positive definite in its first " +
                std::to_string(info) + " rows");
  });
  double scale = 1;
  pdsygst_(&kOne, "L", &n, a.data(), &kOne, &kOne, shape.data(), b.data(), &kOne, &kOne,
           shape.data(), &scale, &info, 1);

  std::vector<double> work(1);
  std::vector<int> integers(1);
  const auto divide_and_conquer = [&](int work_size, int integer_size) {
    pdsyevd_("V", "L", &n, a.data(), &kOne, &kOne, shape.data(), pairs.values.data(), v.data(),
             &kOne, &kOne, shape.data(), work.data(), &work_size, integers.data(), &integer_size,
             &info, 1, 1);
  };
  divide_and_conquer(-1, 1);
  comm.together([&] {
    // The size that it names leaves out what its back-transformation needs, which is at most
    // max(block (block - 1) / 2, 2 n block) + block^2.
    work.resize(static_cast<Index>(work[0]) + 2 * (n + kBlock) * kBlock);
    integers.resize(integers[0]);
  });
  divide_and_conquer(static_cast<int>(work.size()), static_cast<int>(integers.size()));
  comm.together([&] {
    if (info != 0) throw Error("ScaLAPACK's pdsyevd failed with " + std::to_string(info));
  });
  for (double& value : pairs.values) value *= scale;

  constexpr double unscaled = 1;
  pdtrsm_("L", "L", "T", "N", &n, &n, &unscaled, b.data(), &kOne, &kOne, shape.data(), v.data(),
          &kOne, &kOne, shape.data());
  for (int first = 0; first < n; first += kGatheredColumns) {
    double* const columns = comm.rank() == 0 ? &pairs.vectors(first, 0) : a.data();
    Cpdgemr2d(n, std::min(kGatheredColumns, n - first), v.data(), 1, first + 1, shape.data(),
              columns, 1, 1, grid.descriptor(n, n).data(), grid.context());
  }
}

}  // namespace

DenseEigenpairs eigenpairs(const Banded& a, const Banded& b, MPI_Comm comm) {
  const Communicator all(comm, Options{}.message_limit);
  if (!all.uses_mpi()) throw Error("ScaLAPACK needs MPI, which is not running");
  Index n = 0;
  all.together(
      [&] { require_within("a dense pencil's size", n = checked_rows(a, b), 1, kMostRows); });
  all.require_same({&n, 1}, "the size of the pencil");

  // pdsyevd can fail if a process has no block.
  const auto workers = static_cast<int>(std::clamp<Index>(n / kBlock, 1, all.size()));
  const bool works = all.rank() < workers;
  require_memory(all, 8.0 * n * n * ((works ? 5.0 / workers : 0) + (all.rank() == 0 ? 1 : 0)),
                 "a dense pencil of " + std::to_string(n) + " rows");
  DenseEigenpairs pairs{{}, {0, n}};
  all.together([&] { pairs = {std::vector<double>(n), {all.rank() == 0 ? n : 0, n}}; });
  const std::optional<Communicator> group = all.split(works ? 0 : -1);
  all.together([&] {
    if (group) group->together([&] { group->lend([&] { solve(a, b, *group, pairs); }); });
  });
  all.broadcast(std::as_writable_bytes(std::span(pairs.values)), 0);
  return pairs;
}

}  // namespace sagitta::scalapack
