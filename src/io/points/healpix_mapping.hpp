#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>

#include "sagitta/grid.hpp"

namespace sagitta::io {

/// What attributes say of a HEALPix grid, in the words of ICON and CDO, of CF 1.13, of xdggs, or of
/// cfgrib. They may be those of a grid mapping, of a coordinate of cells, or of a field.
struct HealpixMapping {
  /// Numbers are given as text. Empty unless they name HEALPix. Throws if they contradict each
  /// other, or give a size or an order that is none of a whole grid.
  static std::optional<HealpixMapping> of(const std::map<std::string, std::string>& attributes);
  static bool is_named_by(const std::map<std::string, std::string>& attributes);

  /// Takes in what another variable says. Throws if they disagree.
  void add(const HealpixMapping& other);

  /// The grid of a field with so many cells. If they come with their latitudes and longitudes, in
  /// degrees, those must agree, and tell an order that is not stated. Throws if the cells are no
  /// whole grid, or if nothing tells their order: `advice` then ends the message.
  Grid grid(Index cells, std::span<const double> latitudes = {},
            std::span<const double> longitudes = {}, const std::string& advice = {}) const;

  std::optional<Index> nside = {};
  std::optional<bool> is_nested = {};
};

/// The nside of the grid with so many cells, or 0 if there is none.
Index healpix_nside(Index cells);

/// The grid, in ring or in nested order, whose points these are, if there is one.
std::optional<Grid> healpix_at(std::span<const double> latitudes,
                               std::span<const double> longitudes);

}  // namespace sagitta::io
