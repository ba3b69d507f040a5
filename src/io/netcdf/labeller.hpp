#pragma once

#include "io/netcdf/grids.hpp"

namespace sagitta::io {

/// The attributes that name variables which belong to their owner.
inline constexpr std::array kReferences{"bounds",
                                        "climatology",
                                        "formula_terms",
                                        "grid_mapping",
                                        "ancillary_variables",
                                        "CDI_grid_latitudes",
                                        "CDI_grid_reduced_points",
                                        kRingPoints,
                                        "coordinates"};

/// The labels of one variable's fields.
class VariableLabels {
 public:
  /// A variable's entries, and the steps through them along each of the outer dimensions.
  struct Entries {
    std::shared_ptr<const std::vector<Coordinate>> all;
    std::vector<Index> strides;
  };

  VariableLabels(Label common, std::vector<Entries> entries)
      : common_(std::move(common)), entries_(std::move(entries)) {}

  /// `place` has an index for each outer dimension.
  Label at(const std::vector<Index>& place) const;

 private:
  Label common_;
  std::vector<Entries> entries_;
};

/// Says in labels what a NetCDF file says of its fields. Its arguments must outlive it.
class NetcdfLabeller {
 public:
  /// With `takes_all`, the variables that no field refers to are carried too.
  NetcdfLabeller(const NetcdfFile& file, const NetcdfGrids& grids, bool takes_all);

  VariableLabels describe(const NetcdfVariable& variable, const NetcdfLayout& layout);

 private:
  bool is_on_grid(const NetcdfVariable& variable) const;
  bool is_axis(const NetcdfVariable& variable) const;
  void list_others();
  VariableLabels::Entries axis_entries(int dimension, const std::vector<int>& outer);
  std::optional<VariableLabels::Entries> entries_of(const NetcdfVariable& variable, Link link,
                                                    const std::vector<int>& outer);
  std::shared_ptr<const Frame> frame_of(const NetcdfVariable& variable, const NetcdfLayout& layout,
                                        Attributes attributes);

  const NetcdfFile& file_;
  const NetcdfGrids& grids_;
  std::set<const NetcdfVariable*> fields_;
  /// The dimensions of grids, and all those of fields.
  std::set<int> horizontal_;
  std::set<int> of_fields_;
  std::shared_ptr<Source> source_ = std::make_shared<Source>();
  /// The place in the source of each variable that is among its arrays.
  std::map<const NetcdfVariable*, std::size_t> arrays_;
  std::map<Quantity, std::shared_ptr<const std::vector<Coordinate>>> entries_;
  std::vector<std::shared_ptr<const Frame>> frames_;
};

/// The global comment in our files of coefficients.
inline constexpr const char* kCoefficientsComment =
    "Spherical harmonic coefficients X(n,m) as in GRIB: real and imaginary parts at "
    "m(2T+1-m)/2+n, harmonics of mean square 1, no Condon-Shortley phase";

}  // namespace sagitta::io
