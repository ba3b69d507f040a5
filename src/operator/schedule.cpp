#include "operator/schedule.hpp"

namespace sagitta {
namespace {

using Row = Circuit::Row;

Place place_in(Place::Area area, Index row) {
  return {static_cast<std::uint32_t>(row), area, false};
}

class Scheduler {
 public:
  explicit Scheduler(const Circuit& circuit)
      : circuit_(circuit),
        places_(circuit.rows(), place_in(Place::zero, 0)),
        readers_(circuit.rows()) {}

  Schedule run() {
    place_ends();
    count_readers();
    for (Index row = circuit_.inputs() - 1; row >= 0; --row) {
      if (readers_[row] > 0) continue;
      schedule_.unread_inputs.push_back(row);
      free_.push_back(row);
    }
    for (const Circuit::Step& step : circuit_.steps()) add(step);
    for (const Index output : copied_) {
      schedule_.steps.push_back({nullptr,
                                 {0},
                                 {place_in(Place::output, output)},
                                 {read(circuit_.outputs()[output])},
                                 {}});
    }
    return std::move(schedule_);
  }

 private:
  /// An output is made in its place, unless it is an input, zero, or another output as well.
  void place_ends() {
    schedule_.input_panel_rows = circuit_.inputs();
    for (Index row = 0; row < circuit_.inputs(); ++row) places_[row] = place_in(Place::input, row);
    for (Index i = 0; i < ssize(circuit_.outputs()); ++i) {
      const Row row = circuit_.outputs()[i];
      if (row != Circuit::kZero && places_[row].area == Place::zero) {
        places_[row] = place_in(Place::output, i);
      } else {
        copied_.push_back(i);
      }
    }
  }

  void count_readers() {
    const auto count = [&](Row row) {
      if (row != Circuit::kZero) ++readers_[row];
    };
    std::ranges::for_each(circuit_.outputs(), count);
    for (Index s = ssize(circuit_.steps()) - 1; s >= 0; --s) {
      const Circuit::Step& step = circuit_.steps()[s];
      const std::vector<Index> rows = live_rows(step);
      for (const Index i : rows) count(step.addends[i]);
      if (!rows.empty()) std::ranges::for_each(step.sources, count);
    }
  }

  std::vector<Index> live_rows(const Circuit::Step& step) const {
    std::vector<Index> rows;
    for (Index i = 0; i < ssize(step.addends); ++i) {
      if (readers_[step.first + i] > 0) rows.push_back(i);
    }
    return rows;
  }

  Place read(Row row) {
    if (row == Circuit::kZero) return place_in(Place::zero, 0);
    Place place = places_[row];
    place.last_use = --readers_[row] == 0;
    return place;
  }

  Place allocate() {
    if (free_.empty()) return place_in(Place::input, schedule_.input_panel_rows++);
    const Index row = free_.back();
    free_.pop_back();
    return place_in(Place::input, row);
  }

  void add(const Circuit::Step& origin) {
    Schedule::Step step{&origin, live_rows(origin), {}, {}, {}};
    if (step.matrix_rows.empty()) return;
    std::vector<Index> released;
    for (const Index i : step.matrix_rows) {
      const Place addend = read(origin.addends[i]);
      Place& result = places_[origin.first + i];
      if (result.area == Place::zero) {
        result = addend.last_use ? place_in(Place::input, addend.row) : allocate();
      } else if (addend.last_use) {
        released.push_back(addend.row);
      }
      step.addends.push_back(addend);
      step.results.push_back(result);
    }
    for (const Row row : origin.sources) {
      const Place source = read(row);
      if (source.last_use) released.push_back(source.row);
      step.sources.push_back(source);
    }
    free_.insert(free_.end(), released.rbegin(), released.rend());
    schedule_.steps.push_back(std::move(step));
  }

  const Circuit& circuit_;
  std::vector<Place> places_;  // in the zero area until they are assigned
  std::vector<Index> readers_;
  std::vector<Index> copied_;
  std::vector<Index> free_;
  Schedule schedule_;
};

}  // namespace

Schedule make_schedule(const Circuit& circuit) { return Scheduler(circuit).run(); }

}  // namespace sagitta
