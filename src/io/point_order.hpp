#pragma once

#include <span>
#include <vector>

#include "io/contents.hpp"

namespace sagitta::io {

/// The latitudes or longitudes of a file, in degrees and in the file's order.
struct Axis {
  double first = 0;
  double last = 0;
  Index count = 0;
  /// Southwards or westwards.
  bool descending = false;
  /// All of them, if the file lists them.
  std::vector<double> values = {};

  static Axis of_latitudes(std::vector<double> values);
  static Axis of_longitudes(std::vector<double> values);
};

/// How a file's points run through its two axes, as in GRIB's scanning mode.
struct Scan {
  /// The latitude varies fastest.
  bool by_columns = false;
  /// Every second row, or column, runs backwards.
  bool alternates = false;
};

/// Every kind of grid that the library has, for a file that does not name its own.
std::vector<Grid::Latitudes> all_latitude_kinds();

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

  /// A full or reduced grid, from the latitude and longitude of every point.
  static PointOrder listed(const std::vector<double>& latitudes,
                           const std::vector<double>& longitudes);

  const Space& space() const { return space_; }
  /// Doubles that the file holds for one field.
  Index size() const;

  /// Calls read(stored) for a field in the file's order, and leaves it in `out` in the grid's.
  template <class Read>
  void load(std::span<double> out, const Read& read) const {
    if (is_plain()) return read(out);
    std::vector<double> stored(size());
    read(std::span(stored));
    arrange(stored, out);
  }

 private:
  bool is_plain() const;
  void arrange(std::span<const double> stored, std::span<double> out) const;

  Space space_;
  Scan scan_;
  bool northwards_ = false;
  bool westwards_ = false;
  bool repeats_first_column_ = false;
  /// For each stored row, the place on its ring of its first column.
  std::vector<Index> shifts_;
};

/// Throws an Error that gives the range of the coordinates, and says what to do.
[[noreturn]] void refuse_grid(const std::string& kind, std::span<const double> latitudes,
                              std::span<const double> longitudes);

}  // namespace sagitta::io
