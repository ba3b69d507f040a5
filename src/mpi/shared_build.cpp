#include "mpi/shared_build.hpp"

#include <atomic>

#include "mpi/rank_group.hpp"

namespace sagitta {
namespace {

/// A smaller table is not worth a mapping of its own.
constexpr Index kLeastSharedBytes = 4096;
constexpr int kTableTag = 77;

struct Transfer {
  const Table* table;
  int peer;
  bool sends;
};

/// Collective. Two ranks must list the transfers between them in the same order.
void transfer(const Communicator& comm, const std::vector<Transfer>& transfers) {
  std::vector<MPI_Request> requests;
  comm.together([&] { requests.reserve(transfers.size()); });
  for (Index done = 0; done == 0 || !requests.empty(); done += comm.message_limit()) {
    requests.clear();
    for (const auto& [table, peer, sends] : transfers) {
      if (table->bytes <= done) continue;
      const auto count = static_cast<int>(std::min(comm.message_limit(), table->bytes - done));
      auto* const data = table->as<std::byte>(done);
      MPI_Request* const request = &requests.emplace_back();
      check_mpi(sends ? MPI_Isend(data, count, MPI_BYTE, peer, kTableTag, comm.get(), request)
                      : MPI_Irecv(data, count, MPI_BYTE, peer, kTableTag, comm.get(), request));
    }
    if (!requests.empty())
      check_mpi(
          MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE));
  }
}

/// Takes the operators' tables from the ranks that compile them to all their users.
class Delivery {
 public:
  Delivery(const Communicator& comm, NodeMemory& memory, std::span<const Index> nodes,
           std::span<const Operator> operators, std::span<const Members> builders)
      : comm_(comm),
        memory_(memory),
        parcels_(operators.size()),
        sizes_(operators.size()),
        homes_(2 * operators.size()) {
    const int rank = comm.rank();
    for (Index i = 0; i < ssize(operators); ++i) {
      const Members& users = operators[i].users;
      Parcel& parcel = parcels_[i];
      parcel.is_used = std::ranges::binary_search(users, rank);
      if (!parcel.is_used && (users.empty() || builders[i].front() != rank)) continue;
      parcel.way = way_to_nodes(users, builders[i].front(), nodes, i);
      parcel.place = std::ranges::find(parcel.way, rank) - parcel.way.begin();
      const auto is_near = [&](int user) { return nodes[user] == nodes[rank]; };
      parcel.is_shared = parcel.is_used && std::ranges::count_if(users, is_near) > 1;
    }
  }

  /// Room for a table that this rank compiles or receives. Threads may ask at once.
  Table room(Index i, Index bytes) {
    const bool shares = parcels_[i].is_shared && bytes >= kLeastSharedBytes;
    const Arena::Piece piece = shares ? memory_.allocate(bytes) : Arena::Piece();
    sizes_[i] = bytes;
    if (parcels_[i].is_used) {
      homes_[2 * i] = memory_.node().rank();
      homes_[2 * i + 1] = piece.offset;
    }
    return parcels_[i].table = piece.memory ? Table(piece.memory, bytes, Table::Home::own)
                                            : Table(bytes, Table::Home::own);
  }

  /// Collective, once all tables are compiled.
  std::vector<Table> finish() {
    comm_.reduce(sizes_, MPI_SUM);
    to_nodes();
    memory_.together([&] { within_node(); });
    std::vector<Table> tables;
    tables.reserve(parcels_.size());
    for (const Parcel& parcel : parcels_) tables.push_back(parcel.is_used ? parcel.table : Table());
    return tables;
  }

 private:
  struct Parcel {
    bool is_used = false;
    bool is_shared = false;
    std::vector<int> way;
    Index place = 0;  ///< of this rank on the way, or else its end
    Table table;

    bool passes() const { return place < ssize(way); }
  };

