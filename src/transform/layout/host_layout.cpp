#include "transform/layout/host_layout.hpp"

#include <array>
#include <string>

#include "support/checks.hpp"

namespace sagitta {
namespace {

struct Claim {
  Range items;
  Index rank;
};

/// Throws unless the claims cover 0 ... count - 1 exactly once.
void require_partition(std::vector<Claim> claims, Index count, const std::string& item) {
  std::erase_if(claims, [](const Claim& claim) { return claim.items.empty(); });
  std::ranges::stable_sort(claims, {}, [](const Claim& claim) { return claim.items.begin; });
  claims.push_back({{count, count + 1}, 0});
  Claim before{{0, 0}, 0};
  for (const Claim& claim : claims) {
    if (claim.items.begin > before.items.end) {
      throw Error("no rank holds " + item + ' ' + std::to_string(before.items.end));
    }
    if (claim.items.begin < before.items.end) {
      throw Error(item + ' ' + std::to_string(claim.items.begin) + " is held twice, by rank " +
                  std::to_string(before.rank) + " and by rank " + std::to_string(claim.rank));
    }
    before = claim;
  }
}

/// `last` names the highest order there is.
void claim_orders(std::span<const Index> listed, int rank, Index orders, const char* last,
                  std::vector<Claim>& claims) {
  for (const Index order : listed) {
    if (order < 0 || order >= orders) {
      throw Error("rank " + std::to_string(rank) + " asks for order " + std::to_string(order) +
                  ", and the " + last + " is " + std::to_string(orders - 1));
    }
    claims.push_back({{order, order + 1}, rank});
  }
}

void follow_orders(const std::vector<Index>& own, const Communicator& comm, PlanChoices& plan) {
  const std::vector<std::vector<Index>> lists = comm.from_all(own);
  comm.together([&] {
    // With spread fields, the first rank of each order set speaks for it.
    const int sets = plan.spread_sets();
    std::vector<std::vector<Index>> of_sets;
    std::vector<Claim> claims;
    for (int rank = 0; rank < ssize(lists); ++rank) {
      if (sets > 1 && plan.is_idle(rank)) {
        if (lists[rank].empty()) continue;
        throw Error("rank " + std::to_string(rank) + " asks for orders, but is left over from " +
                    std::to_string(sets) + " field sets");
      }
      if (rank % sets > 0) {
        if (lists[rank] == of_sets.back()) continue;
        throw Error("ranks " + std::to_string(rank - rank % sets) + " and " + std::to_string(rank) +
                    " share their orders in a plan with spread fields, but list different ones");
      }
      of_sets.push_back(lists[rank]);
      claim_orders(lists[rank], rank, plan.geometry->orders,
                   plan.geometry->orders < plan.bases().orders() ? "highest" : "truncation",
                   claims);
    }
    require_partition(claims, plan.geometry->orders, "order");
    if (!plan.copies_spectra()) plan.deal_orders(std::move(of_sets));
  });
}

/// The first and the end of each run, with runs that follow each other joined.
std::vector<Index> ends_of(const std::vector<IndexRun>& runs, Index points) {
  std::vector<Index> ends;
  for (const auto [first, count] : runs) {
    if (count == 0) continue;
    if (first < 0 || count < 0 || count > points - first) {
      throw Error("the layout has a run of " + std::to_string(count) + " points from " +
                  std::to_string(first) + ", and the grid has " + std::to_string(points));
    }
    if (ends.empty() || ends.back() != first) ends.insert(ends.end(), {first, first});
    ends.back() += count;
  }
  return ends;
}

/// Each rank's rings, if they all hold whole rings and follow each other.
std::optional<std::vector<Range>> as_rings(const std::vector<std::vector<Index>>& lists,
                                           const Geometry& grid) {
  if (grid.nested_nside > 0) return {};
  std::vector<Range> rings;
  Range next;
  for (const std::vector<Index>& ends : lists) {
    next.begin = next.end;
    if (!ends.empty()) {
      while (grid.ring_offsets[next.end] < ends[1]) ++next.end;
      if (ends != std::vector{grid.ring_offsets[next.begin], grid.ring_offsets[next.end]})
        return {};
    }
    rings.push_back(next);
  }
  return rings;
}

void require_same_lists(const Layout& layout, const Communicator& comm) {
  comm.require_same(std::array<Index, 2>{layout.orders.has_value(), layout.points.has_value()},
                    "which lists the layout has");
}

/// The ranks' points, of which each is held once.
struct HeldPoints {
  HeldPoints(const std::vector<IndexRun>& runs, Index points, const Communicator& comm) {
    std::vector<Index> ends;
    comm.together([&] { ends = ends_of(runs, points); });
    lists = comm.from_all(ends);
    comm.together([&] {
      std::vector<Claim> claims;
      for (Index rank = 0; rank < ssize(lists); ++rank) {
        for (Index k = 0; k < ssize(lists[rank]); k += 2) {
          claims.push_back({{lists[rank][k], lists[rank][k + 1]}, rank});
          if (rank == comm.rank()) own.push_back(claims.back().items);
        }
      }
      require_partition(claims, points, "point");
    });
  }

  std::vector<std::vector<Index>> lists;  ///< of each rank's `ends_of`
  std::vector<Range> own;
};

}  // namespace

std::optional<std::vector<Range>> follow_layout(const Layout& layout, const Communicator& comm,
                                                PlanChoices& choices) {
  require_same_lists(layout, comm);
  if (layout.orders) follow_orders(*layout.orders, comm, choices);
  if (!layout.points) return {};

  HeldPoints held(*layout.points, choices.geometry->points(), comm);
  std::optional<std::vector<Range>> runs = std::move(held.own);
  comm.together([&] {
    auto rings = as_rings(held.lists, *choices.geometry);
    if (!rings || choices.options.field_sets > 1) return;
    choices.distribution.rings = std::move(*rings);
    runs.reset();
  });
  return runs;
}

std::optional<std::vector<Range>> check_layout(const Layout& layout, Index orders, Index points,
                                               const Communicator& comm) {
  require_same_lists(layout, comm);
  if (layout.orders) {
    const std::vector<std::vector<Index>> lists = comm.from_all(*layout.orders);
    comm.together([&] {
      std::vector<Claim> claims;
      for (int rank = 0; rank < ssize(lists); ++rank)
        claim_orders(lists[rank], rank, orders, "truncation", claims);
      require_partition(claims, orders, "order");
    });
  }
  if (!layout.points) return {};
  return HeldPoints(*layout.points, points, comm).own;
}

std::vector<Index> zigzag_orders(Index truncation, int rank, int ranks) {
  if (rank < 0 || rank >= ranks || truncation < 0 || truncation > kMaxTruncation) {
    throw Error("there is no rank " + std::to_string(rank) + " of " + std::to_string(ranks) +
                " at the truncation " + std::to_string(truncation));
  }
  std::vector<Index> orders;
  for (Index order = 0; order <= truncation; ++order) {
    const Index turn = order % (Index{2} * ranks);
    if (std::min(turn, Index{2} * ranks - 1 - turn) == rank) orders.push_back(order);
  }
  return orders;
}

}  // namespace sagitta
