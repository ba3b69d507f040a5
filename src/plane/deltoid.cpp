// The deltoid's transform is a two-dimensional FFT on its lattice. The passes copy each coefficient
// for the columns that have its waves, take the FFTs down the columns, and take those along the
// rows. The ranks share the coefficients, the columns and the rows.

#include <complex>
#include <numbers>

#include "fft/series_dft.hpp"
#include "plane/deltoid_copies.hpp"
#include "plane/pass.hpp"
#include "plane/pass_choices.hpp"
#include "support/threads.hpp"

namespace sagitta::plane {
namespace deltoid {
namespace {

using Complex = std::complex<double>;

/// FFTs in a thread's task.
constexpr Index kTaskSeries = 16;

double* field_in(ValuesView<double> array, Index field) {
  return array.data() + field * array.size();
}

void set_to_zero(ValuesView<double> array, int threads) {
  const Range all{0, array.fields() * array.size()};
  parallel_for(threads, threads, [&](Index task, int) {
    const Range own = part_of(all, task, threads);
    std::fill_n(array.data() + own.begin, own.size(), 0.0);
  });
}

/// Calls task(field, some consecutive series).
template <class Task>
void for_each_few(Index fields, Range series, int threads, const Task& task) {
  const Index tasks = ceil_div(series.size(), kTaskSeries);
  parallel_for(fields * tasks, threads, [&](Index i, int) {
    const Index first = series.begin + i % tasks * kTaskSeries;
    task(i / tasks, overlap({first, first + kTaskSeries}, series));
  });
}

/// From the coefficients to their copies.
class CopyPass final : public Pass {
 public:
  CopyPass(const Slabs& slabs, int threads)
      : slabs_(slabs), threads_(threads), copies_(slabs, true) {
    first_ = {{slabs.coefficients(slabs.rank), 0}};
    second_ = copies_.holdings();
  }

  void run(const Call& call, StageClock& /*clock*/) override {
    const bool forward = call.way == Way::forward;
    if (!forward) set_to_zero(call.out, threads_);
    copies_.for_each_run(
        call.in.fields(), threads_, [&](Index field, Index l, const WaveCopies::Run& run) {
          const Index first =
              slabs_.lattice.coefficients_of(l).begin + run.k.begin - first_.front().items.begin;
          double* const own = field_in(forward ? call.in : call.out, field) + first;
          double* const copies = field_in(forward ? call.out : call.in, field) + run.place;
          if (forward) {
            std::copy_n(own, run.k.size(), copies);
          } else {
            std::transform(own, own + run.k.size(), copies, own, std::plus());
          }
        });
  }

  Index bytes() const override { return copies_.bytes(); }

 private:
  Slabs slabs_;
  int threads_;
  WaveCopies copies_;
};

/// From the copies to the waves in this rank's columns, and down those. The values are real, so
/// they are also the DFT of the waves' conjugates. The result has the shape (n, columns, 2), and
/// its items are numbered rank after rank.
class ColumnPass final : public Pass {
 public:
  ColumnPass(const Slabs& slabs, int threads)
      : lattice_(slabs.lattice),
        columns_(slabs.columns(slabs.rank)),
        threads_(threads),
        copies_(slabs, false),
        dft_(lattice_.n) {
    first_ = copies_.holdings();
    second_ = {{{2 * lattice_.n * columns_.begin, 2 * lattice_.n * columns_.end}, 0}};
  }

  void run(const Call& call, StageClock& /*clock*/) override {
    if (call.way == Way::forward) {
      set_to_zero(call.out, threads_);
      for_each_copy(call.in, call.out, [](double copy, const Waves& waves) {
        *waves.first += waves.amplitude / 2 * copy;
        *waves.second += waves.mirror * waves.amplitude / 2 * copy;
      });
      transform(call.out, 1);
    } else {
      transform(call.in, -1);
      for_each_copy(call.out, call.in, [](double& copy, const Waves& waves) {
        copy = waves.share * waves.amplitude * (*waves.first + waves.mirror * *waves.second);
      });
    }
  }

  Index bytes() const override { return copies_.bytes(); }

