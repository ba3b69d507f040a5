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

/// How a file lays out the points of a global grid.
class Storage {
 public:
  /// Coefficients, which have only one order.
  explicit Storage(Space space) : space_(std::move(space)) {}

  /// Recognises a full grid whose latitudes are of one of the given kinds, or throws.
  /// `by_columns` says that the latitude varies fastest.
  static Storage full(const Axis& latitudes, const Axis& longitudes, bool by_columns,
                      const std::vector<Grid::Latitudes>& kinds);
  /// Recognises a reduced Gaussian grid whose rings run eastwards from longitude 0, or throws.
  static Storage reduced(const Axis& latitudes, std::vector<Index> ring_points);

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
  bool northwards_ = false;
  bool westwards_ = false;
  bool by_columns_ = false;
  bool repeats_first_column_ = false;
  /// The place on its ring of the first stored column.
  Index shift_ = 0;
};

}  // namespace sagitta::io
