#include "mpi/fftw_transposer.hpp"

#include <fftw3-mpi.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <vector>

#include "fft/fftw.hpp"
#include "mpi/all_to_all.hpp"
#include "mpi/row_stride.hpp"
#include "support/buffer.hpp"

namespace sagitta {
namespace {

constexpr Index kWord = sizeof(double);
/// The most that a rank stages at once, in bytes. Longer messages would gain nothing.
constexpr Index kMostStaged = Index{1} << 26;
/// Enough for the calls of a time step. Each plan holds two communicators, and MPICH has 2048.
constexpr std::size_t kKeptPlans = 4;

/// Whether the planner has MPI's solvers. Hold its lock.
bool plans_transposes() {
  double in = 0;
  double out = 0;
  fftw_plan plan = fftw_mpi_plan_transpose(1, 1, &in, &out, MPI_COMM_SELF, FFTW_ESTIMATE);
  if (plan == nullptr) return false;
  fftw_destroy_plan(plan);
  return true;
}

/// Each side is one block for each rank, all padded to the most rings and the most orders. A block
/// is in the same layout on both sides, so FFTW transposes a ranks x ranks matrix whose tuples are
/// blocks. With single cells as tuples it would reorder them locally, and then undo that.
struct Shape {
  Shape(const Distribution& distribution, Index cell_bytes, Index message_limit)
      : ranks(ssize(distribution.orders)),
        row(row_stride(largest_size(distribution.orders) * cell_bytes) / kWord),
        block(std::max<Index>(1, largest_size(distribution.rings) * row)),
        chunk(block) {
    // FFTW may forward several ranks' tuples in one message, and its offsets are ints. So the
    // limit applies to all that a rank holds in one transpose.
    if (ranks * block * kWord > message_limit) {
      chunk = std::max<Index>(1, std::min(message_limit, kMostStaged) / (ranks * kWord));
    }
  }

  Index side() const { return ranks * block; }
  Index stage() const { return chunk < block ? ranks * chunk : 0; }

  Index ranks;
  // In words:
  Index row;
  Index block;
  Index chunk;  // of each block, in one transpose
};

class FftwTransposer final : public Transposer {
 public:
  FftwTransposer(const Communicator& comm, const Distribution& distribution, Index cell_bytes)
      : comm_(&comm),
        distribution_(distribution),
        shape_(distribution, cell_bytes, comm.message_limit()),
        first_ring_(distribution.rings[comm.rank()].begin),
        order_rows_(distribution.rings.back().end),
        orders_(shape_.side()),
        rings_(shape_.side()),
        outgoing_(shape_.stage()),
        incoming_(shape_.stage()) {
    // The last chunk of a block may be short, but whole ones are sent.
    std::fill_n(outgoing_.data(), outgoing_.size(), 0.0);
  }

  ~FftwTransposer() override {
    if (mpi_is_running()) return;
    // Destroying a plan frees its communicator, which would abort after MPI_Finalize.
    for (KeptPlan& kept : plans_) {
      [[maybe_unused]] fftw_plan abandoned = kept.plan.release();
    }
  }

  void resize(Index cell_bytes, Index /*window*/) override {
    shape_ = Shape(distribution_, cell_bytes, comm_->message_limit());
    for (Index rank = 0; rank < shape_.ranks; ++rank) {
      const Range rings = distribution_.rings[rank];
      for (Index i = 0; i < rings.size(); ++i) {
        order_rows_[rings.begin + i] = rank * shape_.block + i * shape_.row;
      }
    }
    const auto kept = std::find_if(plans_.begin(), plans_.end() - 1,
                                   [&](const KeptPlan& one) { return one.chunk == shape_.chunk; });
    std::rotate(plans_.begin(), kept, kept + 1);
    if (plans_.front().chunk == shape_.chunk) return;
    plans_.front() = {};
    plans_.front() = {shape_.chunk, make_plan()};
  }

  std::byte* by_order(Index ring) const override {
    return reinterpret_cast<std::byte*>(orders_.data() + order_rows_[ring]);
  }
  std::byte* by_ring(Index ring, int holder) const override {
    const Index row = holder * shape_.block + (ring - first_ring_) * shape_.row;
    return reinterpret_cast<std::byte*>(rings_.data() + row);
  }

