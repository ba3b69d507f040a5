#include "plane/circuit_pass.hpp"

#include <cstring>
#include <deque>
#include <map>

#include "operator/pipeline.hpp"
#include "plane/cut_circuit.hpp"
#include "support/threads.hpp"

namespace sagitta::plane {
namespace {

/// Columns go along the wires a cache line at a time. To a Redistribution, such a *band* of columns
/// is a field, and a wire is so many items.
constexpr Index kBand = kLine<double>;
constexpr std::size_t kLineBytes = kBand * sizeof(double);
constexpr Index kBandsInPanel = 8;

/// Hands out places for wires, and takes them back when their phase has passed.
class WirePlaces {
 public:
  void begin(Index phase) {
    std::erase_if(taken_, [&](const auto& run) { return run.second.last_phase < phase; });
    next_ = 0;
  }

  /// The next gap that is long enough.
  Range take(Index size, Index last_phase) {
    auto run = taken_.lower_bound(next_);
    for (; run != taken_.end() && run->first < next_ + size; ++run) next_ = run->second.end;
    taken_[next_] = {next_ + size, last_phase};
    next_ += size;
    count_ = std::max(count_, next_);
    return {next_ - size, next_};
  }

  Index count() const { return count_; }

 private:
  struct Run {
    Index end;
    Index last_phase;
  };

  std::map<Index, Run> taken_;  // by their first places
  Index next_ = 0;
  Index count_ = 0;
};

class CircuitPass final : public Pass {
 public:
  CircuitPass(const Circuit& circuit, Index copies,
              const std::array<std::vector<double>, 2>& factors, const Communicator& set,
              int threads)
      : set_(set), copies_(copies), threads_(threads) {
    const CutCircuit cut(circuit);
    const std::vector<int> owners = cut.deal(set.size());
    std::vector<Index> own = indices({0, ssize(owners)});
    std::erase_if(own, [&](Index piece) { return owners[piece] != set.rank(); });
    std::vector<Task> tasks(cut.pieces.size());
    connect(cut, owners, tasks);
    parallel_for(ssize(own), threads, [&](Index i, int) {
      tasks[own[i]].pipeline = Pipeline(circuit_of(cut.pieces[own[i]], circuit));
    });

    phases_.resize(cut.phases());
    std::array<std::vector<Range>, 2> ends;
    std::array<Index, 2> held{};
    for (const Index i : own) {
      const CutCircuit::Piece& piece = cut.pieces[i];
      if (piece.phase == 0 || piece.phase + 1 == cut.phases()) {
        const int side = piece.phase == 0 ? 0 : 1;
        ends[side].push_back(piece.ends);
        tasks[i].sides[side] = {{held[side], held[side] + piece.ends.size()}};
        held[side] += piece.ends.size();
      }
      footprint_ += tasks[i].pipeline.footprint();
      phases_[piece.phase].push_back(std::move(tasks[i]));
    }
    first_ = in_each_copy(ends[0], circuit.inputs());
    second_ = in_each_copy(ends[1], ssize(circuit.outputs()));
    for (const int map : {0, 1}) {
      for (const Range rows : ends[1]) {
        for (const Index row : indices(rows))
          factors_[map].push_back(factors[map].empty() ? 1 : factors[map][row]);
      }
    }
  }

  void reserve(Index fields) override {
    const Index bands = ceil_div(fields * copies_, kBand);
    wires_ = {};
    panels_.clear();
    wires_ = Buffer<double>(bands * places_ * kBand);
    for (int i = 0; i < 2 * threads_; ++i) {
      panels_.emplace_back(footprint_.panel_rows, std::min(bands, kBandsInPanel) * kBand);
    }
    bands_.reserve(bands);
    for (Redistribution<double>& links : links_) links.reserve(bands);
  }

  void run(const Call& call, StageClock& clock) override {
    const bool forward = call.way == Way::forward;
    const Index bands = ceil_div(call.in.fields() * copies_, kBand);
    bands_.clear();
    for (Index band = 0; band < bands; ++band) {
      const ValuesView<double> all(wire(band, 0), 1, places_ * kBand);
      bands_.append(all, all);
    }
    const Index panels = ceil_div(bands, kBandsInPanel);
    for (Index turn = 0; turn < ssize(phases_); ++turn) {
      const Index phase = forward ? turn : ssize(phases_) - 1 - turn;
      if (turn > 0) {
        links_[forward ? phase - 1 : phase].move(call.way, {{&bands_, 1}, {&bands_, 1}});
        clock.charge(Stage::exchange);
      }
      parallel_for(ssize(phases_[phase]) * panels, threads_, [&](Index i, int thread) {
        run_task(call, phases_[phase][i / panels], turn, part_of({0, bands}, i % panels, panels),
                 thread);
      });
      clock.charge(Stage::across);
    }
  }

  Index bytes() const override {
    return footprint_.bytes + 2 * ssize(factors_[0]) * Index{sizeof(double)};
  }

 private:
  /// A piece, and the places of its inputs and of its outputs: among the wires, or at the circuit's
  /// ends in a call's arrays.
  struct Task {
    Pipeline pipeline;
    std::array<std::vector<Range>, 2> sides;
  };

