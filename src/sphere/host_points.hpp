#pragma once

#include <utility>

#include "parallel/redistribution.hpp"
#include "sphere/cargo.hpp"

namespace sagitta {

/// A second exchange, for a host whose ranks do not hold whole rings. It keeps a copy of a call's
/// grid arrays on the rings that this rank transforms. All its functions are collective.
template <class Real>
class HostPoints {
 public:
  HostPoints(const Communicator& comm, Range ring_points, std::span<const Range> host_runs,
             int threads)
      : comm_(&comm),
        size_(ring_points.size()),
        moves_(comm, in_turn({&ring_points, 1}), in_turn(host_runs), threads) {}

  /// Arrays on the rings, with as many fields as the host's have.
  ValuesSet<Real> staged(const ValuesSet<const Real>& host) {
    Index fields = 0;
    for (const auto member : kValuesMembers<const Real>) fields += (host.*member).fields();
    if (fields > most_fields_) {
      most_fields_ = 0;
      copy_ = {};
      comm_->together([&] { copy_ = Buffer<Real>(fields * size_); });
      most_fields_ = fields;
    }
    ValuesSet<Real> set;
    Real* next = copy_.data();
    for (std::size_t i = 0; i < kMembers; ++i) {
      const Index count = (host.*kValuesMembers<const Real>[i]).fields();
      set.*kValuesMembers<Real>[i] = {std::exchange(next, next + count * size_), count, size_};
    }
    return set;
  }

  void to_host(const ValuesSet<Real>& host) { move(Way::forward, staged(host), host); }

  ValuesSet<const Real> from_host(const ValuesSet<const Real>& host) {
    const ValuesSet<Real> set = staged(host);
    move(Way::back, host, set);
    return set;
  }

 private:
  using Way = typename Redistribution<Real>::Way;
  static constexpr std::size_t kMembers = kValuesMembers<Real>.size();

  void move(Way way, const ValuesSet<const Real>& from, const ValuesSet<Real>& to) {
    std::array<typename Redistribution<Real>::Arrays, kMembers> arrays;
    for (std::size_t i = 0; i < kMembers; ++i) {
      arrays[i] = {from.*kValuesMembers<const Real>[i], to.*kValuesMembers<Real>[i]};
    }
    moves_.move(way, arrays);
  }

  const Communicator* comm_;
  Index size_;
  Redistribution<Real> moves_;
  Index most_fields_ = 0;
  Buffer<Real> copy_;
};

}  // namespace sagitta
