#pragma once

#include <set>

#include "io/netcdf/file.hpp"
#include "io/points/coordinates.hpp"

namespace sagitta::io {

/// How a variable holds its fields.
struct NetcdfLayout {
  /// The positions, among the variable's dimensions, of those that one field fills, ascending.
  std::vector<Index> horizontal;
  PointOrder order;
  /// A sentence, if the file leaves room for another reading.
  std::string doubt = {};
};

/// Recognises the fields of a file, which must outlive it.
class NetcdfGrids {
 public:
  /// `domain` is that of --domain. A domain that the file names takes precedence.
  NetcdfGrids(const NetcdfFile& file, std::optional<Domain> domain);

  /// False for coordinates, bounds, weights and the like.
  bool is_field(const NetcdfVariable& variable) const;
  /// Whether it only describes a grid: positions, their bounds, weights, or the lengths of rings.
  bool describes_grid(const NetcdfVariable& variable) const {
    return of_grids_.contains(&variable);
  }
  /// Those of the field's latitudes and longitudes, or of its points, even if they are refused.
  std::vector<int> dimensions_of_grid(const NetcdfVariable& variable) const;
  /// Throws unless its grid or truncation can be transformed.
  NetcdfLayout layout_of(const NetcdfVariable& variable) const;
  /// The variable that its attribute grid_mapping gives for its latitudes, or null.
  const NetcdfVariable* mapping_of(const NetcdfVariable& variable) const;
  /// On a plane domain: x of all points, and then y. Otherwise empty.
  std::vector<double> positions() const;

 private:
  using Variables = std::vector<const NetcdfVariable*>;

  struct Coordinates {
    const NetcdfVariable* latitude;
    const NetcdfVariable* longitude;
  };

  void find_descriptions();
  Variables likeliest_first(Variables candidates, const NetcdfVariable& variable) const;
  std::optional<Coordinates> coordinates_of(const NetcdfVariable& variable) const;
  std::optional<NetcdfLayout> in_plane(const NetcdfVariable& variable) const;
  NetcdfLayout on_grid(const NetcdfVariable& variable, Coordinates coordinates) const;
  NetcdfLayout coefficients(const NetcdfVariable& variable,
                            const std::optional<Domain>& domain) const;
  NetcdfLayout flat_coefficients(const NetcdfVariable& variable) const;
  NetcdfLayout cdo_reduced(const NetcdfVariable& variable) const;
  Angles angles(const NetcdfVariable& coordinate, const std::vector<Index>& along) const;
  Index length(const NetcdfVariable& variable, Index k) const {
    return file_.dimension(variable.dimensions[k]).length;
  }

  const NetcdfFile& file_;
  std::optional<Domain> domain_;
  /// The variables that may be latitudes or longitudes, the likeliest first.
  Variables latitudes_;
  Variables longitudes_;
  std::set<const NetcdfVariable*> of_grids_;
  /// Recognising a list of points takes long, and many variables share one.
  mutable std::map<
      std::tuple<const NetcdfVariable*, const NetcdfVariable*, const NetcdfVariable*, bool>,
      PointOrder>
      orders_;
};

}  // namespace sagitta::io
