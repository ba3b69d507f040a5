#pragma once

#include "io/netcdf/file.hpp"
#include "io/points/healpix_mapping.hpp"
#include "io/points/point_order.hpp"

namespace sagitta::io {

/// Finds the fields of a file that its attributes, or the caller, put on HEALPix.
class HealpixCells {
 public:
  /// `named` is the HEALPix grid that the caller names, if any. The file must outlive it.
  HealpixCells(const NetcdfFile& file, std::optional<Grid> named);

  /// Whether it is a grid mapping, or lists the cells' indices.
  bool describes_grid(const NetcdfVariable& variable) const;
  /// The file's mapping, for a field that names none and is on its cells. Otherwise null.
  const NetcdfVariable* lone_mapping(const NetcdfVariable& variable) const;

  // `mapping` is the variable's own, or null.

  /// The position of the cells among its dimensions. Empty if it is not on HEALPix.
  std::optional<Index> cells_of(const NetcdfVariable& variable,
                                const NetcdfVariable* mapping) const;
  /// The angles are those that the file gives for each cell, if any. Throws unless the cells are a
  /// whole grid in a known order.
  PointOrder order_of(const NetcdfVariable& variable, const NetcdfVariable* mapping,
                      std::vector<double> latitudes, std::vector<double> longitudes) const;

 private:
  bool may_be_cells(int dimension) const;
  const NetcdfVariable* indices_along(int dimension) const;

  const NetcdfFile& file_;
  std::optional<Grid> named_;
  /// Whether some dimension has the name and the length of a grid's cells.
  bool has_cells_ = false;
  std::vector<const NetcdfVariable*> mappings_;
  std::vector<const NetcdfVariable*> indices_;
};

/// Whether its attributes name HEALPix.
bool names_healpix(const Quantity& quantity);
/// Whether they do, and all that they say of it is true of the space.
bool is_mapping_of(const Quantity& quantity, const Space& space);

}  // namespace sagitta::io
