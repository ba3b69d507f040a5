#pragma once

// The arrays that a call can have, and the families of series that carry them between the spectral
// side and the grid. The stages read these two tables, and name no array or family themselves.

#include <algorithm>
#include <array>
#include <cstdlib>
#include <numeric>
#include <span>

#include "sagitta/types.hpp"

namespace sagitta {

/// What a field of a call is. All arrays of one kind hold the same fields.
enum FieldKind : int { kScalarField, kWindField, kFieldKinds };

/// The error for a call that has fields of a kind, but not the arrays for them on the grid.
inline constexpr std::array<const char*, kFieldKinds> kLacksGridArrays{
    "the call has spectral scalars, but no array for them on the grid",
    "the call has a vorticity or a divergence, but lacks u or v"};

/// A row of kArrays.
enum ArrayId : int {
  kNoArray = -1,
  kSpectralScalars,
  kVorticity,
  kDivergence,
  kGridScalars,
  kU,
  kV,
  kScalarsNorth,
  kScalarsEast,
  kUEast,
  kVEast,
  kArrayIds
};

struct ArrayRole {
  enum Content { coefficients, values, derivatives };

  const char* name;  ///< in messages
  FieldKind kind;
  Content content;
};

inline constexpr std::array<ArrayRole, kArrayIds> kArrays{{
    {"spectral", kScalarField, ArrayRole::coefficients},
    {"vorticity", kWindField, ArrayRole::coefficients},
    {"divergence", kWindField, ArrayRole::coefficients},
    {"values", kScalarField, ArrayRole::values},
    {"u", kWindField, ArrayRole::values},
    {"v", kWindField, ArrayRole::values},
    {"scalars_north", kScalarField, ArrayRole::derivatives},
    {"scalars_east", kScalarField, ArrayRole::derivatives},
    {"u_east", kWindField, ArrayRole::derivatives},
    {"v_east", kWindField, ArrayRole::derivatives},
}};

/// The arrays on the grid that one series of a field gives.
struct Component {
  ArrayId plain = kNoArray;
  /// Its eastward derivative, away from the poles.
  ArrayId east = kNoArray;
  /// On a pole, an array whose order m is -+ i m pole_factor times that of `plain`, with the upper
  /// sign in the north.
  ArrayId pole_east = kNoArray;
  double pole_factor = 0;
};

/// Series that are packed alike and have the same bases, so that they can share a panel.
struct Family {
  /// What its spectral arrays hold.
  enum Source {
    coefficients,  ///< of the series themselves
    potentials,    ///< of a vector: its stream function, if it has one, and its velocity potential
    laplacians,    ///< of those two
    spin_parts,    ///< the gradient and the curl part
  };

  int number;  ///< its row of kFamilies
  FieldKind kind;
  Index spin;
  Source source;
  /// One for each series of a field.
  std::array<ArrayId, 2> spectral;
  /// The series of each field, which lie side by side.
  std::span<const Component> components;

  Index series_per_field() const { return std::ssize(components); }
  // With one or two components, neither of these needs a division.
  Index field_of(Index series) const { return series >> (series_per_field() - 1); }
  const Component& component_of(Index series) const {
    return components[series & (series_per_field() - 1)];
  }

  /// The order of the functions in which a series of this order is expanded. A component of a
  /// field of spin s behaves as sin^|m-s| at the poles, so in that basis nothing is divided by
  /// cos(latitude).
  Index basis_of(Index order, Index truncation) const {
    return std::min(std::abs(order - spin), truncation);
  }
};

inline constexpr std::array kScalarComponents{Component{kGridScalars, kScalarsEast}};
// On a pole, a wind's eastward derivative has no limit, and is given as zero.
inline constexpr std::array kWindComponents{Component{kU, kUEast, kUEast, 0},
                                            Component{kV, kVEast, kVEast, 0}};
// There, a scalar's eastward derivative is its northward one a quarter turn away.
inline constexpr std::array kNorthComponents{Component{kScalarsNorth, kNoArray, kScalarsEast, 1}};

/// Every domain has the first. On the way to the spectral side, a family adds to any array that an
/// earlier one has written.
inline constexpr std::array kFamilies{
    Family{.number = 0,
           .kind = kScalarField,
           .spin = 0,
           .source = Family::coefficients,
           .spectral = {kSpectralScalars, kNoArray},
           .components = kScalarComponents},
    Family{.number = 1,
           .kind = kWindField,
           .spin = 1,
           .source = Family::laplacians,
           .spectral = {kVorticity, kDivergence},
           .components = kWindComponents},
    // A northward derivative is the v of the wind that has the scalar as its velocity potential.
    Family{.number = 2,
           .kind = kScalarField,
           .spin = 1,
           .source = Family::potentials,
           .spectral = {kSpectralScalars, kNoArray},
           .components = kNorthComponents}};

/// What takes the winds' place in a plan with a spin.
inline Family spin_family(Index spin) {
  return {.number = 1,
          .kind = kWindField,
          .spin = spin,
          .source = Family::spin_parts,
          .spectral = {kDivergence, kVorticity},
          .components = kWindComponents};
}

/// How many series of each family go through the stages together. In the transposition, a rank's
/// cells on a ring lie family by family, and within a family order by order.
struct SeriesCounts {
  std::array<Index, kFamilies.size()> counts{};

  Index of(const Family& family) const { return counts[family.number]; }
  Index before(const Family& family) const {
    return std::reduce(counts.begin(), counts.begin() + family.number);
  }
  Index total() const { return std::reduce(counts.begin(), counts.end()); }
};

}  // namespace sagitta
