#include "mpi/shared_build.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <atomic>
#include <filesystem>

#include "fft/ring_fft.hpp"
#include "mpi/world.hpp"
#include "support/archive.hpp"

namespace sagitta {
namespace {

/// While it lives, this process can put nothing into shared memory.
class NoRoom {
 public:
  explicit NoRoom(bool holds) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit none{0, before_.rlim_max};
    if (holds) setrlimit(RLIMIT_FSIZE, &none);
  }
  NoRoom(const NoRoom&) = delete;
  NoRoom& operator=(const NoRoom&) = delete;
  ~NoRoom() { setrlimit(RLIMIT_FSIZE, &before_); }

 private:
  rlimit before_{};
};

Index sum_over(const Communicator& comm, Index value) {
  comm.reduce({&value, 1}, MPI_SUM);
  return value;
}

Index named_segments() {
  const std::string own = "sagitta-" + std::to_string(getpid()) + "-";
  std::error_code no_such_folder;
  Index count = 0;
  for (const auto& file : std::filesystem::directory_iterator("/dev/shm", no_such_folder))
    count += file.path().filename().string().starts_with(own) ? 1 : 0;
  return count;
}

/// Operator i has the entries i + 3 row + column, and a run of users that starts at rank i.
struct Matrices {
  static constexpr Index kSide = 40;

  Matrices(const Communicator& world, Index count) : builds(count) {
    for (Index i = 0; i < count; ++i) {
      Members users;
      for (int rank = 0; rank < world.size(); ++rank) {
        if ((rank + i) % world.size() >= i % world.size()) users.push_back(rank);
      }
      const auto circuit = [this, i](const Team& team) {
        EXPECT_EQ(named_segments(), 0) << "a job that is killed now would leave them behind";
        const auto rows = share(team, kSide, [&](Index row) {
          ++builds[i];
          return i + 3 * row;
        });
        Circuit matrix(kSide);
        matrix.outputs() = matrix.product(kSide, matrix.outputs(),
                                          [&](Index row, Index k) { return rows[row] + k; });
        return matrix;
      };
      operators.push_back({users, 1.0 + i, Operator::Builders::team, false, circuit});
    }
  }

  static void expect_entries(Index i, const Program<double>& program) {
    const PanelStorage<double> in(program.panel_rows(), 1);
    const PanelStorage<double> out(program.panel_rows(), 1);
    in.view(1).clear({0, kSide});
    for (Index k = 0; k < kSide; ++k) in.view(1)[k][0] = k;
    program.apply(in.view(1), out.view(1));
    for (Index row = 0; row < kSide; ++row) {
      Index sum = 0;
      for (Index k = 0; k < kSide; ++k) sum += (i + 3 * row + k) * k;
      EXPECT_EQ(out.view(1)[row][0], sum);
    }
  }

  std::vector<std::atomic<Index>> builds;  ///< of rows
  std::vector<Operator> operators;
};

void expect_delivery(int node_size, Index count, bool has_room) {
  const Communicator world = make_world(5000);
  const Communicator node = *world.split(world.rank() / node_size);
  Matrices matrices(world, count);
  SharedBuild builder(world, *world.split(world.rank() / node_size), 2);
  std::vector<Program<double>> programs;
  world.together([&] {
    const NoRoom limit(!has_room);
    programs = builder.programs<double>(matrices.operators);
  });
  for (Index i = 0; i < count; ++i) {
    const bool uses = std::ranges::binary_search(matrices.operators[i].users, world.rank());
    Tables tables;
    programs[i].list(tables);
    EXPECT_EQ(tables[0]->bytes > 0, uses);
    if (uses) Matrices::expect_entries(i, programs[i]);
    EXPECT_EQ(sum_over(world, matrices.builds[i]), Matrices::kSide) << "each row is built once";
    const Index users = sum_over(node, uses);
    EXPECT_EQ(sum_over(node, tables[0]->home == Table::Home::own),
              has_room ? std::min<Index>(users, 1) : users);
  }
}

TEST(SharedBuild, BuildsEachOperatorOnceAndGivesEachNodeOneCopy) {
  if (make_world().node().size() != make_world().size()) GTEST_SKIP() << "needs one node";
  for (const int node_size : {1, 2, 100}) {
    for (const Index count : {0, 2, 11}) expect_delivery(node_size, count, true);
  }
}

TEST(SharedBuild, WithoutSharedMemoryEachUserGetsACopy) { expect_delivery(3, 5, false); }

TEST(SharedBuild, AFailureThrowsOnEveryRank) {
  const Communicator world = make_world();
  for (const Index count : {1, 11}) {
    Matrices matrices(world, count);
    matrices.operators[0].circuit = [](const Team&) -> Circuit { throw Error("no circuit"); };
    expect_shared_error("no circuit", [&] {
      world.together([&] { SharedBuild(world, 1).programs<double>(matrices.operators); });
    });
  }
}

TEST(TablesOnNode, RingsHaveOneCopyWithTheBitsOfAPrivateOne) {
  const Communicator world = make_world();
  const Communicator node = world.node();
  // With twiddles, with Rader's convolution within Rader's, and with a padded one.
  const std::vector<Index> lengths{64, 2 * 359, 2 * 173, 2 * 1439, 289, 1000 + world.rank()};
  RingFfts<double> alone(lengths, Fft::automatic, private_tables(1));
  Tables expected;
  alone.list(expected);
  for (const bool has_room : {true, false}) {
    std::optional<RingFfts<double>> ffts;
    {
      const NoRoom limit(!has_room);
      ffts.emplace(lengths, Fft::automatic, tables_on_node(world, 2));
    }
    Tables tables;
    ffts->list(tables);
    for (Index i = 0; i < ssize(tables); ++i) {
      EXPECT_TRUE(std::ranges::equal(std::span(tables[i]->memory.get(), tables[i]->bytes),
                                     std::span(expected[i]->memory.get(), expected[i]->bytes)));
    }
    const bool is_own = ffts->ring(64).table.home == Table::Home::own;
    EXPECT_EQ(sum_over(node, is_own), has_room ? 1 : node.size());
  }
}

TEST(TablesOnNode, OnlyEqualLooseTablesAreReplaced) {
  const Communicator world = make_world();
  constexpr Index bytes = 5000;
  std::array tables{Table(bytes), Table(bytes + 8)};
  for (const Table& table : tables) std::fill_n(table.as<char>(), table.bytes, 'a');
  tables[1].as<char>()[1] = static_cast<char>(world.rank());  // which the hash does not see
  const Index borrowed = share_on_node(world, {&tables.front(), &tables.back(), &tables.front()});
  const Communicator node = world.node();
  EXPECT_EQ(sum_over(node, borrowed), bytes * (node.size() - 1));
  EXPECT_EQ(tables[0].as<char>()[bytes - 1], 'a');
  EXPECT_EQ(tables[1].as<char>()[1], world.rank());
}

}  // namespace
}  // namespace sagitta
