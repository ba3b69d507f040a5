#pragma once

#include "io/selection.hpp"

namespace sagitta::io {

/// How a square array holds X(n,m): at [n, m] or at [m, n].
enum class Square { nm, mn };

/// What a caller wants from its files.
struct Request {
  /// Whether it wants values or coefficients, or either if empty. Other fields are refused.
  std::optional<Kind> kind = Kind::values;
  /// The names of the fields to take; all of them if empty.
  std::vector<std::string> names = {};
  /// The grid of a .npy file. Any other file must agree with it.
  std::optional<std::string> grid = {};
  /// Stands in for missing values, which are refused without this or `fills_smoothly`.
  std::optional<double> fill = {};
  bool fills_smoothly = false;
  /// The domain of a file that names none.
  std::optional<Domain> domain = {};
  std::optional<Square> square = {};
  /// Which of the named fields to take.
  Selection selection = {};
  /// Whether fields of the other kind may come beside those of `kind`.
  bool allows_mixture = false;
  /// For `sagitta info`: a field that cannot be read is listed in Input::refusals. Scattered
  /// points and rotated grids can then be read.
  bool list_only = false;
  /// What `grid` stands for, if further options go into that.
  std::optional<Space> space = {};
  /// Whether a file's grid may be regional, or have latitudes of no known kind.
  bool takes_any_rings = false;
  /// Whether values are wanted for an adjoint of synthesis, or coefficients for one of analysis.
  bool for_adjoint = false;

  /// That of `grid`, on the sphere.
  Space named_space() const;
};

}  // namespace sagitta::io
