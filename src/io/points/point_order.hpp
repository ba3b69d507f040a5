#pragma once

#include <span>
#include <vector>

#include "io/labels/label.hpp"
#include "io/points/axes.hpp"

namespace sagitta::io {

/// How a file's points run through its two axes, as in GRIB's scanning mode.
struct Scan {
  /// The latitude varies fastest.
  bool by_columns = false;
  /// Every second row, or column, runs backwards.
  bool alternates = false;

  bool operator==(const Scan&) const = default;
};

/// The order in which a file stores a field's points, and the permutation from it to the grid's
/// order: north to south, and eastwards from longitude 0. `full`, `reduced` and `listed` recognise
/// the grid from the file's coordinates, and throw unless it is a global one.
class PointOrder {
 public:
  /// For coefficients and plane domains, which files store in the library's order.
  explicit PointOrder(Space space) : space_(std::move(space)) {}

  static PointOrder full(const Axis& latitudes, const Axis& longitudes, Scan scan,
                         const std::vector<Grid::Latitudes>& kinds = all_latitude_kinds());

  /// A reduced Gaussian grid, whose rings all have a point at longitude 0. Each stored row begins
  /// at the first point at or beyond its longitude in `starts`, or at 0 if `starts` is empty.
  static PointOrder reduced(const Axis& latitudes, std::vector<Index> ring_points,
                            std::vector<double> starts = {}, bool westwards = false,
                            Scan scan = {});

  /// Rings at any latitudes, on each of which the longitudes have equal steps. They need not cover
  /// the sphere.
  static PointOrder given(const Axis& latitudes, const Axis& longitudes, Scan scan);

  /// `numbers` says which point of the space each stored number belongs to. Throws unless it has
  /// each once.
  static PointOrder numbered(Space space, std::span<const double> numbers);

  /// A full, reduced or HEALPix grid, from the latitude and longitude of every point.
  static PointOrder listed(const std::vector<double>& latitudes,
                           const std::vector<double>& longitudes);

  /// Rings of these lengths that go round, from the latitude and longitude of every point.
  static PointOrder listed_rings(const std::vector<double>& latitudes,
                                 const std::vector<double>& longitudes,
                                 const std::vector<double>& lengths);

  const Space& space() const { return space_; }
  /// Doubles that the file holds for one field.
  Index size() const;

  const Scan& scan() const { return scan_; }
  bool northwards() const { return northwards_; }
  bool westwards() const { return westwards_; }
  /// Whether it is the grid's order.
  bool is_plain() const;
  /// Of a full grid: its rows and its columns, in the file's order.
  std::vector<double> latitudes() const;
  std::vector<double> longitudes() const;
  /// The same rows and columns, stored row by row.
  PointOrder by_rows() const;
  /// The same, on a rotated grid.
  PointOrder with_pole(Location pole) const;

  /// Calls read(stored) for a field in the file's order, and leaves it in `out` in the grid's.
  template <class Read>
  void load(std::span<double> out, const Read& read) const {
    if (is_plain()) return read(out);
    std::vector<double> stored(size());
    read(std::span(stored));
    arrange(stored, out);
  }
  /// The reverse: a field in the file's order.
  std::vector<double> stored(std::span<const double> values) const;

  bool operator==(const PointOrder&) const = default;

 private:
  void arrange(std::span<const double> stored, std::span<double> out) const;
  /// Calls visit(i, j) for each number i of the file, and its point j. Repeated columns come first.
  template <class Visit>
  void for_each_point(const Visit& visit) const;

  Space space_;
  Scan scan_;
  bool northwards_ = false;
  bool westwards_ = false;
  bool repeats_first_column_ = false;
  /// For each stored row, the place on its ring of its first column.
  std::vector<Index> shifts_;
  /// Or else, for each stored number, its point.
  std::vector<Index> numbers_;
};

/// How a file lays out the points of its fields. Results on the same grid are laid out alike.
struct Frame {
  PointOrder order;
  /// In NetCDF: the dimensions that a field fills, the variables on them, and the field's
  /// attributes that are about the grid, such as `coordinates`.
  std::vector<Extent> dimensions = {};
  std::vector<Array> arrays = {};
  Attributes attributes = {};
};

}  // namespace sagitta::io
