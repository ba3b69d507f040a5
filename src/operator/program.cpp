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
    : Program(circuit, compact, Team(1), [](Index bytes) { return Table(bytes); }) {}

template <class Real>
Program<Real>::Program(const Circuit& circuit, bool compact, const Team& team,
                       const std::function<Table(Index)>& allocate) {
  const Schedule schedule = make_schedule(circuit);
  std::vector<Step> steps;
  Index places = 0;
  Index entries = 0;
  Index generators = 0;
  for (const Schedule::Step& step : schedule.steps) {
    const auto rows = static_cast<std::int32_t>(step.results.size());
    const auto columns = static_cast<std::int32_t>(step.sources.size());
    const Index size = Index{rows} * columns;
    const bool generated = compact && size * sizeof(Real) > (rows + columns) * sizeof(Generator) &&
                           !step.origin->generators.empty();
    steps.push_back({rows, columns, places, generated ? -1 : entries, generators});
    places += 2 * rows + columns;
    entries += generated ? 0 : size;
    generators += generated ? rows + columns : 0;
  }
  shape_ = {.inputs = circuit.inputs(), .outputs = ssize(circuit.outputs()), .steps = ssize(steps)};
  shape_.panel_rows = std::max(schedule.input_panel_rows, outputs());
  shape_.unread_inputs = sizeof(Shape) + steps.size() * sizeof(Step);
  shape_.generators = shape_.unread_inputs + schedule.unread_inputs.size() * sizeof(Index);
  shape_.entries = shape_.generators + generators * sizeof(Generator);
  shape_.places = shape_.entries + entries * sizeof(Real);
  table_ = allocate(shape_.places + places * sizeof(Place));

  // Long runs keep the threads off each other's pages.
  const Index runs = std::min<Index>(ssize(steps), 4 * team.threads());
  team.run(runs, Team::Grain::whole, [&](Index run, const Team&) {
    for (const Index s : indices(part_of({0, ssize(steps)}, run, runs)))
      fill(step_at(s) = steps[s], schedule.steps[s]);
  });
  for (Index s = 0; s < shape_.steps; ++s) {
    const Step& step = step_at(s);
    for (Index row = 0; row < step.rows; ++row)
      shape_.flops += 2 * (step.columns - step.skips[0][row / kProductTile]);
  }
  std::ranges::copy(schedule.unread_inputs, table_.as<Index>(shape_.unread_inputs));
  *table_.as<Shape>() = shape_;
}

template <class Real>
void Program<Real>::fill(Step& step, const Schedule::Step& scheduled) {
  Place* next = table_.as<Place>(shape_.places) + step.first_place;
  for (const auto* places : {&scheduled.results, &scheduled.addends, &scheduled.sources})
    next = std::ranges::copy(*places, next).out;
  if (step.first_entry < 0) {
    std::ranges::copy(live_generators(scheduled),
                      table_.as<Generator>(shape_.generators) + step.first_generator);
  } else if (step.columns > 0) {
    Real* const matrix = table_.as<Real>(shape_.entries) + step.first_entry;
    write_matrix(scheduled, matrix);
    count_skips(matrix, step.rows, step.columns, step.columns, 1, step.skips[0]);
    count_skips(matrix, step.columns, 1, step.rows, step.columns, step.skips[1]);
  }
}

template <class Real>
std::span<const Real> Program<Real>::stored(Index step) const {
  if (step < 0 || step >= shape_.steps || step_at(step).first_entry < 0) return {};
  const Step& s = step_at(step);
  return {table_.as<Real>(shape_.entries) + s.first_entry,
          static_cast<std::size_t>(s.rows * s.columns)};
}

template <class Real>
const Real* Program<Real>::matrix(Index step, Expansion& expansion) const {
  const Step& s = step_at(step);
  if (s.first_entry >= 0) return stored(step).data();
  const Generator* const first = table_.as<Generator>(shape_.generators) + s.first_generator;
  expand_cauchy(std::span(first, s.rows + s.columns), s.rows, expansion.data());
  return expansion.data();
}

template <class Real>
void Program<Real>::apply(Panel<Real> input, Panel<Real> output) const {
  const Panels<Real> panels{{input, output}};
  Addresses<Real> at;
  Expansion expansion;
  for (Index s = 0; s < shape_.steps; ++s) {
    const Step& step = step_at(s);
    const Place* results = table_.as<Place>(shape_.places) + step.first_place;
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
  for (Index s = shape_.steps - 1; s >= 0; --s) {
    const Step& step = step_at(s);
    const Place* results = table_.as<Place>(shape_.places) + step.first_place;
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
  const std::span unread(table_.as<Index>(shape_.unread_inputs),
                         table_.as<Index>(shape_.generators));
  for (const Index row : unread) input.clear({row, row + 1});
}

template class Program<double>;
template class Program<float>;

}  // namespace sagitta
