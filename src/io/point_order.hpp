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

/// The way of a file's points through its axes.
struct Scan {
  /// The latitude varies fastest.
  bool by_columns = false;
  /// Every second row, or column, runs backwards.
  bool alternates = false;
};

/// How a file lays out the points of a global grid. Each recogniser throws if there is none.
class PointOrder {
 public:
  /// Numbers that have only one order.
  explicit PointOrder(Space space) : space_(std::move(space)) {}

  static PointOrder full(const Axis& latitudes, const Axis& longitudes, Scan scan,
                         const std::vector<Grid::Latitudes>& kinds = {Grid::Latitudes::gaussian,
                                                                      Grid::Latitudes::with_poles,
                                                                      Grid::Latitudes::centred});

  /// A reduced Gaussian grid, whose rings all have a point at longitude 0. Each starts with its
  /// first point from its longitude in `starts` on, or from 0 if that is empty.
  static PointOrder reduced(const Axis& latitudes, std::vector<Index> ring_points,
                            std::vector<double> starts = {}, bool westwards = false,
                            Scan scan = {});

  /// Either kind, from the position of each point.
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
