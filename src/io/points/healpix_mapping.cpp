#include "io/points/healpix_mapping.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>

#include "io/text.hpp"
#include "support/range.hpp"

namespace sagitta::io {
namespace {

using Words = std::map<std::string, std::string>;

constexpr Index kHighestLevel = 29;

std::string word_at(const Words& attributes, const char* key) {
  const auto found = attributes.find(key);
  return found == attributes.end() ? "" : lowercase(join(words_of(found->second), " "));
}

std::optional<Index> count_at(const Words& attributes, const char* key, Index least, Index most) {
  const std::string text = word_at(attributes, key);
  if (text.empty()) return {};
  double number = NAN;
  const char* const last = text.data() + text.size();
  if (std::from_chars(text.data(), last, number).ptr == last && number == std::round(number) &&
      number >= least && number <= most) {
    return std::llround(number);
  }
  throw Error("HEALPix's " + std::string(key) + " must be a whole number from " +
              std::to_string(least) + " to " + std::to_string(most) + ", not '" + text + "'");
}

Grid healpix_grid(Index nside, bool is_nested) {
  return Grid::parse('H' + std::to_string(nside) + (is_nested ? ":nested" : ""));
}

/// To a tenth of a cell, or to the two decimals that a file may round to.
bool has_cells_at(const Grid& grid, std::span<const double> latitudes,
                  std::span<const double> longitudes) {
  const double tolerance = std::min(0.0101, 18.0 / grid.rings());
  const auto is_at = [&](Index i, Location place) {
    return std::abs(latitudes[i] - place.latitude) <= tolerance &&
           std::abs(std::remainder(longitudes[i] - place.longitude, 360)) <= tolerance;
  };
  // In both orders, which spares most other grids the whole list.
  if (!(std::abs(std::remainder(longitudes[0] - 45, 360)) <= tolerance)) return false;
  const std::vector<Location> places = grid.locations();
  for (Index i = 0; i < ssize(places); ++i) {
    if (!is_at(i, places[i])) return false;
  }
  return true;
}

}  // namespace

bool HealpixMapping::is_named_by(const Words& attributes) {
  const auto says = [&](const char* key) { return word_at(attributes, key) == "healpix"; };
  return says("grid_mapping_name") || says("grid_name") || says("GRIB_gridType") ||
         word_at(attributes, "standard_name") == "healpix_index" ||
         attributes.contains("healpix_nside");
}

std::optional<HealpixMapping> HealpixMapping::of(const Words& attributes) {
  if (!is_named_by(attributes)) return {};
  HealpixMapping mapping;
  for (const char* key : {"healpix_nside", "GRIB_Nside"})
    mapping.add({count_at(attributes, key, 1, Index{1} << kHighestLevel)});
  // On a field, `level` may be a height.
  for (const char* key : {"refinement_level", "healpix_level", "level"}) {
    if (key == std::string("level") && !attributes.contains("grid_name")) continue;
    if (const auto level = count_at(attributes, key, 0, kHighestLevel))
      mapping.add({Index{1} << *level});
  }
  for (const char* key : {"healpix_order", "indexing_scheme", "GRIB_orderingConvention"}) {
    const std::string order = word_at(attributes, key);
    if (order.empty()) continue;
    if (!is_among(order, {"ring", "nest", "nested"}))
      throw Error("HEALPix's " + std::string(key) + " must be ring or nested, not '" + order + "'");
    mapping.add({{}, order != "ring"});
  }
  // Early versions of xdggs.
  if (attributes.contains("grid_name")) {
    mapping.add({count_at(attributes, "nside", 1, Index{1} << kHighestLevel)});
    if (const std::string nest = word_at(attributes, "nest"); !nest.empty()) {
      if (!is_among(nest, {"true", "1", "false", "0"}))
        throw Error("HEALPix's nest must be true or false, not '" + nest + "'");
      mapping.add({{}, is_among(nest, {"true", "1"})});
    }
  }
  return mapping;
}

void HealpixMapping::add(const HealpixMapping& other) {
  if (nside && other.nside && nside != other.nside) {
    throw Error("HEALPix's nside is given both as " + std::to_string(*nside) + " and as " +
                std::to_string(*other.nside));
  }
  if (is_nested && other.is_nested && is_nested != other.is_nested)
    throw Error("HEALPix's order is given both as ring and as nested");
  if (!nside) nside = other.nside;
  if (!is_nested) is_nested = other.is_nested;
}

Grid HealpixMapping::grid(Index cells, std::span<const double> latitudes,
                          std::span<const double> longitudes, const std::string& advice) const {
  const Index side = nside.value_or(healpix_nside(cells));
  if (side == 0 || 12 * side * side != cells) {
    throw Error("its " + counted(cells, "cell") + " are no whole HEALPix grid, which has " +
                (nside ? std::to_string(12 * side * side) + " at nside " + std::to_string(side)
                       : "12 nside^2"));
  }
  if (!latitudes.empty()) {
    const std::optional<Grid> seen =
        is_nested ? healpix_grid(side, *is_nested) : healpix_at(latitudes, longitudes);
    if (seen && (!is_nested || has_cells_at(*seen, latitudes, longitudes))) return *seen;
    throw Error(
        "its latitudes and longitudes are not those of HEALPix's cells" +
        std::string(!is_nested ? "" : (*is_nested ? " in nested order" : " in ring order")));
  }
  // With nside 1 both orders are the same, and only a power of two can be nested.
  if (is_nested || side == 1 || !std::has_single_bit(static_cast<std::uint64_t>(side)))
    return healpix_grid(side, is_nested.value_or(false));
  throw Error("it does not say whether HEALPix's cells are in ring or in nested order" + advice);
}

Index healpix_nside(Index cells) {
  const Index nside = std::llround(std::sqrt(cells / 12.0));
  return 12 * nside * nside == cells ? nside : 0;
}

std::optional<Grid> healpix_at(std::span<const double> latitudes,
                               std::span<const double> longitudes) {
  const Index nside = healpix_nside(ssize(latitudes));
  if (nside == 0 || longitudes.size() != latitudes.size()) return {};
  // Nested order starts next to the equator, and ring order next to the pole.
  const bool is_nested =
      nside > 1 && latitudes[0] < 45 && std::has_single_bit(static_cast<std::uint64_t>(nside));
  Grid grid = healpix_grid(nside, is_nested);
  if (has_cells_at(grid, latitudes, longitudes)) return grid;
  return {};
}

}  // namespace sagitta::io
