#include "operator/program.hpp"

#include <array>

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

std::vector<Generator> live_generators(const Schedule::Step& step) {
  const std::vector<Generator>& all = step.origin->generators;
  std::vector<Generator> live = pick(all, step.matrix_rows);
  live.insert(live.end(), all.end() - ssize(step.sources), all.end());
  return live;
}

template <class Real>
void write_matrix(const Schedule::Step& step, Real* entries) {
  if (!step.origin->generators.empty()) {
    return expand_cauchy(live_generators(step), ssize(step.results), entries);
  }
  const Index columns = ssize(step.sources);
  for (const Index i : step.matrix_rows) {
    entries = std::copy_n(&step.origin->matrix[i * columns], columns, entries);
  }
}

/// How many of the first entries are zero in all rows of each tile.
template <class Real>
void count_skips(const Real* matrix, Index rows, Index row_stride, Index columns,
                 Index column_stride, std::span<std::uint8_t> skips) {
  for (Index row = 0; row < rows; ++row) {
    const Index most = row % kProductTile == 0 ? columns : skips[row / kProductTile];
    std::uint8_t zeros = 0;
    while (zeros < most && matrix[row * row_stride + zeros * column_stride] == 0) ++zeros;
    skips[row / kProductTile] = zeros;
  }
}

}  // namespace

template <class Real>
Program<Real>::Program(const Circuit& circuit, bool compact)
    : inputs_(circuit.inputs()), outputs_(ssize(circuit.outputs())) {
  Schedule schedule = make_schedule(circuit);
  panel_rows_ = std::max(schedule.input_panel_rows, outputs_);
  unread_inputs_ = std::move(schedule.unread_inputs);
  Index entries = 0;
  std::vector<Place> all_places;
  std::vector<Generator> all_generators;
  for (const Schedule::Step& step : schedule.steps) {
    const Index size = ssize(step.results) * ssize(step.sources);
    const Index generators = ssize(step.results) + ssize(step.sources);
    const bool generated = compact && size * sizeof(Real) > generators * sizeof(Generator) &&
                           !step.origin->generators.empty();
    steps_.push_back({ssize(step.results), ssize(step.sources), ssize(all_places),
                      generated ? ssize(all_generators) : entries, generated});
    for (const auto* places : {&step.results, &step.addends, &step.sources}) {
      all_places.insert(all_places.end(), places->begin(), places->end());
    }
    if (generated) std::ranges::copy(live_generators(step), std::back_inserter(all_generators));
    entries += generated ? 0 : size;
    flops_ += 2 * size;
  }
  places_ = Table(all_places);
  generators_ = Table(all_generators);
  entries_ = Table(entries * Index{sizeof(Real)});
  for (Index s = 0; s < ssize(steps_); ++s) {
    if (stored(s).empty()) continue;
    Step& step = steps_[s];
    Real* const matrix = entries_.as<Real>() + step.first_entry;
    write_matrix(schedule.steps[s], matrix);
    count_skips(matrix, step.rows, step.columns, step.columns, 1, step.skips[0]);
    count_skips(matrix, step.columns, 1, step.rows, step.columns, step.skips[1]);
    for (Index row = 0; row < step.rows; ++row) flops_ -= 2 * step.skips[0][row / kProductTile];
  }
}

template <class Real>
std::span<const Real> Program<Real>::stored(Index step) const {
  if (step < 0 || step >= ssize(steps_) || steps_[step].generated) return {};
  const Step& s = steps_[step];
  return {entries_.as<Real>() + s.first_entry, static_cast<std::size_t>(s.rows * s.columns)};
}

template <class Real>
const Real* Program<Real>::matrix(Index step, Expansion& expansion) const {
  const Step& s = steps_[step];
  if (!s.generated) return stored(step).data();
  expand_cauchy(std::span(generators_.as<const Generator>() + s.first_entry, s.rows + s.columns),
                s.rows, expansion.data());
  return expansion.data();
}

template <class Real>
void Program<Real>::apply(Panel<Real> input, Panel<Real> output) const {
  const Panels<Real> panels{{input, output}};
  Addresses<Real> at;
  Expansion expansion;
  for (Index s = 0; s < ssize(steps_); ++s) {
    const Step& step = steps_[s];
    const Place* results = places_.as<Place>() + step.first_place;
    const Place* addends = results + step.rows;
    const Place* sources = addends + step.rows;
    for (Index i = 0; i < step.rows; ++i) {
      at.results[i] = panels.target(results[i]);
      at.addends[i] = panels.source(addends[i]);
    }
    for (Index k = 0; k < step.columns; ++k) at.sources[k] = panels.source(sources[k]);
    multiply<Real>({matrix(s, expansion), step.columns, 1,
                    std::span(at.sources).first(step.columns), at.addends.data(),
                    std::span(at.results).first(step.rows), input.columns, step.skips[0].data(),
                    stored(s + 1)});
  }
}

template <class Real>
void Program<Real>::apply_transpose(Panel<Real> output, Panel<Real> input) const {
  const Panels<Real> panels{{input, output}};
  Addresses<Real> at;
  Expansion expansion;
  for (Index s = ssize(steps_) - 1; s >= 0; --s) {
    const Step& step = steps_[s];
    const Place* results = places_.as<Place>() + step.first_place;
    const Place* addends = results + step.rows;
    const Place* sources = addends + step.rows;
    for (Index i = 0; i < step.rows; ++i) at.sources[i] = panels.source(results[i]);
    for (Index k = 0; k < step.columns; ++k) {
      at.results[k] = panels.target(sources[k]);
      at.addends[k] = panels.summed(sources[k]);
    }
    multiply<Real>({matrix(s, expansion), 1, step.columns, std::span(at.sources).first(step.rows),
                    at.addends.data(), std::span(at.results).first(step.columns), input.columns,
                    step.skips[1].data(), stored(s - 1)});
    for (Index i = 0; i < step.rows; ++i) {
      if (addends[i].area == Place::zero || addends[i].same_row(results[i])) continue;
      add_rows(at.sources[i], panels.summed(addends[i]), panels.target(addends[i]), input.columns);
    }
  }
  for (const Index row : unread_inputs_) input.clear({row, row + 1});
}

template <class Real>
Footprint Program<Real>::footprint() const {
  return {entries_.bytes + places_.bytes + generators_.bytes + ssize(steps_) * Index{sizeof(Step)},
          panel_rows_};
}

template class Program<double>;
template class Program<float>;

}  // namespace sagitta
