#include "sphere/packing.hpp"

#include <cstring>

namespace sagitta {
namespace {

/// The series that share a cache line of the panel's rows. Going through them side by side uses
/// each line of the panel once, and reads the array in a few long streams.
template <class Real, class Element>
struct Line {
  static constexpr Index kCells = kLine<Real> / 2;

  Line(const Batch& batch, const SeriesLayout& layout, FieldsView<Element> array, Index first_cell)
      : cells(std::min(kCells, batch.size() - first_cell)), stride(array.stride()) {
    for (Index i = 0; i < cells; ++i) {
      const Index order = batch.order(first_cell + i);
      firsts[i] = layout.first(order);
      starts[i] = &array(batch.field(first_cell + i), layout.offset(order) + firsts[i]);
    }
  }

  bool has(Index i, Index k) const { return i < cells && k >= firsts[i]; }
  Element& at(Index i, Index k) const { return starts[i][(k - firsts[i]) * stride]; }
  /// From here on, every cell of the line has every index.
  Index full_from(Index end) const { return cells == kCells ? firsts[kCells - 1] : end; }

  Index cells;
  Index stride;
  std::array<Index, kCells> firsts{};
  std::array<Element*, kCells> starts{};
};

template <class Real>
std::complex<Real>* cells_at(const Halves<Real>& halves, Index j, Index first_cell) {
  return reinterpret_cast<std::complex<Real>*>(halves[j % 2][j / 2]) + first_cell;
}

}  // namespace

template <class Real>
void pack(const Batch& batch, const SeriesLayout& layout, FieldsView<const std::complex<Real>> from,
          const Halves<Real>& to) {
  using Source = Line<Real, const std::complex<Real>>;
  const Index end = layout.orders.truncation() + 1;
  const Halves<Real> halves = to;
  for (Index cell = 0; cell < batch.size(); cell += Source::kCells) {
    const Source line(batch, layout, from, cell);
    Index k = layout.lowest;
    for (; k < line.full_from(end); ++k) {
      std::complex<Real>* cells = cells_at(halves, k - layout.lowest, cell);
      for (Index i = 0; i < Source::kCells; ++i) cells[i] = line.has(i, k) ? line.at(i, k) : 0;
    }
    for (const Index lowest = layout.lowest; k < end; ++k) {
      std::complex<Real>* cells = cells_at(halves, k - lowest, cell);
      for (Index i = 0; i < Source::kCells; ++i) {
        std::memcpy(cells + i, &line.at(i, k), sizeof *cells);
      }
    }
  }
  for (Index cell = 0; cell < batch.cells_up_to(0); ++cell) {
    for (Index j = 0; j < end; ++j) cells_at(halves, j, cell)->imag(0);
  }
}

template <class Real>
void unpack(const Batch& batch, const SeriesLayout& layout, const Halves<Real>& from,
            FieldsView<std::complex<Real>> to) {
  using Target = Line<Real, std::complex<Real>>;
  const Index end = layout.orders.truncation() + 1;
  const Halves<Real> halves = from;
  for (Index cell = 0; cell < batch.cells_up_to(0); ++cell) {
    for (Index j = 0; j < end; ++j) cells_at(halves, j, cell)->imag(0);
  }
  for (Index cell = 0; cell < batch.size(); cell += Target::kCells) {
    const Target line(batch, layout, to, cell);
    Index k = layout.lowest;
    for (; k < line.full_from(end); ++k) {
      const std::complex<Real>* cells = cells_at(halves, k - layout.lowest, cell);
      for (Index i = 0; i < line.cells; ++i) {
        if (line.has(i, k)) line.at(i, k) = cells[i];
      }
    }
    for (const Index lowest = layout.lowest; k < end; ++k) {
      const std::complex<Real>* cells = cells_at(halves, k - lowest, cell);
      for (Index i = 0; i < Target::kCells; ++i) {
        std::memcpy(&line.at(i, k), cells + i, sizeof *cells);
      }
    }
  }
  if (layout.kind == SeriesLayout::Kind::fourier && batch.parity == 1) {
    for (Index i = 0; i < batch.size(); ++i) to(batch.field(i), layout.offset(batch.order(i))) = 0;
  }
}

template void pack(const Batch&, const SeriesLayout&, FieldsView<const std::complex<double>>,
                   const Halves<double>&);
template void unpack(const Batch&, const SeriesLayout&, const Halves<double>&,
                     FieldsView<std::complex<double>>);
template void pack(const Batch&, const SeriesLayout&, FieldsView<const std::complex<float>>,
                   const Halves<float>&);
template void unpack(const Batch&, const SeriesLayout&, const Halves<float>&,
                     FieldsView<std::complex<float>>);

}  // namespace sagitta
