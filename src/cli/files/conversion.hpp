#pragma once

#include "cli/arguments.hpp"
#include "io/space.hpp"

namespace sagitta::cli {

/// What one or two fields of the input are taken for. Weighted coefficients are those of u or v
/// times cos(latitude).
enum class Role {
  copy,  ///< values that go through as they are
  scalar,
  weighted_component,
  vorticity,
  divergence,
  // These are pairs.
  wind,
  weighted_wind,
  vorticity_and_divergence,
  spin,  ///< E and B, or Q and U
};

/// What the command does to fields of one space and role: it takes them to coefficients up to
/// `truncation`, and those to the space `to`. Plain data, without plans.
struct Conversion {
  /// `reach` is the highest degree that the fields hold, and `target` the grid that the user asks
  /// for, if any. Throws if the command cannot take such fields.
  static Conversion of(const Arguments& arguments, const io::Space& from, Index reach,
                       const std::optional<io::Space>& target);

  Index inputs() const { return role >= Role::wind ? 2 : 1; }
  Index results() const { return derives.empty() ? inputs() : ssize(derives); }
  /// Whether a result that it derives is a vector's component.
  bool derives_component(Index result) const;
  /// The doubles in a whole input, and in a whole result.
  Index from_size() const { return role == Role::copy ? from.stored_size() : from.size(); }
  Index to_size() const { return role == Role::copy ? to.stored_size() : to.size(); }
  /// The memory for one scalar or pair: its inputs, its results, and what lies between.
  double bytes(bool iterates) const;

  bool operator==(const Conversion&) const = default;

  io::Space from;
  Index truncation = 0;
  io::Space to;
  Role role = Role::scalar;
  double radius = 0;
  Index spin = 0;
  /// If this is empty, each input gives itself, but u and v as coefficients give vo and d.
  std::vector<Diagnostic> derives = {};
};

/// The grid that synthesis goes to by default.
io::Space default_grid(Index truncation);

bool draws_map(const Arguments& arguments);

}  // namespace sagitta::cli
