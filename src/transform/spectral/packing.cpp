#include "transform/spectral/packing.hpp"

#include <type_traits>

#include "kernels/series.hpp"
#include "support/views.hpp"

namespace sagitta {
namespace {

Index entry_count(const PanelColumns& columns, SeriesKind kind) {
  return kind == SeriesKind::spectral ? columns.bases().size(columns.anchor)
                                      : columns.bases().orders() - columns.anchor % 2;
}

/// Where an order's first coefficient lies on the panels. An order below the spin may have no entry
/// for it.
Index first_entry(const PanelColumns& columns, Index order) {
  const OrderBases& bases = columns.bases();
  if (columns.family->spin > 0) return order - columns.anchor;
  return bases.symmetries() * (bases.rung(order) - bases.rung(columns.anchor));
}

/// A coefficient in an array: its real part, and its imaginary one if it has two.
template <class Real, Index Parts>
using Numbers = std::array<Real*, Parts>;

/// The series that share a cache line of the panels' rows. Going through them side by side uses
/// each line of a panel once, and reads or writes the array in a few long streams.
template <class Real, Index Parts>
class Line {
 public:
  static constexpr Index kCells = kLine<Real> / Parts;

  Line(const PanelColumns& columns, SeriesKind kind, const SeriesArrays<Real>& arrays,
       Index first_cell) {
    const Index each = columns.family->series_per_field();
    const bool spectral = kind == SeriesKind::spectral;
    const Index cells = std::min(kCells, columns.size() - first_cell);
    const HeldOrders::Slot* slot = &columns.slot(first_cell);
    firsts_.fill(entry_count(columns, kind));
    for (Index i = 0, series = columns.series_in_order(first_cell); i < cells; ++i, ++series) {
      if (series == columns.series) {
        series = 0;
        ++slot;
      }
      fields_[i] = find_field(arrays[series & (each - 1)], columns.family->field_of(series));
      if (fields_[i] == nullptr) continue;
      const Field<Real>& array = *fields_[i];
      if (stride_ == 0) stride_ = array.real.stride();
      firsts_[i] = spectral ? first_entry(columns, slot->order) : 0;
      offsets_[i] =
          spectral ? slot->offset : slot->place * columns.bases().orders() + slot->order % 2;
      starts_[i] = anywhere(i, 0);
      are_adjacent_ &= starts_[i].back() == starts_[i].front() + Parts - 1;
      for (Index p = 0; p < Parts; ++p) {
        is_strided_ &=
            array.part(p).block() == 0 && array.part(p).stride() == stride_ && stride_ != 0;
      }
    }
  }

  /// Calls move(a cell in the panels, its Numbers in the array) where the array has the entry, and
  /// pad(the cell) where it has not.
  template <class Row, class Move, class Pad>
  void for_each(Index entries, const Row& row_of, const Move& move, const Pad& pad) const {
    const auto visit = [&](Range rows, auto is_ragged, const auto& numbers) {
      for (Index j = rows.begin; j < rows.end; ++j) {
        auto* const row = row_of(j);
        for (Index i = 0; i < kCells; ++i) {
          if (is_ragged && j < firsts_[i]) {
            pad(row + Parts * i);
          } else {
            move(row + Parts * i, numbers(i, j - firsts_[i]));
          }
        }
      }
    };
    if (!is_strided_) {
      return visit({0, entries}, std::true_type(),
                   [&](Index i, Index n) { return anywhere(i, n); });
    }
    const auto strided = [&](Index i, Index n) {
      Numbers<Real, Parts> numbers = starts_[i];
      for (Real*& number : numbers) number += n * stride_;
      return numbers;
    };
    // From here on, every cell of the line has every entry.
    const Range full{std::clamp<Index>(std::ranges::max(firsts_), 0, entries), entries};
    visit({0, full.begin}, std::true_type(), strided);
    if (!are_adjacent_) return visit(full, std::false_type(), strided);
    // The compiler then moves both parts at once.
    visit(full, std::false_type(), [&](Index i, Index n) {
      Numbers<Real, Parts> numbers;
      for (Index p = 0; p < Parts; ++p) numbers[p] = starts_[i].front() + n * stride_ + p;
      return numbers;
    });
  }

 private:
  /// Coefficient n of cell i, whatever the array's blocks and strides.
  Numbers<Real, Parts> anywhere(Index i, Index n) const {
    Numbers<Real, Parts> numbers;
    for (Index p = 0; p < Parts; ++p) numbers[p] = &fields_[i]->part(p)(0, offsets_[i] + n);
    return numbers;
  }

