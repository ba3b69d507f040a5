#pragma once

#include <initializer_list>
#include <optional>

#include "mpi/communicator.hpp"
#include "sagitta/layout.hpp"
#include "plan/choices.hpp"
#include "plan/held_orders.hpp"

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
class LocalPart {
 public:
  /// Call it within an agreement of `comm`.
  LocalPart(const Grid& grid, Index truncation, std::shared_ptr<const Communicator> comm,
           const Options& options, const Layout& layout, const Tuning& tuning, Index real_bytes);

  const Communicator& comm() const { return *comm_; }
  const PlanChoices& blueprint() const { return blueprint_; }
  Index truncation() const { return blueprint_.truncation; }
  int threads() const { return blueprint_.options.threads; }

  /// The orders and the points in the caller's arrays.
  std::span<const Index> orders() const { return orders_; }
  const HeldOrders& held() const { return *held_; }
  std::span<const Range> points() const { return points_; }
  /// On all ranks alike: whether the points are not those that the blueprint gives.
  bool has_host_points() const { return has_host_points_; }
  Range points_of(Range rings) const;

  Index spectral_size() const { return held_->spectral_size(); }
  Index fourier_size() const { return held_->size() * (truncation() + 1); }
  Index values_size() const { return values_size_; }

  /// Starts a collective call. Throws on all ranks if `check` throws on one, or if they differ in
  /// the call or its numbers.
  template <class Check>
  void begin(Call call, std::initializer_list<Index> numbers, const Check& check) const {
    std::array<Index, 15> signature{static_cast<Index>(call)};
    std::ranges::copy(numbers, signature.begin() + 1);
    comm_->agree(check, signature, "the call, its number of fields or its other arguments");
  }

 private:
  std::shared_ptr<const Communicator> comm_;
  PlanChoices blueprint_;
  std::vector<Index> orders_;
  std::optional<HeldOrders> held_;
  std::vector<Range> points_;
  bool has_host_points_ = false;
  Index values_size_ = 0;
};

}  // namespace sagitta
