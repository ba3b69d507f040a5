#pragma once

#include "io/netcdf/file.hpp"
#include "io/point_order.hpp"

namespace sagitta::io {

/// How a variable holds its fields.
struct NetcdfLayout {
  /// The positions, among the variable's dimensions, of those that one field fills.
  std::vector<Index> horizontal;
  PointOrder order;
};

/// Recognises the fields of a file, which must outlive it.
class NetcdfGrids {
 public:
  /// `domain` is that of --domain. A domain that the file names takes precedence.
  NetcdfGrids(const NetcdfFile& file, std::optional<Domain> domain);

  /// False for coordinates, bounds, weights and the like.
  bool is_field(int variable) const;
  /// Throws unless its grid or truncation can be transformed.
  NetcdfLayout layout_of(int variable) const;
  /// On a plane domain: x of all points, and then y. Otherwise empty.
  std::vector<double> positions() const;

 private:
  /// The variables with a field's latitudes and longitudes.
  struct Coordinates {
    int latitude;
    int longitude;
  };

  std::string cdo_type(int variable) const;
  std::optional<Coordinates> coordinates_of(int variable) const;
  std::optional<NetcdfLayout> in_plane(int variable) const;
  NetcdfLayout coefficients(int variable, const std::optional<Domain>& domain) const;
  NetcdfLayout cdo_reduced(int variable) const;
  std::vector<double> degrees(int variable) const;
  bool is_rotated(int variable, int latitude) const;

  const NetcdfFile& file_;
  std::optional<Domain> domain_;
  /// The variables that may be latitudes or longitudes, the likeliest first.
  std::vector<int> latitudes_;
  std::vector<int> longitudes_;
  std::vector<int> auxiliaries_;
};

}  // namespace sagitta::io
