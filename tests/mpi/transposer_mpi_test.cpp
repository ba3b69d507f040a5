#include "mpi/transposer.hpp"

#include <cstdint>
#include <cstring>
#include <limits>
#include <random>
#include <thread>

#include "mpi/watch.hpp"
#include "mpi/world.hpp"

namespace sagitta {
namespace {

/// Cuts at random places, so that some ranges are long and some are empty.
std::vector<Range> random_ranges(Index items, int ranks, std::mt19937& random) {
  std::vector<Index> cuts = {0, items};
  for (int i = 1; i < ranks; ++i) cuts.push_back(static_cast<Index>(random() % (items + 1)));
  std::sort(cuts.begin(), cuts.end());
  std::vector<Range> ranges(ranks);
  for (int rank = 0; rank < ranks; ++rank) ranges[rank] = {cuts[rank], cuts[rank + 1]};
  return ranges;
}

Distribution random_distribution(Index orders, Index rings, int ranks) {
  std::mt19937 random(orders * 100 + rings);
  return {random_ranges(orders, ranks, random), random_ranges(rings, ranks, random)};
}

/// Words that say where they belong. As doubles they are signalling NaNs, which arithmetic changes.
std::vector<std::uint64_t> labels(Index pass, Index ring, Range orders, Index words) {
  std::vector<std::uint64_t> row;
  for (Index i = orders.begin * words; i < orders.end * words; ++i) {
    row.push_back(0x7ff0'0000'0000'0001 + (pass << 44) + (ring << 24) + i);
  }
  return row;
}

void expect_both_directions(Transposer& transposer, const Distribution& held, int rank,
                            Index words) {
  const auto each_order_row = [&](Index pass, const auto& action) {
    for (Index ring = 0; ring < held.rings.back().end; ++ring) {
      action(transposer.by_order(ring), labels(pass, ring, held.orders[rank], words));
    }
  };
  const auto each_ring_row = [&](Index pass, const auto& action) {
    for (Index ring = held.rings[rank].begin; ring < held.rings[rank].end; ++ring) {
      for (int holder = 0; holder < ssize(held.orders); ++holder) {
        action(transposer.by_ring(ring, holder), labels(pass, ring, held.orders[holder], words));
      }
    }
  };
  const auto write = [](std::byte* cells, const std::vector<std::uint64_t>& row) {
    if (!row.empty()) std::memcpy(cells, row.data(), 8 * row.size());
  };
  const auto check = [](const std::byte* cells, const std::vector<std::uint64_t>& row) {
    EXPECT_TRUE(row.empty() || std::memcmp(cells, row.data(), 8 * row.size()) == 0);
  };
  for (const Index pass : {0, 2}) {
    each_order_row(pass, write);
    transposer.move(Transposer::Side::rings);
    each_ring_row(pass, check);
    each_ring_row(pass + 1, write);
    transposer.move(Transposer::Side::orders);
    each_order_row(pass + 1, check);
  }
}

class Transposers : public testing::TestWithParam<Exchange> {};

void expect_transposes(Exchange exchange, Index limit, Index orders, Index rings, Index words) {
  SCOPED_TRACE(testing::Message() << orders << " x " << rings << ", limit " << limit);
  const Communicator world = make_world(limit);
  const Distribution held = random_distribution(orders, rings, world.size());
  const auto transposer = make_transposer(exchange, world, held, 8 * words);
  expect_both_directions(*transposer, held, world.rank(), words);
  transposer->resize(8 * (words / 2), 0);
  expect_both_directions(*transposer, held, world.rank(), words / 2);
}

TEST_P(Transposers, MoveEveryCell) {
  for (const auto& [limit, node] : {std::pair{5000, 1}, {1 << 30, 2}, {1 << 30, 8}}) {
    const watch::NodesOf nodes(node);
    expect_transposes(GetParam(), limit, 1, 1, 2);
    expect_transposes(GetParam(), limit, 2, 19, 1);
    expect_transposes(GetParam(), limit, 23, 3, 6);
    expect_transposes(GetParam(), limit, 64, 17, 16);
    expect_transposes(GetParam(), limit, 5, 4, 0);
  }
}

TEST_P(Transposers, SplitMessagesInsideCells) {
  const watch::NodesOf nodes(1);
  expect_transposes(GetParam(), 8, 3, 4, 3);
  expect_transposes(GetParam(), 61, 4, 5, 9);
}

TEST_P(Transposers, PadLongRows) {
  const Communicator self(MPI_COMM_SELF, 1 << 30);
  for (const Index orders : {63, 64, 65, 128, 1000}) {
    const auto transposer = make_transposer(GetParam(), self, {{{0, orders}}, {{0, 2}}}, 16);
    const Index stride = transposer->by_order(1) - transposer->by_order(0);
    EXPECT_EQ(stride % 64, 0);
    EXPECT_NE(stride % 1024, 0);
    EXPECT_LT(stride, 16 * orders + 128);
  }
}

TEST_P(Transposers, RefuseEnormousTablesOnAllRanks) {
  const Communicator world = make_world();
  const Distribution held = random_distribution(1000, 1000, world.size());
  const Index cell_bytes = Index{1} << 60;
  EXPECT_EQ(transposer_bytes(GetParam(), held, 0, cell_bytes), std::numeric_limits<Index>::max());
  EXPECT_THAT([&] { make_transposer(GetParam(), world, held, cell_bytes); },
              fails_with("out of memory"));
}

// A crash at exit fails the run.
TEST_P(Transposers, MayOutliveMpi) {
  static const Communicator world = make_world();
  static std::vector<std::unique_ptr<Transposer>> survivors;
  survivors.push_back(
      make_transposer(GetParam(), world, random_distribution(5, 5, world.size()), 8));
}

INSTANTIATE_TEST_SUITE_P(Exchange, Transposers,
                         testing::Values(Exchange::all_to_all, Exchange::fftw),
                         [](const auto& test) {
                           return test.param == Exchange::fftw ? "fftw" : "all_to_all";
                         });

TEST(AllToAll, WaitsForASlowNeighbourBeforeItWritesAgain) {
  const watch::NodesOf nodes(8);
  const Communicator world = make_world();
  std::vector<Range> ones;
  for (Index rank = 0; rank < world.size(); ++rank) ones.push_back({rank, rank + 1});
  const auto transposer = make_transposer(Exchange::all_to_all, world, {ones, ones}, 8);
  for (int turn = 0; turn < 6; ++turn) {
    const auto dawdle_if = [&](int parity) {
      if (turn % 2 == parity && world.rank() == turn / 2 % world.size())
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
    };
    transposer->resize(8, 0);
    dawdle_if(0);
    for (Index ring = 0; ring < world.size(); ++ring) *transposer->by_order(ring) = std::byte(turn);
    transposer->move(Transposer::Side::rings);
    dawdle_if(1);
    for (int holder = 0; holder < world.size(); ++holder)
      EXPECT_EQ(*transposer->by_ring(world.rank(), holder), std::byte(turn));
  }
}

TEST(AllToAll, StoresARanksOwnBlockOnce) {
  const Communicator world = make_world();
  const Distribution held = random_distribution(8, 30, world.size());
  const auto transposer = make_transposer(Exchange::all_to_all, world, held, 64);
  const Range rings = held.rings[world.rank()];
  for (Index ring = rings.begin; ring < rings.end; ++ring) {
    EXPECT_EQ(transposer->by_order(ring), transposer->by_ring(ring, world.rank()));
  }
  const Index orders = held.orders[world.rank()].size();
  EXPECT_EQ(transposer_bytes(Exchange::all_to_all, held, world.rank(), 64),
            64 * (orders * 30 + (8 - orders) * rings.size()));
}

}  // namespace
}  // namespace sagitta
