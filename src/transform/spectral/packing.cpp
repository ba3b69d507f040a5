#include "transform/spectral/packing.hpp"

#include <cstring>

namespace sagitta {
namespace {

Index entry_count(const PanelColumns& columns, SeriesKind kind) {
  return kind == SeriesKind::spectral ? columns.bases().size(columns.anchor)
                                      : columns.bases().orders() - columns.anchor % 2;
}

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
      fields_[i] = columns.field(first_cell + i);
      firsts_[i] = spectral ? bases.symmetries() * columns.steps(first_cell + i) : 0;
      offsets_[i] = spectral ? offset : place * bases.orders() + order % 2;
      for (Index p = 0; p < Parts; ++p) starts_[p][i] = &array.part(p)(fields_[i], offsets_[i]);
    }
    for (Index p = 0; p < Parts; ++p) {
      is_strided_ &= array.part(p).block() == 0 && array.part(p).stride() == stride_;
    }
  }

  /// Calls one(number in the panels, number in the array, or null if there is none) or, where all
  /// cells have the entry and their parts are adjacent, whole(cell in the panels, cell in the
  /// array).
  template <class Row, class One, class Whole>
  void for_each(Index entries, const Row& row_of, const One& one, const Whole& whole) const {
    const auto by_numbers = [&](Index end, const auto& number) {
      for (Index j = 0; j < end; ++j) {
        auto* const row = row_of(j);
        for (Index i = 0; i < kCells; ++i) {
          const bool exists = i < cells_ && j >= firsts_[i];
          for (Index p = 0; p < Parts; ++p)
            one(row[Parts * i + p], exists ? number(p, i, j - firsts_[i]) : nullptr);
        }
      }
    };
    if (!is_strided_) {
      return by_numbers(entries, [&](Index p, Index i, Index n) {
        return &array_.part(p)(fields_[i], offsets_[i] + n);
      });
    }
    const Index ragged = is_whole() ? firsts_[kCells - 1] : entries;
    by_numbers(ragged, [&](Index p, Index i, Index n) { return starts_[p][i] + n * stride_; });
    for (Index j = ragged; j < entries; ++j) {
      auto* const row = row_of(j);
      for (Index i = 0; i < kCells; ++i)
        whole(row + Parts * i, starts_[0][i] + (j - firsts_[i]) * stride_);
    }
  }

 private:
  bool is_whole() const {
    bool whole = cells_ == kCells;
    for (Index i = 0; i < cells_; ++i) whole &= starts_[Parts - 1][i] == starts_[0][i] + Parts - 1;
    return whole;
  }

  const Array<Real>& array_;
  Index cells_;
  Index stride_;
  bool is_strided_ = true;  // whether each series' numbers are `stride_` apart
  // Of each cell: its field, its first entry on the panels, and where the array has that.
  std::array<Index, kCells> fields_{};
  std::array<Index, kCells> firsts_{};
  std::array<Index, kCells> offsets_{};
  std::array<std::array<Real*, kCells>, Parts> starts_{};
};

template <Index Parts, class Real, class Part, class One, class Whole>
void for_each_number(const PanelColumns& columns, SeriesKind kind, const SeriesPanels<Real> panels,
                     const Array<Part>& array, const One& one, const Whole& whole) {
  const Index symmetries = columns.bases().symmetries();
  for (Index cell = 0; cell < columns.size(); cell += Line<Part, Parts>::kCells) {
    const Line<Part, Parts> line(columns, kind, array, cell);
    line.for_each(
        entry_count(columns, kind),
        [=](Index j) { return row_of_entry(panels, symmetries, j) + Parts * cell; }, one, whole);
  }
}

template <Index Parts, class Real>
void copy_in(const PanelColumns& columns, SeriesKind kind, const Array<const Real>& from,
             const SeriesPanels<Real>& to) {
  for_each_number<Parts>(
      columns, kind, to, from,
      [](Real& place, const Real* number) { place = number != nullptr ? *number : 0; },
      [](Real* place, const Real* cell) { std::memcpy(place, cell, Parts * sizeof(Real)); });
}

template <Index Parts, class Real>
void copy_out(const PanelColumns& columns, SeriesKind kind, const SeriesPanels<Real>& from,
              const Array<Real>& to) {
  for_each_number<Parts>(
      columns, kind, from, to,
      [](const Real& place, Real* number) {
        if (number != nullptr) *number = place;
      },
      [](const Real* place, Real* cell) { std::memcpy(cell, place, Parts * sizeof(Real)); });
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
