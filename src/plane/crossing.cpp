#include "plane/crossing.hpp"

#include "plane/descent.hpp"
#include "support/threads.hpp"

namespace sagitta::domains {

Crossing::Crossing(const Tiers& tiers, const Distribution& distribution, int rank, Index points,
                   std::optional<std::array<Roots, 2>> roots, int threads)
    : tiers_(tiers),
      distribution_(distribution),
      rings_(distribution.rings[rank]),
      points_(points),
      roots_(std::move(roots)),
      ones_(roots_ ? 0 : tiers.orders, 1) {
  if (roots_ && !tiers.across) ffts_.emplace(std::array{points}, threads);
}

void Crossing::reserve(std::vector<Bench>& benches) const {
  if (!ffts_) return;
  for (Bench& bench : benches) bench.reserve_scratch(spectrum_size() + ffts_->scratch_size());
}

const std::vector<double>& Crossing::factors(const Call& call, int which) const {
  if (!roots_) return ones_;
  return call.divides() ? (*roots_)[which].inverse : (*roots_)[which].plain;
}

template <class Visit>
void Crossing::for_each_cell(const Call& call, const Transposer& cells, Index ring,
                             const Visit& visit) const {
  const Index size = call.fields() * tiers_.parts();
  for (int holder = 0; holder < ssize(distribution_.orders); ++holder) {
    const Range held = distribution_.orders[holder];
    auto* cell = reinterpret_cast<double*>(cells.by_ring(ring, holder));
    for (Index first = held.begin; first < held.begin + tiers_.period(); ++first) {
      for (Index order = first; order < held.end; order += tiers_.period(), cell += size)
        visit(order, cell);
    }
  }
}

void Crossing::run(const Call& call, const Pipeline& across, const Transposer& cells,
                   std::vector<Bench>& benches) const {
  const auto threads = static_cast<int>(benches.size());
  const Index fields = call.fields();
  if (ffts_) {
    return parallel_for(rings_.size() * fields, threads, [&](Index i, int thread) {
      by_fft(call, cells, rings_.begin + i / fields, i % fields, benches[thread]);
    });
  }
  const Range all{0, rings_.size() * fields * tiers_.parts()};
  const Index width = batch_width(all.size(), threads);
  parallel_for(ceil_div(all.size(), width), threads, [&](Index i, int thread) {
    by_panel(call, across, cells, overlap({i * width, (i + 1) * width}, all), benches[thread]);
  });
}

void Crossing::by_fft(const Call& call, const Transposer& cells, Index ring, Index field,
                      Bench& bench) const {
  using Complex = std::complex<double>;
  auto* const spectrum = reinterpret_cast<Complex*>(bench.scratch.data());
  double* const scratch = bench.scratch.data() + spectrum_size();
  const double scale = factors(call, 0)[ring] * factors(call, 1)[0] / std::sqrt(points_);
  const Range points{(ring - rings_.begin) * points_, (ring + 1 - rings_.begin) * points_};
  bench.clock.start();
  if (call.down) {
    for_each_cell(call, cells, ring, [&](Index order, const double* cell) {
      spectrum[order] = {scale * cell[2 * field], scale * cell[2 * field + 1]};
    });
    ffts_->synthesize(spectrum, tiers_.orders - 1, {call.out.real, field, points}, scratch, {});
  } else {
    ffts_->analyze({call.in.real, field, points}, tiers_.orders - 1, spectrum, scratch, {});
    for_each_cell(call, cells, ring, [&](Index order, double* cell) {
      cell[2 * field] = scale * spectrum[order].real();
      cell[2 * field + 1] = scale * spectrum[order].imag();
    });
  }
  bench.clock.charge(Stage::ring_fft);
}

// The columns are each ring's fields in turn, and each field's parts.
void Crossing::by_panel(const Call& call, const Pipeline& across, const Transposer& cells,
                        Range columns, Bench& bench) const {
  const Index parts = tiers_.parts();
  const Index each = call.fields() * parts;
  const Index count = columns.size();
  PanelPair<double> panels = bench.panels(count);
  struct Column {
    Index ring;
    Index in_cell;
    Index field;
    Index first_point;
    bool imaginary;
    double factor;
  };
  std::array<Column, kBatchColumns> lines;
  for (Index c = 0; c < count; ++c) {
    const Index row = (columns.begin + c) / each;
    const Index in_cell = (columns.begin + c) % each;
    lines[c] = {rings_.begin + row,   in_cell,
                in_cell / parts,      row * points_,
                in_cell % parts == 1, factors(call, 0)[rings_.begin + row]};
  }
  const std::vector<double>& by_point = factors(call, 1);
  const auto entry = [&](const auto& array, Index point, Index c) -> auto& {
    return (lines[c].imaginary ? *array.imag : array.real)(lines[c].field,
                                                           lines[c].first_point + point);
  };
  // Calls visit(a cell's number, its place in the panel) for all orders and columns.
  const auto for_each_number = [&](const auto& visit) {
    std::array<double*, kBatchColumns> first;
    for (int holder = 0; holder < ssize(distribution_.orders); ++holder) {
      const Range held = distribution_.orders[holder];
      for (Index c = 0; c < count; ++c) {
        first[c] =
            reinterpret_cast<double*>(cells.by_ring(lines[c].ring, holder)) + lines[c].in_cell;
      }
      by_lines(held, count, [&, period = tiers_.period()](Index order, Index c) {
        visit(first[c][(period == 1 ? order - held.begin : slot_of(order, held, period)) * each],
              panels.data[order][c]);
      });
    }
  };

  bench.clock.start();
  if (call.down) {
    if (count < panels.data.columns) panels.data.clear({0, tiers_.orders});
    for_each_number([](double number, double& place) { place = number; });
    bench.clock.charge(Stage::pack);
    across.apply(panels);
    bench.clock.charge(Stage::across);
    by_lines({0, points_}, count, [&](Index point, Index c) {
      entry(call.out, point, c) = panels.data[point][c] * lines[c].factor * by_point[point];
    });
  } else {
    load(panels.data, points_, count, [&](Index point, Index c) {
      return entry(call.in, point, c) * lines[c].factor * by_point[point];
    });
    bench.clock.charge(Stage::pack);
    across.apply_transpose(panels);
    bench.clock.charge(Stage::across);
    for_each_number([](double& number, double place) { number = place; });
  }
  bench.clock.charge(Stage::pack);
}

}  // namespace sagitta::domains
