#include "panel/program.hpp"

#include <array>

#include "panel/product.hpp"

namespace sagitta {
namespace {

template <class Real>
alignas(64) constexpr std::array<Real, kMaxColumns> kZeroRow{};

/// The addresses of places.
template <class Real>
struct Panels {
  std::array<Panel<Real>, 2> areas;

  Real* target(Place place) const { return areas[place.area][place.row]; }
  const Real* source(Place place) const {
    return place.area == Place::zero ? kZeroRow<Real>.data() : target(place);
  }
  /// What the transpose has summed in a place so far.
  const Real* summed(Place place) const {
    return place.last_use ? kZeroRow<Real>.data() : target(place);
  }
};

template <class Real>
struct Addresses {
  std::array<const Real*, Circuit::kMaxSide> sources;
  std::array<const Real*, Circuit::kMaxSide> addends;
  std::array<Real*, Circuit::kMaxSide> results;
};

}  // namespace

template <class Real>
Program<Real>::Program(const Circuit& circuit)
    : inputs_(circuit.inputs()), outputs_(ssize(circuit.outputs())) {
  Schedule schedule = make_schedule(circuit);
  panel_rows_ = std::max(schedule.input_panel_rows, outputs_);
  unread_inputs_ = std::move(schedule.unread_inputs);
  Index entries = 0;
  for (const Schedule::Step& step : schedule.steps) {
    steps_.push_back({ssize(step.results), ssize(step.sources), ssize(places_), entries});
    for (const auto* places : {&step.results, &step.addends, &step.sources}) {
      places_.insert(places_.end(), places->begin(), places->end());
    }
    entries += ssize(step.results) * ssize(step.sources);
  }
  places_.shrink_to_fit();
  entries_ = Buffer<Real>(entries);
  Real* next = entries_.data();
  for (const Schedule::Step& step : schedule.steps) {
    if (step.origin == nullptr) continue;
    const Index columns = ssize(step.sources);
    for (const Index i : step.matrix_rows) {
      next = std::copy_n(&step.origin->matrix[i * columns], columns, next);
    }
  }
}

template <class Real>
std::span<const Real> Program<Real>::matrix(Index step) const {
  if (step < 0 || step >= ssize(steps_)) return {};
  const Step& s = steps_[step];
  return {entries_.data() + s.first_entry, static_cast<std::size_t>(s.rows * s.columns)};
}

template <class Real>
void Program<Real>::apply(Panel<Real> input, Panel<Real> output) const {
  const Panels<Real> panels{{input, output}};
  Addresses<Real> at;
  for (Index s = 0; s < ssize(steps_); ++s) {
    const Step& step = steps_[s];
    const Place* results = &places_[step.first_place];
    const Place* addends = results + step.rows;
    const Place* sources = addends + step.rows;
    for (Index i = 0; i < step.rows; ++i) {
      at.results[i] = panels.target(results[i]);
      at.addends[i] = panels.source(addends[i]);
    }
    for (Index k = 0; k < step.columns; ++k) at.sources[k] = panels.source(sources[k]);
    multiply({matrix(s).data(), step.columns, 1, std::span(at.sources).first(step.columns),
              at.addends.data(), std::span(at.results).first(step.rows), input.columns,
              matrix(s + 1)});
  }
}

template <class Real>
void Program<Real>::apply_transpose(Panel<Real> output, Panel<Real> input) const {
  const Panels<Real> panels{{input, output}};
  Addresses<Real> at;
  for (Index s = ssize(steps_) - 1; s >= 0; --s) {
    const Step& step = steps_[s];
    const Place* results = &places_[step.first_place];
    const Place* addends = results + step.rows;
    const Place* sources = addends + step.rows;
    for (Index i = 0; i < step.rows; ++i) at.sources[i] = panels.source(results[i]);
    for (Index k = 0; k < step.columns; ++k) {
      at.results[k] = panels.target(sources[k]);
      at.addends[k] = panels.summed(sources[k]);
    }
    multiply({matrix(s).data(), 1, step.columns, std::span(at.sources).first(step.rows),
              at.addends.data(), std::span(at.results).first(step.columns), input.columns,
              matrix(s - 1)});
    for (Index i = 0; i < step.rows; ++i) {
      if (addends[i].area == Place::zero || addends[i].same_row(results[i])) continue;
      add_rows(at.sources[i], panels.summed(addends[i]), panels.target(addends[i]), input.columns);
    }
  }
  for (const Index row : unread_inputs_) input.clear({row, row + 1});
}

template <class Real>
Footprint Program<Real>::footprint() const {
  return {static_cast<Index>(entries_.size() * sizeof(Real) + places_.size() * sizeof(Place) +
                             steps_.size() * sizeof(Step)),
          panel_rows_};
}

template class Program<double>;

}  // namespace sagitta
