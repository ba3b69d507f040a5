#include "mpi/neighbours.hpp"

#include <array>
#include <chrono>
#include <new>
#include <thread>

#include "mpi/all_to_all.hpp"
#include "support/range.hpp"
#include "support/segment.hpp"

namespace sagitta {
namespace {

static_assert(std::atomic<Index>::is_always_lock_free, "only such atomics work between processes");

constexpr Index kCacheLine = 64;
/// A rank tells its node these, and then where its block for each rank of the node begins.
enum Notice { kMaker, kNumber, kSegmentBytes, kStamp, kFirstPlace };

}  // namespace

Neighbours::Neighbours(const Communicator& comm, std::span<const Index> offered,
                       std::span<const Index> borrowed)
    : comm_(&comm) {
  if (comm.size() == 1) return;
  const Communicator node = comm.node();
  if (node.size() == 1) return;
  const auto ranks = node.from_all(std::array{Index{comm.rank()}});

  std::optional<Segment> segment;
  std::vector<Index> notice;
  node.together([&] {
    notice.resize(kFirstPlace);
    Index end = kCacheLine;
    for (const std::vector<Index>& rank : ranks) {
      notice.push_back(end);
      if (rank[0] != comm.rank()) end += round_up(offered[rank[0]], kCacheLine);
    }
    segment.emplace(end);
    if (segment->data() == nullptr) return;
    // Ranks in containers of their own may give different segments the same name.
    const Index ticks = std::chrono::steady_clock::now().time_since_epoch().count();
    const Index stamp = ticks % (Index{1} << 40) * node.size() + node.rank();
    new (segment->data()) Header{{0}, stamp};
    std::ranges::copy(std::array{segment->name()[0], segment->name()[1], end, stamp},
                      notice.begin());
  });
  const std::vector<std::vector<Index>> notices = node.from_all(notice);

  Index all_opened = 1;
  node.together([&] {
    const auto open = [&](const std::vector<Index>& of) {
      auto memory =
          Segment::open({of[kMaker], of[kNumber]}, of[kSegmentBytes], Segment::Access::write);
      if (!memory || header_of(memory.get()).stamp != of[kStamp]) all_opened = 0;
      return memory;
    };
    own_ = open(notice);
    for (int i = 0; i < node.size() && all_opened != 0; ++i) {
      const auto rank = static_cast<int>(ranks[i][0]);
      if (i == node.rank() || offered[rank] + borrowed[rank] == 0) continue;
      std::byte* const theirs = theirs_.emplace_back(open(notices[i])).get();
      if (all_opened == 0) return;
      all_.push_back({rank, own_.get() + notice[kFirstPlace + i],
                      theirs + notices[i][kFirstPlace + node.rank()]});
    }
  });
  node.reduce({&all_opened, 1}, MPI_MIN);
  if (all_opened == 0) *this = Neighbours();
}

void Neighbours::arrive() {
  if (!all_.empty()) header_of(own_.get()).arrivals.fetch_add(1, std::memory_order_release);
}

void Neighbours::await() const {
  for (const std::shared_ptr<std::byte>& theirs : theirs_) {
    const Index own = header_of(own_.get()).arrivals.load(std::memory_order_relaxed);
    while (header_of(theirs.get()).arrivals.load(std::memory_order_acquire) < own) {
      // The neighbour may be waiting for a rank that waits for this one's messages.
      let_messages_move(*comm_);
      std::this_thread::yield();
    }
  }
}

}  // namespace sagitta
