#include "transform/spectral/packing.hpp"

#include <cstring>

namespace sagitta {
namespace {

/// The series that share a cache line of the panel's rows. Going through them side by side uses
/// each line of the panel once, and reads the array in a few long streams.
template <class Part>
struct Line {
  static constexpr Index kCells = kLine<Part> / 2;

  Line(const Batch& batch, SeriesKind kind, SpectralView<Part> array, Index first_cell)
      : cells(std::min(kCells, batch.size() - first_cell)), stride(array.real().stride()) {
    const bool spectral = kind == SeriesKind::spectral;
    for (Index i = 0; i < cells; ++i) {
      const auto [order, place, offset] = batch.slot(first_cell + i);
      firsts[i] = spectral ? order - batch.anchor : 0;
      starts[i] =
          &array.real()(batch.field(first_cell + i),
                        spectral ? offset : place * (batch.held->truncation() + 1) + order % 2);
    }
  }

  bool has(Index i, Index j) const { return i < cells && j >= firsts[i]; }
  Part* at(Index i, Index j) const { return starts[i] + (j - firsts[i]) * stride; }
  /// From here on, every cell of the line has every entry.
  Index full_from(Index end) const { return cells == kCells ? firsts[kCells - 1] : end; }

  Index cells;
  Index stride;
  std::array<Index, kCells> firsts{};
  std::array<Part*, kCells> starts{};
};

Index entries(const Batch& batch, SeriesKind kind) {
  return batch.held->truncation() + 1 -
         (kind == SeriesKind::spectral ? batch.anchor : batch.parity());
}

template <class Real>
void make_order_zero_real(const Batch& batch, const Halves<Real>& halves) {
  for (Index cell = 0; cell < batch.cells_up_to(0); ++cell) {
    for (Index j = 0; j <= batch.held->truncation(); ++j) cells_at(halves, j, cell)->imag(0);
  }
}

}  // namespace

template <class Real>
void pack(const Batch& batch, SeriesKind kind, SpectralView<const Real> from,
          const Halves<Real>& to) {
  using Source = Line<const Real>;
  const Index end = entries(batch, kind);
  const Index imag = from.imag_offset();
  const Halves<Real> halves = to;
  for (Index cell = 0; cell < batch.size(); cell += Source::kCells) {
    const Source line(batch, kind, from, cell);
    Index j = 0;
    for (; j < (imag == 1 ? line.full_from(end) : end); ++j) {
      std::complex<Real>* cells = cells_at(halves, j, cell);
      for (Index i = 0; i < Source::kCells; ++i) {
        cells[i] = line.has(i, j) ? std::complex(line.at(i, j)[0], line.at(i, j)[imag]) : 0;
      }
    }
    for (; j < end; ++j) {
      auto* cells = reinterpret_cast<Real*>(cells_at(halves, j, cell));
      for (Index i = 0; i < Source::kCells; ++i) {
        std::memcpy(cells + 2 * i, line.at(i, j), 2 * sizeof(Real));
      }
    }
  }
  make_order_zero_real(batch, halves);
}

template <class Real>
void unpack(const Batch& batch, SeriesKind kind, const Halves<Real>& from, SpectralView<Real> to) {
  using Target = Line<Real>;
  const Index end = entries(batch, kind);
  const Index imag = to.imag_offset();
  const Halves<Real> halves = from;
  make_order_zero_real(batch, halves);
  for (Index cell = 0; cell < batch.size(); cell += Target::kCells) {
    const Target line(batch, kind, to, cell);
    Index j = 0;
    for (; j < (imag == 1 ? line.full_from(end) : end); ++j) {
      const std::complex<Real>* cells = cells_at(halves, j, cell);
      for (Index i = 0; i < line.cells; ++i) {
        if (!line.has(i, j)) continue;
        line.at(i, j)[0] = cells[i].real();
        line.at(i, j)[imag] = cells[i].imag();
      }
    }
    for (; j < end; ++j) {
      const std::complex<Real>* cells = cells_at(halves, j, cell);
      for (Index i = 0; i < Target::kCells; ++i)
        std::memcpy(line.at(i, j), cells + i, sizeof *cells);
    }
  }
  if (kind == SeriesKind::fourier && batch.parity() == 1) {
    const Index length = batch.held->truncation() + 1;
    for (Index i = 0; i < batch.size(); ++i)
      to.set(batch.field(i), batch.slot(i).place * length, 0);
  }
}

template void pack(const Batch&, SeriesKind, SpectralView<const double>, const Halves<double>&);
template void pack(const Batch&, SeriesKind, SpectralView<const float>, const Halves<float>&);
template void unpack(const Batch&, SeriesKind, const Halves<double>&, SpectralView<double>);
template void unpack(const Batch&, SeriesKind, const Halves<float>&, SpectralView<float>);

}  // namespace sagitta