  std::vector<Holding> in_each_copy(std::span<const Range> runs, Index rows) const {
    std::vector<Range> all;
    for (Index copy = 0; copy < copies_; ++copy) {
      for (const Range run : runs) all.push_back({copy * rows + run.begin, copy * rows + run.end});
    }
    return in_turn(all);
  }

  /// Gives this rank's wires their places. Between two of its own pieces, both ends are the same.
  void connect(const CutCircuit& cut, std::span<const int> owners, std::span<Task> tasks) {
    const auto is_own = [&](Index piece) { return owners[piece] == set_.rank(); };
    std::vector<std::vector<Index>> by_phase(cut.phases() - 1);
    for (Index i = 0; i < ssize(cut.links); ++i) {
      const auto [wires, from, to] = cut.links[i];
      if (is_own(from) || is_own(to)) by_phase[cut.pieces[from].phase].push_back(i);
    }
    WirePlaces room;
    std::map<Index, Range> places;  // of the links
    for (Index phase = 0; phase < ssize(by_phase); ++phase) {
      room.begin(phase);
      std::array<std::vector<Holding>, 2> sides;
      for (const Index i : by_phase[phase]) {
        const auto [wires, from, to] = cut.links[i];
        places[i] = room.take(wires.size(), is_own(to) ? cut.pieces[to].phase : phase);
        if (is_own(from) && is_own(to)) continue;
        sides[is_own(from) ? 0 : 1].push_back(
            {{kBand * wires.begin, kBand * wires.end}, kBand * places[i].begin});
      }
      links_.emplace_back(set_, sides[0], sides[1], threads_);
    }
    places_ = room.count();
    for (const auto& [i, run] : places) {
      const auto [wires, from, to] = cut.links[i];
      if (is_own(from)) tasks[from].sides[1].push_back(run);
      if (is_own(to)) tasks[to].sides[0].push_back(run);
    }
  }

  double* wire(Index band, Index place) const {
    return wires_.data() + (band * places_ + place) * kBand;
  }

  void run_task(const Call& call, const Task& task, Index turn, Range bands, int thread) const {
    const bool forward = call.way == Way::forward;
    const std::vector<Range>& from = task.sides[forward ? 0 : 1];
    const std::vector<Range>& to = task.sides[forward ? 1 : 0];
    PanelPair<double> panels{panels_[2 * thread].view(bands.size() * kBand),
                             panels_[2 * thread + 1].view(bands.size() * kBand)};
    // Each copy of each field is a column.
    const Index first = bands.begin * kBand;
    const Index columns = std::min(panels.data.columns, call.in.fields() * copies_ - first);
    const auto columns_of = [&](ValuesView<double> array) {
      const Index rows = array.size() / copies_;
      return ValuesView<double>(array.data() + first * rows, columns, rows);
    };
    const std::vector<double>& factors = factors_[static_cast<int>(call.map)];
    const auto each_line = [&](std::span<const Range> runs, const auto& copy) {
      for (Index band = bands.begin; band < bands.end; ++band) {
        Index row = 0;
        for (const Range run : runs) {
          for (Index place = run.begin; place < run.end; ++place)
            copy(wire(band, place), panels.data[row++] + band * kBand - first);
        }
      }
    };

    if (turn == 0) {
      const ValuesView<double> in = columns_of(call.in);
      by_lines(from[0], panels.data.columns, [&](Index place, Index c) {
        panels.data[place - from[0].begin][c] =
            c < columns ? in(c, place) * (forward ? 1 : factors[place]) : 0;
      });
    } else {
      each_line(from, [](const double* line, double* row) { std::memcpy(row, line, kLineBytes); });
    }
    forward ? task.pipeline.apply(panels) : task.pipeline.apply_transpose(panels);
    if (turn + 1 == ssize(phases_)) {
      const ValuesView<double> out = columns_of(call.out);
      by_lines(to[0], columns, [&](Index place, Index c) {
        out(c, place) = panels.data[place - to[0].begin][c] * (forward ? factors[place] : 1);
      });
    } else {
      each_line(to, [](double* line, const double* row) { std::memcpy(line, row, kLineBytes); });
    }
  }

  const Communicator& set_;
  Index copies_;
  int threads_;
  std::vector<std::vector<Task>> phases_;
  std::deque<Redistribution<double>> links_;  // from the outputs of each phase but the last
  std::array<std::vector<double>, 2> factors_;
  Footprint footprint_;
  Index places_ = 0;  // of wires

  Buffer<double> wires_;                      // (bands, places, kBand)
  std::vector<PanelStorage<double>> panels_;  // two for each thread
  FieldRuns<double> bands_;
};

}  // namespace

std::unique_ptr<Pass> make_circuit_pass(const Circuit& circuit, Index copies,
                                        const std::array<std::vector<double>, 2>& factors,
                                        const Communicator& set, int threads) {
  return std::make_unique<CircuitPass>(circuit, copies, factors, set, threads);
}

}  // namespace sagitta::plane
