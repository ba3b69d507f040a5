#include "mpi/node_tables.hpp"

#include <atomic>
#include <cstring>
#include <map>
#include <set>

#include "support/hash.hpp"
#include "support/memory.hpp"
#include "support/range.hpp"
#include "support/threads.hpp"

namespace sagitta {
namespace {

constexpr Index kLeastBytes = 1024;

/// A size, and a recipe's key or a hash.
using Key = std::pair<Index, Index>;

/// From some of its bytes. All are compared before a table is replaced.
Key key_of(const Table& table) {
  Hash hash;
  for (Index i = 0; i < table.bytes; i += 1 + table.bytes / 509)
    hash.add(std::to_integer<Index>(table.memory.get()[i]));
  return {table.bytes, hash.value()};
}

/// For each table that several ranks hold: whose arena gets the one copy, and where in its piece.
/// That rank fills it, so the pieces are of like size.
struct Homes {
  explicit Homes(const std::vector<std::vector<Index>>& keys) : sizes(keys.size()) {
    std::map<Key, std::vector<Index>> holders;
    for (Index rank = 0; rank < ssize(keys); ++rank) {
      for (Index k = 0; k < ssize(keys[rank]); k += 2)
        holders[{keys[rank][k], keys[rank][k + 1]}].push_back(rank);
    }
    for (const auto& [key, ranks] : holders) {
      if (ranks.size() < 2) continue;
      const Index owner = std::ranges::min(ranks, {}, [&](Index rank) { return sizes[rank]; });
      places[key] = {owner, sizes[owner]};
      sizes[owner] += round_up(key.first, 64);
    }
  }

  struct Place {
    Index owner;
    Index offset;
  };
  std::map<Key, Place> places;
  std::vector<Index> sizes;  ///< of each rank's piece
};

/// Collective on the node. The one copy of each table, still to be filled by the rank whose own it
/// is. It has no memory if no other rank has that key, or if there is no room.
std::vector<Table> common_tables(NodeMemory& memory, std::span<const Key> keys) {
  const Communicator& node = memory.node();
  std::vector<Table> tables(keys.size());
  if (node.size() == 1) return tables;
  std::vector<Index> numbers;
  for (const Key& key : keys) numbers.insert(numbers.end(), {key.first, key.second});
  const Homes homes(node.from_all(numbers));
  const Arena::Piece own = memory.allocate(homes.sizes[node.rank()]);
  const std::vector<std::vector<Index>> offsets = node.from_all({&own.offset, 1});

  std::map<Index, std::shared_ptr<std::byte>> pieces{{node.rank(), own.memory}};
  for (Index i = 0; i < ssize(keys); ++i) {
    const auto place = homes.places.find(keys[i]);
    if (place == homes.places.end()) continue;
    const auto [owner, offset] = place->second;
    if (!pieces.contains(owner))
      pieces[owner] = memory.borrow(owner, offsets[owner][0], homes.sizes[owner]);
    if (const std::shared_ptr<std::byte>& piece = pieces[owner]) {
      tables[i] = {{piece, piece.get() + offset},
                   keys[i].first,
                   owner == node.rank() ? Table::Home::own : Table::Home::borrowed};
    }
  }
  return tables;
}

/// Collective on the node. All its ranks can then read what `work` has written.
void publish(const Communicator& node, Work work) {
  node.together([&] {
    work();
    std::atomic_thread_fence(std::memory_order_release);
  });
  std::atomic_thread_fence(std::memory_order_acquire);
}

void make_common(NodeMemory& memory, std::span<const TableRecipe> recipes, int threads) {
  std::vector<Key> keys;
  Index last = -1;
  for (const TableRecipe& recipe : recipes) {
    keys.emplace_back(recipe.bytes, recipe.key);
    last = std::max<Index>(last, recipe.stage);
  }
  memory.node().reduce({&last, 1}, MPI_MAX);
  std::vector<Table> tables = common_tables(memory, keys);
  for (Index i = 0; i < ssize(recipes); ++i) {
    if (!tables[i].memory) tables[i] = Table(recipes[i].bytes, Table::Home::own);
    recipes[i].keep(tables[i]);
  }
  for (int stage = 0; stage <= last; ++stage) {
    publish(memory.node(), [&] {
      parallel_for(ssize(recipes), threads, [&](Index i, int) {
        if (recipes[i].stage == stage && tables[i].home == Table::Home::own) recipes[i].fill();
      });
    });
  }
}

void replace_equals(NodeMemory& memory, const std::map<Key, Tables>& loose) {
  std::vector<Key> keys;
  keys.reserve(loose.size());
  for (const auto& [key, equals] : loose) keys.push_back(key);
  const std::vector<Table> copies = common_tables(memory, keys);
  publish(memory.node(), [&] {
    for (Index i = 0; i < ssize(keys); ++i) {
      if (copies[i].home == Table::Home::own)
        std::memcpy(copies[i].memory.get(), loose.at(keys[i])[0]->memory.get(), copies[i].bytes);
    }
  });
  for (Index i = 0; i < ssize(keys); ++i) {
    for (Table* table : loose.at(keys[i])) {
      const std::byte* const copy = copies[i].memory.get();
      if (copy != nullptr && std::memcmp(copy, table->memory.get(), table->bytes) == 0)
        *table = copies[i];
    }
  }
  if (memory.node().size() > 1) return_free_memory();
}

}  // namespace

NodeMemory::NodeMemory(const Communicator& comm, Communicator node)
    : comm_(&comm), node_(std::move(node)) {
  together([&] {
    if (node_.size() == 1) return;
    for (const std::vector<Index>& name : node_.from_all(own_.emplace().name()))
      arenas_.emplace_back(Segment::Name{name[0], name[1]});
  });
  if (own_) own_->drop_name();
}

void NodeMemory::together(Work work) const {
  comm_->together([] {});
  comm_->together([&] { node_.together(work); });
}

TableMaker tables_on_node(const Communicator& comm, int threads) {
  return [&comm, threads](std::span<const TableRecipe> recipes) {
    NodeMemory memory(comm, comm.node());
    memory.together([&] { make_common(memory, recipes, threads); });
  };
}

Index share_on_node(const Communicator& comm, const Tables& tables) {
  std::map<Key, Tables> loose;
  comm.together([&] {
    for (Table* table : tables) {
      if (table->home == Table::Home::loose && table->bytes >= kLeastBytes)
        loose[key_of(*table)].push_back(table);
    }
  });
  Index count = ssize(loose);
  comm.reduce({&count, 1}, MPI_SUM);
  if (count > 0 && comm.size() > 1) {
    NodeMemory memory(comm, comm.node());
    memory.together([&] { replace_equals(memory, loose); });
  }
  Index borrowed = 0;
  for (const Table* table : std::set(tables.begin(), tables.end()))
    borrowed += table->home == Table::Home::borrowed ? table->bytes : 0;
  return borrowed;
}

}  // namespace sagitta