 private:
  /// A pair's real parts, or its imaginary ones. No other coefficient has a share in these.
  struct Waves {
    double* first;
    double* second;
    double amplitude;  ///< of the first, as the function is the real part of its six waves
    double mirror;     ///< the second's over that
    double share;      ///< a half if the half spectrum has the conjugate pair too
  };

  Waves waves_of(double* plane, int pair, Index k, Index l) const {
    const Index n = lattice_.n;
    const bool alternates = lattice_.shift == 1;
    const bool imaginary = (k < l) != alternates;
    const double square = alternates ? 1 : std::array{6, 3, 1}[(k == 0) + (l == 0)] / 36.0;
    const bool negative = imaginary && (pair < 3) == alternates;
    const auto [p, q] = lattice_.wave(pair, k, l);
    const Index column = p + 2 * q + (p + 2 * q < 0 ? 3 * n : 0);
    const auto at = [&](Index second) {
      const Index row = (second > 0 ? n : 0) - second;
      return plane + 2 * (row * columns_.size() + column - columns_.begin) + (imaginary ? 1 : 0);
    };
    return {at(q), at(p + q), (negative ? -1 : 1) * std::sqrt((k == l ? 1 : 2) * square),
            alternates ? -1.0 : 1.0, column == 0 || 2 * column == 3 * n ? 0.5 : 1};
  }

  template <class Visit>
  void for_each_copy(ValuesView<double> copies, ValuesView<double> planes,
                     const Visit& visit) const {
    copies_.for_each_run(copies.fields(), threads_,
                         [&](Index field, Index l, const WaveCopies::Run& run) {
                           double* copy = field_in(copies, field) + run.place;
                           for (Index k = run.k.begin; k < run.k.end; ++k)
                             visit(*copy++, waves_of(field_in(planes, field), run.pair, k, l));
                         });
  }

  /// The results' imaginary parts are multiplied by `sign`.
  void transform(ValuesView<double> planes, double sign) const {
    for_each_few(planes.fields(), {0, columns_.size()}, threads_, [&](Index field, Range some) {
      Complex* const plane = reinterpret_cast<Complex*>(field_in(planes, field)) + some.begin;
      dft_.apply(
          some.size(), lattice_.n,
          [&](Index column, Index row) { return plane[row * columns_.size() + column]; },
          [&](Index column, Index row, Complex z) {
            plane[row * columns_.size() + column] = {z.real(), sign * z.imag()};
          });
    });
  }

  const Lattice& lattice_;
  Range columns_;
  int threads_;
  WaveCopies copies_;
  SeriesDft dft_;
};

/// Along this rank's rows, to the nodes on them. Row i has the node (i, j) in the column j + 2i,
/// and row 0 also has (n, 0).
class RowPass final : public Pass {
 public:
  RowPass(const Slabs& slabs, int threads)
      : lattice_(slabs.lattice),
        rows_(slabs.rows(slabs.rank)),
        nodes_{lattice_.nodes_before(rows_.begin), lattice_.nodes_before(rows_.end)},
        threads_(threads),
        dft_(3 * lattice_.n) {
    const Index n = lattice_.n;
    std::vector<Range> blocks;
    for (Index peer = 0; peer < slabs.ranks; ++peer) {
      const Range columns = slabs.columns(peer);
      blocks.push_back({2 * (n * columns.begin + rows_.begin * columns.size()),
                        2 * (n * columns.begin + rows_.end * columns.size())});
      for (Index i = 0; i < columns.size(); ++i)
        columns_.push_back({rows_.size() * columns.begin + i, columns.size()});
    }
    first_ = in_turn(blocks);
    second_ = {{nodes_, 0}};
    if (rows_.contains(0)) {
      second_.push_back({{lattice_.nodes_before(n), lattice_.nodes_before(n + 1)}, nodes_.size()});
    }
  }