  Index stride_ = 0;
  bool is_strided_ = true;    // whether each series' numbers are `stride_` apart
  bool are_adjacent_ = true;  // the parts of a coefficient
  // Of each cell: its field, its first entry on the panels, and where the field has that.
  std::array<const Field<Real>*, kCells> fields_{};
  std::array<Index, kCells> firsts_{};
  std::array<Index, kCells> offsets_{};
  std::array<Numbers<Real, Parts>, kCells> starts_{};
};

template <Index Parts, class Real, class Part, class Move, class Pad>
void for_each_cell(const PanelColumns& columns, SeriesKind kind, const SeriesPanels<Real> panels,
                   const SeriesArrays<Part>& array, const Move& move, const Pad& pad) {
  const Index symmetries = columns.bases().symmetries();
  for (Index cell = 0; cell < columns.size(); cell += Line<Part, Parts>::kCells) {
    const Line<Part, Parts> line(columns, kind, array, cell);
    line.for_each(
        entry_count(columns, kind),
        [=](Index j) { return row_of_entry(panels, symmetries, j) + Parts * cell; }, move, pad);
  }
}

template <Index Parts, class Real>
void copy_in(const PanelColumns& columns, SeriesKind kind, const SeriesArrays<const Real>& from,
             const SeriesPanels<Real>& to) {
  for_each_cell<Parts>(
      columns, kind, to, from,
      [](Real* cell, Numbers<const Real, Parts> numbers) {
        std::array<Real, Parts> parts;
        for (Index p = 0; p < Parts; ++p) parts[p] = *numbers[p];
        for (Index p = 0; p < Parts; ++p) cell[p] = parts[p];
      },
      [](Real* cell) {
        for (Index p = 0; p < Parts; ++p) cell[p] = 0;
      });
}

template <Index Parts, bool Add, class Real>
void copy_out(const PanelColumns& columns, SeriesKind kind, const SeriesPanels<Real>& from,
              const SeriesArrays<Real>& to) {
  for_each_cell<Parts>(
      columns, kind, from, to,
      [](const Real* cell, Numbers<Real, Parts> numbers) {
        std::array<Real, Parts> parts;
        for (Index p = 0; p < Parts; ++p) parts[p] = cell[p];
        for (Index p = 0; p < Parts; ++p) *numbers[p] = Add ? *numbers[p] + parts[p] : parts[p];
      },
      [](const Real*) {});
}

/// Calls visit(cells) for each run of one order's fields that lie side by side in their arrays, or
/// for a lone field.
template <class Number, class Visit>
void for_each_run(const PanelColumns& columns, const SeriesArrays<Number>& arrays,
                  const Visit& visit) {
  const Index each = columns.family->series_per_field();
  columns.for_each_order([&](Range cells) {
    for (Range run{0, cells.begin}; run.end < cells.end;) {
      const Index first = columns.field(run.end);
      const auto continues = [&](Index step) {
        return std::all_of(arrays.begin(), arrays.begin() + each, [&](FieldList<Number> list) {
          const Field<Number>& one = list[first];
          return one.real.field_stride() == 1 && one.imag.field_stride() == 1 &&
                 lies_after(one.real, step, list[first + step].real) &&
                 lies_after(one.imag, step, list[first + step].imag);
        });
      };
      run = {run.end, run.end + each};
      for (Index step = 1; run.end < cells.end && continues(step); ++step) run.end += each;
      visit(run);
    }
  });
}

/// Whether the kernels can take a sphere's coefficients a row of fields at a time, and the rows are
/// long enough for that to pay.
template <class Number>
bool has_fields_fastest(const PanelColumns& columns, SeriesKind kind,
                        const SeriesArrays<Number>& arrays) {
  const Index each = columns.family->series_per_field();
  if (kind != SeriesKind::spectral || columns.bases().symmetries() != 2 ||
      columns.series < 4 * each || arrays[0].empty() || arrays[each - 1].empty()) {
    return false;
  }
  Index runs = 0;
  bool suits = true;
  for_each_run(columns, arrays, [&](Range cells) {
    ++runs;
    for (Index k = 0; k < each; ++k) {
      const Field<Number>& field = arrays[k][columns.field(cells.begin)];
      suits &= field.is_complex() && field.real.block() == 0 && field.imag.block() == 0;
    }
  });
  return suits && columns.size() > 3 * each * runs;
}

/// Calls visit(its rows of fields, its block of the panels) for each run.
template <class Real, class Number, class Visit>
void for_each_block(const PanelColumns& columns, const SeriesPanels<Real>& panels,
                    const SeriesArrays<Number>& arrays, const Visit& visit) {
  for_each_run(columns, arrays, [&](Range cells) {
    const HeldOrders::Slot& slot = columns.slot(cells.begin);
    const Index first = first_entry(columns, slot.order);
    const Range entries{std::max<Index>(first, 0), columns.bases().size(columns.anchor)};
    FieldRows<Number> rows{2 * static_cast<int>(columns.family->series_per_field()), {}, {}};
    for (int p = 0; p < rows.parts; ++p) {
      const ValuesView<Number>& part = arrays[p / 2][columns.field(cells.begin)].part(p % 2);
      rows.first[p] = &part(0, slot.offset + entries.begin - first);
      rows.strides[p] = part.stride();
    }
    visit(rows, SeriesBlock<Real>{panels, entries, {2 * cells.begin, 2 * cells.end}});
  });
}

template <class Real>
void clear(const SeriesBlock<Real>& block) {
  for (Index j = block.entries.begin; j < block.entries.end && !block.columns.empty(); ++j) {
    std::fill_n(block.row(j) + block.columns.begin, block.columns.size(), Real{0});
  }
}

template <class Real>
void make_order_zero_real(const PanelColumns& columns, SeriesKind kind,
                          const SeriesPanels<Real>& panels) {
  const OrderBases& bases = columns.bases();
  if (bases.parts() == 1) return;
  const Index cells = columns.cells_up_to(0);
  for (Index j = 0; cells > 0 && j < entry_count(columns, kind); ++j) {
    Real* const row = row_of_entry(panels, bases.symmetries(), j);
    for (Index cell = 0; cell < cells; ++cell) row[2 * cell + 1] = 0;
  }
}

/// Negates the odd entries of each series, counted from its first.
template <class Real>
void alternate(const PanelColumns& columns, const SeriesPanels<Real>& panels) {
  const OrderBases& bases = columns.bases();
  if (!bases.alternates()) return;
  const Index count = bases.parts() * columns.size();
  std::array<std::array<Real, kMaxColumns>, 2> signs;  // on even and on odd rows
  for (Index c = 0; c < count; ++c) {
    signs[0][c] = columns.steps(c / bases.parts()) % 2 == 0 ? 1 : -1;
    signs[1][c] = -signs[0][c];
  }
  for (Index j = 0; j < bases.size(columns.anchor); ++j) {
    Real* const row = row_of_entry(panels, bases.symmetries(), j);
    const Real* const sign = signs[j / bases.symmetries() % 2].data();
    for (Index c = 0; c < count; ++c) row[c] *= sign[c];
  }
}

}  // namespace

template <class Real>
void pack(const PanelColumns& columns, SeriesKind kind, const SeriesArrays<const Real>& from,
          const SeriesPanels<Real>& to) {
  if (has_fields_fastest(columns, kind, from)) {
    for_each_block(columns, to, from, [](const auto& rows, const SeriesBlock<Real>& block) {
      clear<Real>({block.panels, {0, block.entries.begin}, block.columns});
      series_kernels<Real>().interleave(rows, block);
    });
    clear<Real>({to, {0, entry_count(columns, kind)}, {2 * columns.size(), to[0].columns}});
  } else {
    (columns.bases().parts() == 2 ? copy_in<2, Real> : copy_in<1, Real>)(columns, kind, from, to);
  }
  alternate(columns, to);
  make_order_zero_real(columns, kind, to);
}

template <class Real>
void unpack(const PanelColumns& columns, SeriesKind kind, const SeriesPanels<Real>& from,
            const SeriesArrays<Real>& to, bool add) {
  alternate(columns, from);
  make_order_zero_real(columns, kind, from);
  if (add) return copy_out<2, true>(columns, kind, from, to);
  if (has_fields_fastest(columns, kind, to)) {
    for_each_block(columns, from, to, [](const auto& rows, const SeriesBlock<Real>& block) {
      series_kernels<Real>().separate(block, rows);
    });
  } else {
    (columns.bases().parts() == 2 ? copy_out<2, false, Real>
                                  : copy_out<1, false, Real>)(columns, kind, from, to);
  }
  // The panels have no frequency 0 of a sine series, and need not have the degrees below the spin.
  const bool is_fourier = kind == SeriesKind::fourier;
  const Index spin = std::min(columns.family->spin, columns.bases().orders());
  const Index cells =
      is_fourier ? columns.anchor % 2 * columns.size() : columns.cells_up_to(spin - 1);
  for (Index i = 0; i < cells; ++i) {
    const Field<Real>* const field = find_field(
        to[columns.series_in_order(i) % columns.family->series_per_field()], columns.field(i));
    const HeldOrders::Slot& slot = columns.slot(i);
    const Index first = is_fourier ? slot.place * columns.bases().orders() : slot.offset;
    for (Index n = 0; field != nullptr && n < (is_fourier ? 1 : spin - slot.order); ++n)
      field->real(0, first + n) = field->imag(0, first + n) = 0;
  }
}

template void pack(const PanelColumns&, SeriesKind, const SeriesArrays<const double>&,
                   const SeriesPanels<double>&);
template void pack(const PanelColumns&, SeriesKind, const SeriesArrays<const float>&,
                   const SeriesPanels<float>&);
template void unpack(const PanelColumns&, SeriesKind, const SeriesPanels<double>&,
                     const SeriesArrays<double>&, bool);
template void unpack(const PanelColumns&, SeriesKind, const SeriesPanels<float>&,
                     const SeriesArrays<float>&, bool);

}  // namespace sagitta