  void start(Side to) override {
    to == Side::rings ? transpose(orders_.data(), rings_.data())
                      : transpose(rings_.data(), orders_.data());
    sent_bytes += (shape_.ranks - 1) * shape_.block * kWord;
    sent_messages += (shape_.ranks - 1) * ceil_div(shape_.block, shape_.chunk);
  }

 private:
  struct KeptPlan {
    Index chunk = 0;
    FftwPlan plan;
  };

  /// The transpose is its own inverse, so one plan serves both directions. Asked to preserve its
  /// input, FFTW receives straight into the output and needs no buffer of its own.
  FftwPlan make_plan() const {
    FftwPlan plan;
    comm_->lend([&] {
      plan = make_fftw_plan(
          fftw_mpi_plan_many_transpose, shape_.ranks, shape_.ranks, shape_.chunk, 1, 1,
          orders_.data(), rings_.data(), comm_->get(),
          FFTW_ESTIMATE | FFTW_PRESERVE_INPUT | FFTW_MPI_TRANSPOSED_IN | FFTW_MPI_TRANSPOSED_OUT);
    });
    comm_->together([&] {
      if (!plan) throw Error("FFTW could not plan the exchange");
    });
    return plan;
  }

  void transpose(double* from, double* to) const {
    fftw_plan plan = plans_.front().plan.get();
    if (shape_.stage() == 0) {
      fftw_mpi_execute_r2r(plan, from, to);
      return;
    }
    for (Index done = 0; done < shape_.block; done += shape_.chunk) {
      const Index bytes = std::min(shape_.chunk, shape_.block - done) * kWord;
      for (Index rank = 0; rank < shape_.ranks; ++rank) {
        std::memcpy(&outgoing_[rank * shape_.chunk], from + rank * shape_.block + done, bytes);
      }
      fftw_mpi_execute_r2r(plan, outgoing_.data(), incoming_.data());
      for (Index rank = 0; rank < shape_.ranks; ++rank) {
        std::memcpy(to + rank * shape_.block + done, &incoming_[rank * shape_.chunk], bytes);
      }
    }
  }

  const Communicator* comm_;
  Distribution distribution_;
  Shape shape_;
  Index first_ring_;
  std::vector<Index> order_rows_;  // where each ring starts in orders_
  Buffer<double> orders_;
  Buffer<double> rings_;
  Buffer<double> outgoing_;
  Buffer<double> incoming_;
  std::array<KeptPlan, kKeptPlans> plans_;  // the last used comes first
};

}  // namespace

void prepare_fftw_exchange() {
  const auto lock = lock_fftw_planner();
  // FFTW would make the plan, and hand it to the other library's fftw_execute_r2r.
  if (fftw_wisdom_held() == FftwWisdom::absent) {
    throw Error(
        "the fftw exchange needs FFTW itself, but another library, such as MKL, has taken "
        "its names: link FFTW before that one");
  }
  fftw_mpi_init();
  if (plans_transposes()) return;
  // fftw_cleanup drops MPI's solvers, and fftw_mpi_init adds them again only after
  // fftw_mpi_cleanup. That would ruin any plan that has been made in between.
  if (fftw_wisdom_held() == FftwWisdom::some) {
    throw Error(
        "the fftw exchange cannot start again after fftw_cleanup, since FFTW has made other "
        "plans by now: call fftw_mpi_cleanup in its place");
  }
  fftw_mpi_cleanup();
  fftw_mpi_init();
}

std::unique_ptr<Transposer> make_fftw_transposer(const Communicator& comm,
                                                 const Distribution& distribution,
                                                 Index cell_bytes) {
  std::unique_ptr<FftwTransposer> transposer;
  comm.together([&] {
    prepare_fftw_exchange();
    transposer = std::make_unique<FftwTransposer>(comm, distribution, cell_bytes);
  });
  return transposer;
}

Index fftw_transposer_bytes(const Distribution& distribution, int /*rank*/, Index cell_bytes) {
  // The stages are counted whether or not the message limit calls for them.
  const Index side =
      Shape(distribution, cell_bytes, std::numeric_limits<int>::max()).side() * kWord;
  return 2 * (side + std::min(side, kMostStaged));
}

}  // namespace sagitta
