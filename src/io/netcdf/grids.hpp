#pragma once

#include <set>

#include "io/netcdf/healpix_cells.hpp"
#include "io/points/coordinates.hpp"
#include "io/request.hpp"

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
  /// A domain that the file names takes precedence over the request's.
  NetcdfGrids(const NetcdfFile& file, const Request& request);

  /// False for coordinates, bounds, weights and the like.
  bool is_field(const NetcdfVariable& variable) const;
  /// Whether it only describes a grid: positions, their bounds, weights, or the lengths of rings.
  bool describes_grid(const NetcdfVariable& variable) const {
    return of_grids_.contains(&variable) || healpix_.describes_grid(variable);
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
  std::optional<Index> cells_of(const NetcdfVariable& variable) const;
  std::optional<Coordinates> coordinates_of(const NetcdfVariable& variable) const;
  std::optional<NetcdfLayout> in_plane(const NetcdfVariable& variable) const;
  NetcdfLayout on_grid(const NetcdfVariable& variable, Coordinates coordinates) const;
  std::optional<NetcdfLayout> on_rotated_axes(const NetcdfVariable& variable) const;
  PointOrder order_at(const Angles& latitudes, const Angles& longitudes,
                      const NetcdfVariable* mapping) const;
  NetcdfLayout on_healpix(const NetcdfVariable& variable, Index cells) const;
  NetcdfLayout on_listed_rings(const NetcdfVariable& variable, Coordinates coordinates) const;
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
  bool takes_any_rings_;
  bool lists_only_;
  HealpixCells healpix_;
  /// The variables that may be latitudes or longitudes, the likeliest first.
  Variables latitudes_;
  Variables longitudes_;
  std::set<const NetcdfVariable*> of_grids_;
  /// Recognising a list of points takes long, and many variables share one.
  mutable std::map<
      std::tuple<const NetcdfVariable*, const NetcdfVariable*, const NetcdfVariable*, bool>,
      PointOrder>
      orders_;
  /// By the dimension of cells, the mapping, and the field if it states the grid itself.
  mutable std::map<std::tuple<int, const NetcdfVariable*, const NetcdfVariable*>, PointOrder>
      cells_;
};

/// On a field with a latitude and a longitude for each point: names the lengths of its rings.
inline constexpr const char* kRingPoints = "sagitta_ring_points";

}  // namespace sagitta::io