  /// By binomial trees, all at once: in each round, those that have a table double.
  void to_nodes() {
    Index longest = 0;
    for (Index i = 0; i < ssize(parcels_); ++i) {
      longest = std::max(longest, ssize(parcels_[i].way));
      if (parcels_[i].passes() && parcels_[i].place > 0) room(i, sizes_[i]);
    }
    comm_.reduce({&longest, 1}, MPI_MAX);
    for (Index holders = 1; holders < longest; holders *= 2) {
      std::vector<Transfer> transfers;
      for (const Parcel& parcel : parcels_) {
        const bool sends = parcel.place < holders;
        const Index peer = parcel.place + (sends ? holders : -holders);
        if (parcel.passes() && parcel.place < 2 * holders && peer < ssize(parcel.way))
          transfers.push_back({&parcel.table, parcel.way[peer], sends});
      }
      transfer(comm_, transfers);
    }
  }

  /// Users map their keeper's copy. Those that cannot ask it for one of their own.
  void within_node() {
    const Communicator& node = memory_.node();
    if (node.size() == 1) return;
    std::atomic_thread_fence(std::memory_order_release);
    node.reduce(homes_, MPI_SUM);
    std::atomic_thread_fence(std::memory_order_acquire);
    std::vector<Index> missing;
    for (Index i = 0; i < ssize(parcels_); ++i) {
      if (!parcels_[i].is_used || parcels_[i].passes()) continue;
      Table& table = parcels_[i].table;
      table = {memory_.borrow(homes_[2 * i], homes_[2 * i + 1], sizes_[i]), sizes_[i],
               Table::Home::borrowed};
      if (table.memory) continue;
      table = Table(sizes_[i], Table::Home::own);
      missing.push_back(i);
    }
    const std::vector<std::vector<Index>> wishes = node.from_all(missing);
    std::vector<Transfer> transfers;
    for (int rank = 0; rank < node.size(); ++rank) {
      for (const Index i : wishes[rank]) {
        const auto keeper = static_cast<int>(homes_[2 * i]);
        if (keeper == node.rank()) transfers.push_back({&parcels_[i].table, rank, true});
        if (rank == node.rank()) transfers.push_back({&parcels_[i].table, keeper, false});
      }
    }
    transfer(node, transfers);
  }

  const Communicator& comm_;
  NodeMemory& memory_;
  std::vector<Parcel> parcels_;
  std::vector<Index> sizes_;
  std::vector<Index> homes_;  // of each table on this node: its keeper, and the offset in its arena
};

}  // namespace

SharedBuild::SharedBuild(const Communicator& comm, Communicator node, int threads)
    : comm_(&comm), threads_(threads), memory_(comm, std::move(node)), nodes_(comm.size()) {
  Index& lowest = nodes_[comm.rank()] = comm.rank();
  memory_.together([&] { memory_.node().reduce({&lowest, 1}, MPI_MIN); });
  comm.reduce(nodes_, MPI_SUM);
}

void SharedBuild::on_node(const std::function<void(const Team&)>& work) {
  memory_.together([&] { work(RankGroup(memory_.node(), threads_)); });
}

std::vector<Table> SharedBuild::tables(std::span<const Operator> operators, Compile compile) {
  const int rank = comm_->rank();
  const std::vector<Members> builders = assign_builders(operators, nodes_, threads_);
  Delivery delivery(*comm_, memory_, nodes_, operators, builders);
  const auto build = [&](Index i, const Team& team) {
    const Circuit circuit = operators[i].circuit(team);
    if (builders[i].front() != rank) return;
    compile(circuit, operators[i].is_compact, team,
            [&](Index bytes) { return delivery.room(i, bytes); });
  };

  bool has_teams = false;
  int joined = -1;
  for (int i = 0; i < ssize(builders); ++i) {
    if (builders[i].size() <= 1) continue;
    has_teams = true;
    if (std::ranges::count(builders[i], rank) > 0) joined = i;
  }
  const std::optional<Communicator> team = has_teams ? comm_->split(joined) : std::nullopt;
  comm_->together([&] {
    if (team) return team->together([&] { build(joined, RankGroup(*team, threads_)); });
    const std::vector<Index> own = built_alone(operators, builders, rank);
    Team(threads_).run(ssize(own), grain_of(operators),
                       [&](Index i, const Team& part) { build(own[i], part); });
  });
  return delivery.finish();
}

}  // namespace sagitta
