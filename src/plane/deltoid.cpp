// With three angles t that sum to 0, z = sum exp(i t) / 3 covers the deltoid. Its polynomials are
// sums of exp(i (k + l, l, 0) . t) over the permutations of t: plain sums for the exponent -1/2,
// and for 1/2 alternating sums of (k + 1, l + 1), divided by that of (1, 1).
//
// The nodes have t1 - t2 = 2 pi i / n and t2 - t3 = 2 pi j / n. There the phase of a wave (p, q) is
// 2 pi ((p + 2q) (j + 2i) / 3n - q i / n), so the transform is a real FFT of n by 3n points. Its
// passes copy each coefficient for the columns that have its waves, take the FFTs down the columns,
// and take those along the rows. The ranks share the coefficients, the columns and the rows.

#include <complex>
#include <numbers>

#include "fft/series_dft.hpp"
#include "plane/pass.hpp"
#include "plane/pass_choices.hpp"
#include "support/threads.hpp"

namespace sagitta::plane {
namespace {

using Complex = std::complex<double>;

/// FFTs in a thread's task.
constexpr Index kTaskSeries = 16;

/// A real basis function has six pairs of waves (p, q) and (-p, p + q), and each pair lies in one
/// column. Pairs 3 to 5 are the conjugates of the others.
constexpr int kWavePairs = 6;

/// The nodes, and the half spectrum of their FFT.
struct Lattice {
  explicit Lattice(const Problem& problem)
      : truncation(problem.truncation),
        shift(problem.domain.weight()[0] > 0 ? 1 : 0),
        n(problem.domain.max_truncation(problem.grid) + 1 + 2 * shift),
        width(3 * n / 2 + 1) {
    for (Index i = 0; i <= n; ++i) {
      sines.push_back(2 * std::sin(std::numbers::pi * std::min(i, n - i) / n));
    }
  }

  /// The alternating sum of (1, 1) is -i times this.
  double denominator(Index i, Index j) const {
    return shift == 0 ? 1 : sines[i] * sines[j] * sines[i + j];
  }

  double weight(Index i, Index j) const {
    const int edges = (i == 0) + (j == 0) + (i + j == n);
    const double images = shift == 1 ? 1 : std::array{6, 3, 1}[edges];
    return images * denominator(i, j) * denominator(i, j) / (3.0 * n * n);
  }

  /// The nodes have i, j >= shift and i + j <= n - shift. This counts those with a lower i.
  Index nodes_before(Index i) const {
    const Index longest = n + 1 - 3 * shift;
    return start_of_row(std::clamp<Index>(i - shift, 0, longest), longest);
  }

  Range coefficients_of(Index l) const {
    return {start_of_row(l, truncation + 1), start_of_row(l + 1, truncation + 1)};
  }

  /// The first wave of a pair of the function (k, l).
  std::pair<Index, Index> wave(int pair, Index k, Index l) const {
    const Index a = std::max(k, l) + shift;
    const Index b = std::min(k, l) + shift;
    const std::array turns{a, b, -a - b, a};
    const Index sign = pair < 3 ? 1 : -1;
    return {sign * turns[pair % 3], sign * turns[pair % 3 + 1]};
  }

  Index truncation;
  Index shift;  ///< 1 for the exponent 1/2
  Index n;
  Index width;  ///< of the half spectrum
  std::vector<double> sines;
};

/// The first of some consecutive numbers for which a condition fails, which then fails for the
/// rest.
template <class Holds>
Index first_failure(Range numbers, const Holds& holds) {
  while (!numbers.empty()) {
    const Index middle = numbers.begin + numbers.size() / 2;
    numbers = holds(middle) ? Range{middle + 1, numbers.end} : Range{numbers.begin, middle};
  }
  return numbers.begin;
}

/// Each rank's part of the work. Ranks beyond the number of rows have none.
struct Slabs {
  Slabs(const Lattice& of, const Communicator& set)
      : lattice(of), ranks(std::min<Index>(set.size(), of.n)), rank(set.rank()) {}

  Range share(Index count, Index who) const {
    return who < ranks ? part_of({0, count}, who, ranks) : Range{};
  }
  Index all_coefficients() const { return lattice.coefficients_of(lattice.truncation).end; }
  Range coefficients(Index who) const { return share(all_coefficients(), who); }
  Range columns(Index who) const { return share(lattice.width, who); }
  Range rows(Index who) const { return share(lattice.n, who); }

