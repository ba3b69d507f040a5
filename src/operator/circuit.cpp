#include "operator/circuit.hpp"

#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include "kernels/product.hpp"

namespace sagitta {
namespace {

void drop_zero_sources(Circuit::Step& step) {
  if (std::ranges::count(step.sources, Circuit::kZero) == 0) return;
  const auto is_zero = [&](Index k) {
    return step.sources[k % ssize(step.sources)] == Circuit::kZero;
  };
  std::vector<Index> entries = indices({0, ssize(step.matrix)});
  std::erase_if(entries, is_zero);
  step.matrix = pick(step.matrix, entries);
  std::vector<Index> generators = indices({0, ssize(step.generators)});
  std::erase_if(generators, [&](Index i) {
    return i >= ssize(step.addends) && is_zero(i - ssize(step.addends));
  });
  step.generators = pick(step.generators, generators);
  std::erase(step.sources, Circuit::kZero);
  if (step.sources.empty()) step.generators.clear();
}

}  // namespace

Circuit::Circuit(Index inputs) : inputs_(inputs), outputs_(inputs) {
  std::iota(outputs_.begin(), outputs_.end(), new_rows(inputs));
}

Circuit::Row Circuit::new_rows(Index count) {
  if (rows_ + count > std::numeric_limits<Row>::max()) throw Error("an operator has too many rows");
  rows_ += count;
  return static_cast<Row>(rows_ - count);
}

std::vector<double> Circuit::Step::entries() const {
  if (generators.empty()) return matrix;
  std::vector<double> all(addends.size() * sources.size());
  expand_cauchy(generators, ssize(addends), all.data());
  return all;
}

/// Cuts a product into steps. Only columns k with matters(band, k) enter a band of rows.
template <class Matters, class Fill>
Circuit::Rows Circuit::add_tiles(Rows sums, std::span<const Row> sources, const Matters& matters,
                                 const Fill& fill) {
  std::vector<Index> columns;
  for (Index top = 0; top < ssize(sums); top += kMaxSide) {
    const Range band{top, std::min(top + kMaxSide, ssize(sums))};
    columns.clear();
    for (Index k = 0; k < ssize(sources); ++k) {
      if (sources[k] != kZero && matters(band, k)) columns.push_back(k);
    }
    const Index parts = ceil_div(ssize(columns), kMaxSide);
    for (Index part = 0; part < parts; ++part) {
      const Range tiles = part_of({0, ceil_div(ssize(columns), kProductTile)}, part, parts);
      const Range chunk =
          overlap({tiles.begin * kProductTile, tiles.end * kProductTile}, {0, ssize(columns)});
      const auto taken = std::span(columns).subspan(chunk.begin, chunk.size());
      Step& step = steps_.emplace_back();
      step.first = new_rows(band.size());
      step.addends.assign(sums.begin() + band.begin, sums.begin() + band.end);
      step.sources.reserve(taken.size());
      for (const Index k : taken) step.sources.push_back(sources[k]);
      fill(step, band, taken);
      std::iota(sums.begin() + band.begin, sums.begin() + band.end, step.first);
    }
  }
  return sums;
}

Circuit::Rows Circuit::add_matrix(Rows sums, std::span<const Row> sources,
                                  std::span<const double> matrix, double negligible) {
  const auto entry = [&](Index i, Index k) { return matrix[i * ssize(sources) + k]; };
  return add_tiles(
      std::move(sums), sources,
      [&](Range band, Index k) {
        while (!band.empty() && std::abs(entry(band.begin, k)) <= negligible) ++band.begin;
        return !band.empty();
      },
      [&](Step& step, Range band, std::span<const Index> taken) {
        step.matrix.resize(band.size() * taken.size());
        double* next = step.matrix.data();
        for (Index i = band.begin; i < band.end; ++i) {
          for (const Index k : taken)
            *next++ = std::abs(entry(i, k)) <= negligible ? 0 : entry(i, k);
        }
      });
}

Circuit::Rows Circuit::add_cauchy(Rows sums, std::span<const Row> sources,
                                  std::span<const Generator> rows,
                                  std::span<const Generator> columns) {
  return add_tiles(
      std::move(sums), sources, [](Range, Index) { return true; },
      [&](Step& step, Range band, std::span<const Index> taken) {
        step.generators.reserve(band.size() + taken.size());
        step.generators.assign(rows.begin() + band.begin, rows.begin() + band.end);
        for (const Index k : taken) step.generators.push_back(columns[k]);
      });
}

Circuit::Rows Circuit::append(Circuit part, std::span<const Row> inputs) {
  const auto shift = static_cast<Row>(new_rows(part.rows_ - part.inputs_) - part.inputs_);
  const auto rename = [&](Rows& rows) {
    for (Row& row : rows) {
      if (row != kZero) row = row < part.inputs_ ? inputs[row] : row + shift;
    }
  };
  for (Step& step : part.steps_) {
    step.first += shift;
    rename(step.addends);
    rename(step.sources);
    drop_zero_sources(step);
    steps_.push_back(std::move(step));
  }
  rename(part.outputs_);
  return std::move(part.outputs_);
}

void Circuit::negate(Row row) {
  while (row != kZero) {
    if (row < inputs_) throw Error("internal error: an input cannot be negated");
    Step& step = *(std::ranges::upper_bound(steps_, row, {}, &Step::first) - 1);
    const Index i = row - step.first;
    const Index columns = ssize(step.sources);
    if (step.generators.empty()) {
      for (double& entry : std::span(step.matrix).subspan(i * columns, columns)) entry = -entry;
    } else {
      step.generators[i].weight *= -1;
    }
    row = step.addends[i];
  }
}

std::vector<double> Circuit::evaluate(std::span<const double> inputs) const {
  std::vector<double> values(inputs.begin(), inputs.end());
  values.resize(rows_);
  const auto value = [&](Row row) { return row == kZero ? 0.0 : values[row]; };
  for (const Step& step : steps_) {
    const std::vector<double> entries = step.entries();
    const double* entry = entries.data();
    for (Index i = 0; i < ssize(step.addends); ++i) {
      double sum = 0;
      for (const Row source : step.sources) sum += *entry++ * value(source);
      values[step.first + i] = value(step.addends[i]) + sum;
    }
  }
  std::vector<double> results(outputs_.size());
  std::ranges::transform(outputs_, results.begin(), value);
  return results;
}

void rotate(Circuit& circuit, Circuit::Row& x, Circuit::Row& y, double c, double s) {
  const std::array matrix{c, -s, s, c};
  const Circuit::Rows rotated =
      circuit.product(2, std::array{x, y}, [&](Index i, Index k) { return matrix[2 * i + k]; });
  x = rotated[0];
  y = rotated[1];
}

}  // namespace sagitta
