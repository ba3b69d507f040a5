#pragma once

#include <functional>
#include <initializer_list>
#include <optional>

#include "parallel/communicator.hpp"
#include "sagitta/layout.hpp"
#include "sphere/blueprint.hpp"
#include "sphere/held_orders.hpp"

namespace sagitta {

/// The collective calls of a plan. Those with a twin on the grid, or an adjoint, tell which they
/// are by their numbers.
enum class Call {
  to_values,
  to_spectral,
  to_fourier,
  from_fourier,
  to_complex,
  from_complex,
  scale,
  power,
  change_truncation,
  scatter,
  gather,
};

/// A rank's part of a plan's two spaces, and its link to the other ranks.
class RankPart {
 public:
  /// Collective.
  RankPart(const Grid& grid, Index truncation, MPI_Comm comm, const Options& options,
           const Layout& layout, const Tuning& tuning, Index real_bytes);

  const Communicator& comm() const { return comm_; }
  const Blueprint& blueprint() const { return *blueprint_; }
  Index truncation() const { return blueprint_->truncation; }
  int threads() const { return blueprint_->options.threads; }
  /// Such as "T1279 on O1280".
  std::string title() const;

  std::span<const Index> orders() const { return blueprint_->orders_of(comm_.rank()); }
  const HeldOrders& held() const { return *held_; }
  /// The rings that this rank transforms, and their points.
  Range rings() const { return blueprint_->distribution.rings[comm_.rank()]; }
  Range ring_points() const;
  /// The points in the caller's arrays.
  std::span<const Range> points() const { return points_; }
  /// On all ranks alike: whether those are not the ring points.
  bool has_host_points() const { return has_host_points_; }

  Index spectral_size() const { return held_->spectral_size(); }
  Index fourier_size() const { return held_->size() * (truncation() + 1); }
  Index values_size() const { return values_size_; }

  /// Starts a collective call. Throws on all ranks if `check` throws on one, or if they differ in
  /// the call or its numbers.
  template <class Check>
  void begin(Call call, std::initializer_list<Index> numbers, const Check& check) const {
    std::array<Index, 15> signature{static_cast<Index>(call)};
    std::ranges::copy(numbers, signature.begin() + 1);
    comm_.agree(std::cref(check), signature,
                "the call, its number of fields or its other arguments");
  }

 private:
  Communicator comm_;
  std::optional<Blueprint> blueprint_;
  std::optional<HeldOrders> held_;
  std::vector<Range> points_;
  bool has_host_points_ = false;
  Index values_size_ = 0;
};

}  // namespace sagitta