  void run(const Call& call, StageClock& /*clock*/) override {
    for_each_few(call.in.fields(), rows_, threads_, [&](Index field, Range rows) {
      double* const in = field_in(call.in, field);
      double* const out = field_in(call.out, field);
      if (call.way == Way::forward) {
        to_values(call.map, rows, reinterpret_cast<Complex*>(in), out);
      } else {
        from_values(call.map, rows, in, reinterpret_cast<Complex*>(out));
      }
    });
  }

  Index bytes() const override { return ssize(columns_) * Index{sizeof(Column)}; }

 private:
  struct Column {
    Index first;
    Index stride;
  };

  Index place_of(Index row, Index column) const {
    return columns_[column].first + (row - rows_.begin) * columns_[column].stride;
  }

  /// If a node lies there, calls visit(its place, its factor).
  template <class Visit>
  void at_node(Map map, Index row, Index column, const Visit& visit) const {
    const Index n = lattice_.n;
    const Index shift = lattice_.shift;
    const Index i = row == 0 && column == 2 * n ? n : row;
    const Index j = column - 2 * i;
    if (i < shift || j < shift || i + j > n - shift) return;
    visit(i == n ? nodes_.size() : lattice_.nodes_before(i) + j - shift - nodes_.begin,
          (map == Map::synthesis ? 1 : lattice_.weight(i, j)) / lattice_.denominator(i, j));
  }

  // No node lies beyond the column 2n.
  void to_values(Map map, Range rows, const Complex* halves, double* values) const {
    const Index length = 3 * lattice_.n;
    dft_.apply(
        rows.size(), 2 * lattice_.n + 1,
        [&](Index r, Index column) {
          return column < lattice_.width ? halves[place_of(rows.begin + r, column)]
                                         : conj(halves[place_of(rows.begin + r, length - column)]);
        },
        [&](Index r, Index column, Complex z) {
          at_node(map, rows.begin + r, column,
                  [&](Index place, double factor) { values[place] = z.real() * factor; });
        });
  }

  void from_values(Map map, Range rows, const double* values, Complex* halves) const {
    dft_.apply(
        rows.size(), lattice_.width,
        [&](Index r, Index column) {
          double value = 0;
          at_node(map, rows.begin + r, column,
                  [&](Index place, double factor) { value = values[place] * factor; });
          return value;
        },
        [&](Index r, Index column, Complex z) { halves[place_of(rows.begin + r, column)] = z; });
  }

  const Lattice& lattice_;
  Range rows_;
  Range nodes_;
  int threads_;
  std::vector<Column> columns_;  // among the blocks that the ranks have sent
  SeriesDft dft_;
};

class Deltoid final : public PassDomain {
 public:
  explicit Deltoid(const Problem& problem) : lattice_(problem) {}

  Passes make_passes(const Communicator& set, int threads) override {
    const Slabs slabs(lattice_, set);
    Passes passes;
    passes.push_back(std::make_unique<CopyPass>(slabs, threads));
    passes.push_back(std::make_unique<ColumnPass>(slabs, threads));
    passes.push_back(std::make_unique<RowPass>(slabs, threads));
    return passes;
  }

  std::vector<Range> coefficients_of(Index order) const override {
    return {lattice_.coefficients_of(order)};
  }

  void add_nodes(Range points, DomainPlan::Nodes& nodes) const override {
    const Index n = lattice_.n;
    const auto wave = [&](Index k) { return std::polar(1.0, 2 * std::numbers::pi * k / (3 * n)); };
    for (Index point = points.begin; point < points.end; ++point) {
      const Index i =
          first_failure({0, n}, [&](Index row) { return lattice_.nodes_before(row + 1) <= point; });
      const Index j = point - lattice_.nodes_before(i) + lattice_.shift;
      const Complex z = (wave(2 * i + j) + wave(j - i) + wave(-i - 2 * j)) / 3.0;
      nodes.x.push_back(z.real());
      nodes.y.push_back(z.imag());
      nodes.weights.push_back(lattice_.weight(i, j));
    }
  }

 private:
  Lattice lattice_;
};

}  // namespace
}  // namespace deltoid

std::unique_ptr<PassDomain> make_deltoid(const Problem& problem) {
  return std::make_unique<deltoid::Deltoid>(problem);
}

}  // namespace sagitta::plane
