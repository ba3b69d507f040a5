#include "sphere/points/point_routes.hpp"

#include <numeric>

#include "plan/distribution.hpp"
#include "support/checks.hpp"

namespace sagitta {
namespace {

/// The time of a scattered point, in that of a point of the fine grid.
constexpr double kScatteredPointTime = 8;

void check_location(Location point, Index number, const Communicator& comm) {
  const bool has_latitude = std::islessequal(std::abs(point.latitude), 90.0);  // without a trap
  if (has_latitude && std::isfinite(point.longitude)) return;
  const std::string name = "point " + std::to_string(number) +
                           (comm.size() > 1 ? " of rank " + std::to_string(comm.rank()) : "");
  if (has_latitude) {
    throw Error("the longitude of " + name + " must be finite, not " + in_full(point.longitude));
  }
  throw Error("the latitude of " + name + " must be from -90 to 90 degrees, not " +
              in_full(point.latitude));
}

}  // namespace

template <class Real>
PointRoutes<Real>::PointRoutes(const FineGrid& fine, std::span<const Location> points,
                               const Communicator& comm)
    : comm_(&comm), messages_(comm), outgoing_(comm.size()), incoming_(comm.size()) {
  std::vector<Index> counts(fine.bands());
  for (Index i = 0; i < ssize(points); ++i) {
    check_location(points[i], i, comm);
    ++counts[fine.band_of(points[i])];
  }
  const std::vector<Range> dealt = deal_bands(fine, counts);
  bands_ = dealt[comm.rank()];
  std::vector<int> servers(fine.bands());
  std::vector<Index> asked(comm.size());
  for (int rank = 0; rank < comm.size(); ++rank) {
    for (const Index band : indices(dealt[rank])) asked[servers[band] = rank] += counts[band];
  }
  count_slots(std::move(asked));

  Buffer<Location> in_slots;
  comm.together([&] {
    in_slots = Buffer<Location>(slots_);
    host_slots_.reserve(points.size());
    std::vector<Range> vacant = asked_;
    for (const Location point : points) {
      in_slots[host_slots_.emplace_back(vacant[servers[fine.band_of(point)]].begin++)] = point;
    }
  });
  exchange(in_slots.data(), sizeof(Location), asked_, served_);
  sort_stencils(fine, in_slots.data());
}

template <class Real>
std::vector<Range> PointRoutes<Real>::deal_bands(const FineGrid& fine, std::vector<Index> counts) {
  comm_->reduce(counts, MPI_SUM);
  all_points_ = std::reduce(counts.begin(), counts.end());
  std::vector<double> times(counts.size());
  for (Index band = 0; band < fine.bands(); ++band) {
    times[band] = fine.rings_of({band, band + 1}).size() * fine.columns() +
                  kScatteredPointTime * counts[band];
  }
  return split_by_cost(times, comm_->size());
}

template <class Real>
void PointRoutes<Real>::count_slots(std::vector<Index> asked) {
  const Index ranks = comm_->size();
  comm_->together([&] {
    asked.resize(2 * ranks);
    for (Index rank = 0; rank < ranks; ++rank) {
      asked_.push_back({rank, rank + 1});
      served_.push_back({ranks + rank, ranks + rank + 1});
    }
  });
  exchange(asked.data(), sizeof(Index), asked_, served_);
  for (Index i = 0; i < 2 * ranks; ++i) {
    Range& slots = i < ranks ? asked_[i] : served_[i - ranks];
    slots = {slots_, slots_ + asked[i]};
    slots_ = slots.end;
  }
  served_[comm_->rank()] = asked_[comm_->rank()];
}

// A counting sort keeps the order of the ranks, and of each one's list.
template <class Real>
void PointRoutes<Real>::sort_stencils(const FineGrid& fine, const Location* in_slots) {
  const Index patches = fine.patches_in_band();
  const auto for_each_point = [&](const auto& visit) {
    for (const Range some : served_) {
      for (Index slot = some.begin; slot < some.end; ++slot) {
        const Location point = in_slots[slot];
        visit(slot, (fine.band_of(point) - bands_.begin) * patches + fine.patch_of(point));
      }
    }
  };
  std::vector<Index> starts(bands_.size() * patches + 1);
  for_each_point([&](Index, Index patch) { ++starts[patch + 1]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (Index patch = 0; patch < ssize(starts); patch += patches / fine.tiles_in_band()) {
    tile_starts_.push_back(starts[patch]);
  }
  stencils_ = Buffer<Stencil<Real>>(starts.back());
  for_each_point([&](Index slot, Index patch) {
    stencils_[starts[patch]++] = fine.stencil_of<Real>(in_slots[slot], slot);
  });
}

template <class Real>
void PointRoutes<Real>::exchange(void* items, Index item_bytes, std::span<const Range> from,
                                 std::span<const Range> to) {
  for (int rank = 0; rank < comm_->size(); ++rank) {
    outgoing_[rank] = {from[rank].begin * item_bytes, from[rank].end * item_bytes};
    incoming_[rank] = {to[rank].begin * item_bytes, to[rank].end * item_bytes};
  }
  auto* const memory = static_cast<std::byte*>(items);
  messages_.exchange(memory, outgoing_, memory, incoming_);
}

template class PointRoutes<double>;
template class PointRoutes<float>;

}  // namespace sagitta