  const Lattice& lattice;
  Index ranks;
  Index rank;
};

/// The copies of coefficients that a rank sends or receives: one for each pair of waves in the half
/// spectrum. Both ends list those between them in the same order.
class WaveCopies {
 public:
  /// Consecutive coefficients of one order l, whose copies for one pair lie from `place` on.
  struct Run {
    int pair;
    Range k;
    Index place;
  };

  WaveCopies(const Slabs& slabs, bool sends) : by_order_(slabs.lattice.truncation + 1) {
    const Index most = kWavePairs * ceil_div(slabs.all_coefficients(), slabs.ranks);
    for (Index peer = 0; peer < slabs.ranks && slabs.rank < slabs.ranks; ++peer) {
      const Index from = sends ? slabs.rank : peer;
      const Index to = sends ? peer : slabs.rank;
      const Index place = size_;
      add(slabs.lattice, slabs.coefficients(from), slabs.columns(to));
      const Index first = (from * slabs.ranks + to) * most;
      if (size_ > place) holdings_.push_back({{first, first + size_ - place}, place});
    }
    for (Index l = 0; l < ssize(by_order_); ++l) {
      if (!by_order_[l].empty()) orders_.push_back(l);
      std::ranges::stable_sort(by_order_[l], {}, &Run::pair);
    }
  }

  const std::vector<Holding>& holdings() const { return holdings_; }
  Index bytes() const { return runs_ * Index{sizeof(Run)}; }

  /// Calls visit(field, l, run). One thread takes all of a coefficient's pairs, in their order.
  template <class Visit>
  void for_each_run(Index fields, int threads, const Visit& visit) const {
    const Index tasks = ceil_div(ssize(orders_), kTaskSeries);
    parallel_for(fields * tasks, threads, [&](Index task, int) {
      const Range own = part_of({0, ssize(orders_)}, task % tasks, tasks);
      for (const Index l : std::span(orders_).subspan(own.begin, own.size())) {
        for (const Run& run : by_order_[l]) visit(task / tasks, l, run);
      }
    });
  }

 private:
  // On either side of k = l, p + 2q is linear in k. It is the column, or 3n less.
  void add(const Lattice& lattice, Range coefficients, Range columns) {
    const Range orders{0, ssize(by_order_)};
    Index l = first_failure(orders, [&](Index order) {
      return lattice.coefficients_of(order).end <= coefficients.begin;
    });
    for (; l < orders.end && lattice.coefficients_of(l).begin < coefficients.end; ++l) {
      const Range order = lattice.coefficients_of(l);
      const Range held = overlap(order, coefficients);
      const Range all{held.begin - order.begin, held.end - order.begin};
      for (int pair = 0; pair < kWavePairs; ++pair) {
        for (const Range k : {overlap(all, {0, l}), overlap(all, {l, orders.end})}) {
          for (const Index less : {Index{0}, 3 * lattice.n})
            add_run(lattice, pair, l, k, {columns.begin - less, columns.end - less});
        }
      }
    }
  }

  void add_run(const Lattice& lattice, int pair, Index l, Range k, Range columns) {
    if (k.empty()) return;
    const auto column = [&](Index at) {
      const auto [p, q] = lattice.wave(pair, at, l);
      return p + 2 * q;
    };
    const bool rises = column(k.begin) <= column(k.end - 1);
    const auto passing = [&](Index edge) {
      return first_failure(k, [&](Index at) { return (column(at) < edge) == rises; });
    };
    const Range within{passing(rises ? columns.begin : columns.end),
                       passing(rises ? columns.end : columns.begin)};
    if (within.empty()) return;
    by_order_[l].push_back({pair, within, size_});
    size_ += within.size();
    ++runs_;
  }

  std::vector<std::vector<Run>> by_order_;
  std::vector<Index> orders_;  // that have runs
  std::vector<Holding> holdings_;
  Index size_ = 0;
  Index runs_ = 0;
};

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

std::unique_ptr<PassDomain> make_deltoid(const Problem& problem) {
  return std::make_unique<Deltoid>(problem);
}

}  // namespace sagitta::plane
