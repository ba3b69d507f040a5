#include "mpi/node_tables.hpp"

#include <cstring>
#include <map>

#include "support/hash.hpp"
#include "support/memory.hpp"
#include "support/range.hpp"
#include "support/segment.hpp"

namespace sagitta {
namespace {

constexpr Index kLeastBytes = 1024;

/// A size, and a hash of some of the bytes. All bytes are compared before a table is replaced.
using Key = std::pair<Index, Index>;

Key key_of(const Table& table) {
  Hash hash;
  for (Index i = 0; i < table.bytes; i += 1 + table.bytes / 509)
    hash.add(std::to_integer<Index>(table.memory.get()[i]));
  return {table.bytes, hash.value()};
}

/// For each table that several ranks hold: whose segment gets the one copy, and where in it. The
/// holders take turns, so that the segments are of like size.
struct Homes {
  explicit Homes(const std::vector<std::vector<Index>>& keys) : sizes(keys.size()) {
    std::map<Key, std::vector<Index>> holders;
    for (Index rank = 0; rank < ssize(keys); ++rank) {
      for (Index k = 0; k < ssize(keys[rank]); k += 2)
        holders[{keys[rank][k], keys[rank][k + 1]}].push_back(rank);
    }
    for (const auto& [key, ranks] : holders) {
      if (ranks.size() < 2) continue;
      const Index owner = ranks[places.size() % ranks.size()];
      places[key] = {owner, sizes[owner]};
      sizes[owner] += round_up(key.first, 64);
    }
  }

  struct Place {
    Index owner;
    Index offset;
  };
  std::map<Key, Place> places;
  std::vector<Index> sizes;  ///< of each rank's segment
};

Index share(const Communicator& node, const Tables& tables) {
  std::map<Key, Tables> own;
  for (Table* table : tables) {
    if (table->bytes >= kLeastBytes) own[key_of(*table)].push_back(table);
  }
  std::vector<Index> keys;
  for (const auto& [key, equals] : own) keys.insert(keys.end(), {key.first, key.second});
  const Homes homes(node.from_all(keys));
  std::erase_if(own, [&](const auto& entry) { return !homes.places.contains(entry.first); });

  const Segment segment(homes.sizes[node.rank()]);
  for (const auto& [key, equals] : own) {
    const auto [owner, offset] = homes.places.at(key);
    if (owner == node.rank() && segment.data() != nullptr)
      std::memcpy(segment.data() + offset, equals[0]->memory.get(), key.first);
  }
  const std::vector<std::vector<Index>> names = node.from_all(segment.name());

  Index borrowed = 0;
  std::vector<std::shared_ptr<std::byte>> opened(node.size());
  for (const auto& [key, equals] : own) {
    const auto [owner, offset] = homes.places.at(key);
    std::shared_ptr<std::byte>& memory = opened[owner];
    if (!memory) memory = Segment::open({names[owner][0], names[owner][1]}, homes.sizes[owner]);
    for (Table* table : equals) {
      if (!memory || std::memcmp(memory.get() + offset, table->memory.get(), key.first) != 0)
        continue;
      table->memory = {memory, memory.get() + offset};
      borrowed += owner == node.rank() ? 0 : key.first;
    }
  }
  // The segment's name must last until all have opened it.
  node.together([] {});
  if (!own.empty()) return_free_memory();
  return borrowed;
}

}  // namespace

Index share_on_node(const Communicator& comm, const Tables& tables) {
  const Communicator node = comm.node();
  Index borrowed = 0;
  comm.together([&] {
    if (node.size() > 1) node.together([&] { borrowed = share(node, tables); });
  });
  return borrowed;
}

}  // namespace sagitta
