#include "transform/spectral/packing.hpp"

#include <type_traits>

namespace sagitta {
namespace {

Index entry_count(const PanelColumns& columns, SeriesKind kind) {
  return kind == SeriesKind::spectral ? columns.bases().size(columns.anchor)
                                      : columns.bases().orders() - columns.anchor % 2;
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

  Line(const PanelColumns& columns, SeriesKind kind, const Array<Real>& array, Index first_cell)
      : array_(array),
        cells_(std::min(kCells, columns.size() - first_cell)),
        stride_(array.real.stride()) {
    const OrderBases& bases = columns.bases();
    const bool spectral = kind == SeriesKind::spectral;
    for (Index i = 0; i < cells_; ++i) {
      const auto [order, place, offset] = columns.slot(first_cell + i);
      fields_[i] = columns.series_in_order(first_cell + i);
      firsts_[i] =
          spectral ? bases.symmetries() * (bases.rung(order) - bases.rung(columns.anchor)) : 0;
      offsets_[i] = spectral ? offset : place * bases.orders() + order % 2;
      starts_[i] = anywhere(i, 0);
      are_adjacent_ &= starts_[i].back() == starts_[i].front() + Parts - 1;
    }
    for (Index p = 0; p < Parts; ++p) {
      is_strided_ &= array.part(p).block() == 0 && array.part(p).stride() == stride_;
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
          if (is_ragged && (i >= cells_ || j < firsts_[i])) {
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
    const Range full{cells_ == kCells ? firsts_.back() : entries, entries};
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
    for (Index p = 0; p < Parts; ++p) numbers[p] = &array_.part(p)(fields_[i], offsets_[i] + n);
    return numbers;
  }

  const Array<Real>& array_;
  Index cells_;
  Index stride_;
  bool is_strided_ = true;    // whether each series' numbers are `stride_` apart
  bool are_adjacent_ = true;  // the parts of a coefficient
  // Of each cell: its field, its first entry on the panels, and where the array has that.
  std::array<Index, kCells> fields_{};
  std::array<Index, kCells> firsts_{};
  std::array<Index, kCells> offsets_{};
  std::array<Numbers<Real, Parts>, kCells> starts_{};
};

template <Index Parts, class Real, class Part, class Move, class Pad>
void for_each_cell(const PanelColumns& columns, SeriesKind kind, const SeriesPanels<Real> panels,
                   const Array<Part>& array, const Move& move, const Pad& pad) {
  const Index symmetries = columns.bases().symmetries();
  for (Index cell = 0; cell < columns.size(); cell += Line<Part, Parts>::kCells) {
    const Line<Part, Parts> line(columns, kind, array, cell);
    line.for_each(
        entry_count(columns, kind),
        [=](Index j) { return row_of_entry(panels, symmetries, j) + Parts * cell; }, move, pad);
  }
}

template <Index Parts, class Real>
void copy_in(const PanelColumns& columns, SeriesKind kind, const Array<const Real>& from,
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

template <Index Parts, class Real>
void copy_out(const PanelColumns& columns, SeriesKind kind, const SeriesPanels<Real>& from,
              const Array<Real>& to) {
  for_each_cell<Parts>(
      columns, kind, from, to,
      [](const Real* cell, Numbers<Real, Parts> numbers) {
        std::array<Real, Parts> parts;
        for (Index p = 0; p < Parts; ++p) parts[p] = cell[p];
        for (Index p = 0; p < Parts; ++p) *numbers[p] = parts[p];
      },
      [](const Real*) {});
}

template <class Real>
void make_order_zero_real(const PanelColumns& columns, const SeriesPanels<Real>& panels) {
  const OrderBases& bases = columns.bases();
  if (bases.parts() == 1) return;
  for (Index cell = 0; cell < columns.cells_up_to(0); ++cell) {
    for (Index j = 0; j < bases.size(0); ++j)
      row_of_entry(panels, bases.symmetries(), j)[2 * cell + 1] = 0;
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
void pack(const PanelColumns& columns, SeriesKind kind, const Array<const Real>& from,
          const SeriesPanels<Real>& to) {
  (columns.bases().parts() == 2 ? copy_in<2, Real> : copy_in<1, Real>)(columns, kind, from, to);
  alternate(columns, to);
  make_order_zero_real(columns, to);
}

template <class Real>
void unpack(const PanelColumns& columns, SeriesKind kind, const SeriesPanels<Real>& from,
            const Array<Real>& to) {
  alternate(columns, from);
  make_order_zero_real(columns, from);
  (columns.bases().parts() == 2 ? copy_out<2, Real> : copy_out<1, Real>)(columns, kind, from, to);
  if (kind == SeriesKind::spectral || columns.anchor % 2 == 0) return;
  // A sine series has no frequency 0.
  for (Index i = 0; i < columns.size(); ++i) {
    for (const Index p : {0, 1})
      to.part(p)(columns.field(i), columns.slot(i).place * columns.bases().orders()) = 0;
  }
}

template void pack(const PanelColumns&, SeriesKind, const Array<const double>&,
                   const SeriesPanels<double>&);
template void pack(const PanelColumns&, SeriesKind, const Array<const float>&,
                   const SeriesPanels<float>&);
template void unpack(const PanelColumns&, SeriesKind, const SeriesPanels<double>&,
                     const Array<double>&);
template void unpack(const PanelColumns&, SeriesKind, const SeriesPanels<float>&,
                     const Array<float>&);

}  // namespace sagitta
