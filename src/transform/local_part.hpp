#pragma once

#include <initializer_list>
#include <optional>

#include "mpi/communicator.hpp"
#include "plan/choices.hpp"
#include "plan/held_orders.hpp"
#include "sagitta/layout.hpp"

namespace sagitta {

/// The collective calls of a plan. Those with a twin on the grid, or an adjoint, tell which they
/// are by their numbers.
enum class Call {
  to_grid,
  to_spectral,
  to_fourier,
  from_fourier,
  to_complex,
  from_complex,
  at_points,
  scale,
  power,
  change_truncation,
  scatter,
  gather,
  grid_norms,
  least_squares,
  rotate,
  build,
};

/// A plan's choices, the orders and points that this rank's host holds, and the link to the other
/// ranks. It builds no operator.
class LocalPart {
 public:
  /// Collective. Call it within an agreement of `comm`, once the ranks have compared the arguments
  /// of the geometry.
  LocalPart(std::shared_ptr<const Geometry> geometry, std::shared_ptr<const Communicator> comm,
            const Options& options, const Layout& layout, const Tuning& tuning, Index real_bytes);

  /// Collective. The part of a plan that takes the same host's orders down a tree, as the series in
  /// Fourier's or Chebyshev's functions need. A plan that has a tree keeps it.
  LocalPart with_tree(std::shared_ptr<const Geometry> geometry, int field_sets) const;

  const Communicator& comm() const { return *comm_; }
  const PlanChoices& choices() const { return choices_; }
  const Geometry& geometry() const { return *choices_.geometry; }
  Index truncation() const { return choices_.bases().truncation(); }
  int threads() const { return choices_.options.threads; }

  /// The orders and the points in the host's arrays.
  std::span<const Index> orders() const { return orders_; }
  const HeldOrders& held() const { return *held_; }
  std::span<const Range> points() const { return points_; }
  /// On all ranks alike: whether the points are not the rings that the choices give.
  bool has_host_points() const { return has_host_points_; }

  Index spectral_size() const { return held_->spectral_size(); }
  Index values_size() const { return values_size_; }

  /// Throws if the plan has spread fields, which this cannot take.
  void require_all_fields(const char* what) const {
    if (choices_.spread_sets() > 1)
      throw Error(std::string("a plan with spread fields has no ") + what);
  }

  /// Collective. Throws on all ranks unless those that hold the same fields give the same value.
  void require_same_in_set(Index value, const char* what) const;

  /// Starts a collective call. Throws on all ranks if `check` throws on one, or if they differ in
  /// the call or its numbers.
  template <class Numbers = std::initializer_list<Index>>
  void begin(Call call, const Numbers& numbers, Work check) const {
    std::array<Index, 15> signature{static_cast<Index>(call)};
    std::ranges::copy(numbers, signature.begin() + 1);
    comm_->agree(check, signature, "the call, its number of fields or its other arguments");
  }

 private:
  std::shared_ptr<const Communicator> comm_;
  PlanChoices choices_;
  std::vector<Index> orders_;
  std::optional<HeldOrders> held_;
  std::vector<Range> points_;
  bool has_host_points_ = false;
  Index values_size_ = 0;
};

}  // namespace sagitta
