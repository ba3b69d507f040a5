#include "fft/ring_fft.hpp"

#include <set>

#ifdef SAGITTA_FFTW
#include "fft/fftw.hpp"
#endif

namespace sagitta {
namespace {

Index entries_of(Index points) { return points % 2 == 0 ? points / 2 : points; }

/// One lane of an array of entries.
template <class Real>
struct Lane {
  Real* first;
  Index lanes;

  std::complex<Real> get(Index i) const {
    return {first[2 * i * lanes], first[(2 * i + 1) * lanes]};
  }
  void set(Index i, std::complex<Real> z) const {
    first[2 * i * lanes] = z.real();
    first[(2 * i + 1) * lanes] = z.imag();
  }
  Real& point(Index j, Index points) const { return first[(points % 2 == 0 ? j : 2 * j) * lanes]; }
};

/// On so few points, an order above the Nyquist limit looks like a lower one.
template <class Real>
void alias(Lane<Real> spectrum, Index points, Index orders) {
  if (points % 2 == 0) spectrum.set(points / 2, 2 * spectrum.get(points / 2).real());
  for (Index order = points / 2 + 1; order < orders; ++order) {
    const Index k = order % points;
    const std::complex<Real> z = spectrum.get(order);
    if (k == 0 || 2 * k == points) {
      spectrum.set(k, spectrum.get(k) + 2 * z.real());
    } else if (2 * k < points) {
      spectrum.set(k, spectrum.get(k) + z);
    } else {
      spectrum.set(points - k, spectrum.get(points - k) + conj(z));
    }
  }
}

template <class Real>
void repeat_aliases(Lane<Real> spectrum, Index points, Index orders) {
  for (Index order = points / 2 + 1; order < orders; ++order) {
    const Index k = order % points;
    spectrum.set(order, 2 * k <= points ? spectrum.get(k) : conj(spectrum.get(points - k)));
  }
}

/// FFTW's arrays, after the entries.
template <class Real>
struct FftwArrays {
  FftwArrays(Index points, Index lanes, Real* work)
      : values(work + round_up(2 * lanes * entries_of(points), kLine<Real>)),
        spectrum(reinterpret_cast<std::complex<Real>*>(values + round_up(points, kLine<Real>))) {}

  static Index size(Index points, Index lanes) {
    return 2 * lanes * entries_of(points) + 2 * points + 3 * kLine<Real>;
  }

  Real* values;
  std::complex<Real>* spectrum;
};

template <class Real>
void plan_by_fftw([[maybe_unused]] typename RingFfts<Real>::Ring& ring) {
  require_back_ends({.fft = Fft::fftw});
#ifdef SAGITTA_FFTW
  const Buffer<Real> values(ring.points);
  const Buffer<typename Fftw<Real>::Complex> spectrum(ring.points / 2 + 1);
  const auto plan = [&](auto planner, auto* from, auto* to) {
    return std::shared_ptr(
        make_fftw_plan(planner, static_cast<int>(ring.points), from, to, FFTW_ESTIMATE));
  };
  const auto c2r = plan(Fftw<Real>::plan_c2r, spectrum.data(), values.data());
  const auto r2c = plan(Fftw<Real>::plan_r2c, values.data(), spectrum.data());
  if (!c2r || !r2c)
    throw Error("FFTW could not plan for a ring of " + std::to_string(ring.points) + " points");
  ring.to_values = [c2r](auto* from, Real* to) { Fftw<Real>::c2r(c2r.get(), for_fftw(from), to); };
  ring.to_spectrum = [r2c](Real* from, auto* to) {
    Fftw<Real>::r2c(r2c.get(), from, for_fftw(to));
  };
#endif
}

template <class Real>
void fill_table(const RealDft<Real>& ring) {
  if (ring.dft == nullptr) {
    std::iota(ring.input_places.begin(), ring.input_places.end(), 0);
    return std::iota(ring.output_places.begin(), ring.output_places.end(), 0);
  }
  write_places(ring.dft->inputs(), ring.input_places);
  write_places(ring.dft->outputs(), ring.output_places);
  for (Index k = 0; k < ssize(ring.turns); ++k)
    ring.turns[k] = root_of_unity(k, 2 * ring.dft->length);
}

/// Its key is negative, and so no DFT's.
template <class Real>
TableRecipe ring_recipe(typename RingFfts<Real>::Ring& ring) {
  const std::size_t entries = entries_of(ring.points);
  const std::size_t turns = ring.dft != nullptr ? entries / 2 + 1 : 0;
  const Index numbers = turns * sizeof(std::complex<Real>);
  const auto keep = [=, &ring](Table table) {
    ring.turns = {table.as<std::complex<Real>>(), turns};
    ring.input_places = {table.as<int>(numbers), entries};
    ring.output_places = {table.as<int>(numbers) + entries, entries};
    ring.table = std::move(table);
  };
  return {-ring.points, static_cast<Index>(numbers + 2 * entries * sizeof(int)), 0, keep,
          [&ring] { fill_table(ring); }};
}

}  // namespace

void require_back_ends([[maybe_unused]] const Options& options) {
#ifndef SAGITTA_FFTW
  if (options.fft == Fft::fftw) throw Error("the fftw FFT needs a sagitta that is built with FFTW");
#endif
#ifndef SAGITTA_FFTW_MPI
  if (options.exchange == Exchange::fftw)
    throw Error("the fftw exchange needs a sagitta that is built with MPI and FFTW's MPI library");
#endif
}

double ring_fft_bytes(std::span<const Index> lengths, Index real_bytes) {
  double entries = 0;
  for (const Index points : std::set(lengths.begin(), lengths.end())) entries += entries_of(points);
  return entries * (2 * sizeof(int) + 1.9 * real_bytes);
}

template <class Real>
RingFfts<Real>::RingFfts(std::span<const Index> lengths, Fft back_end,
                         const TableMaker& make_tables) {
  std::vector<TableRecipe> recipes;
  for (const Index points : lengths) {
    if (rings_.contains(points)) continue;
    Ring& ring = rings_[points];
    ring.points = points;
    if (back_end == Fft::fftw) {
      plan_by_fftw<Real>(ring);
    } else {
      ring.dft = &planner_.outline(entries_of(points), recipes);
    }
    recipes.push_back(ring_recipe<Real>(ring));
    work_size_ =
        std::max(work_size_, ring.dft == nullptr
                                 ? FftwArrays<Real>::size(points, kernels_.lanes)
                                 : 2 * kernels_.lanes * (ring.dft->length + ring.dft->scratch));
  }
  make_tables(recipes);
  for (const TableRecipe& recipe : recipes) bytes_ += recipe.bytes;
}

template <class Real>
void RingFfts<Real>::list(Tables& tables) {
  planner_.list(tables);
  for (auto& [points, ring] : rings_) tables.push_back(&ring.table);
}

template <class Real>
void RingFfts<Real>::synthesize(const Ring& ring, Real* spectrum, Index orders, Real* work,
                                const LineList& upcoming) const {
  const Index points = ring.points;
  const Index lanes = kernels_.lanes;
  for (Index lane = 0; lane < lanes && orders > points / 2; ++lane) {
    alias<Real>({spectrum + lane, lanes}, points, orders);
  }
  orders = std::min(orders, points / 2 + 1);
  if (ring.dft != nullptr) {
    kernels_.pack(ring, spectrum, orders, work);
    return kernels_.transform(*ring.dft, work, upcoming.over(ring.dft->ticks));
  }
  const FftwArrays<Real> own(points, lanes, work);
  for (Index lane = 0; lane < lanes; ++lane) {
    const Lane<Real> from{spectrum + lane, lanes};
    for (Index k = 0; k <= points / 2; ++k) own.spectrum[k] = k < orders ? from.get(k) : 0;
    own.spectrum[0].imag(0);
    ring.to_values(own.spectrum, own.values);
    for (Index j = 0; j < points; ++j)
      Lane<Real>{work + lane, lanes}.point(j, points) = own.values[j];
  }
}

template <class Real>
void RingFfts<Real>::analyze(const Ring& ring, Real* work, Index orders, Real* spectrum,
                             const LineList& upcoming) const {
  const Index points = ring.points;
  const Index lanes = kernels_.lanes;
  const Index held = std::min(orders, points / 2 + 1);
  if (ring.dft != nullptr) {
    kernels_.transform(*ring.dft, work, upcoming.over(ring.dft->ticks));
    kernels_.unpack(ring, work, held, spectrum);
  }
  for (Index lane = 0; lane < lanes && ring.dft == nullptr; ++lane) {
    const FftwArrays<Real> own(points, lanes, work);
    for (Index j = 0; j < points; ++j)
      own.values[j] = Lane<Real>{work + lane, lanes}.point(j, points);
    ring.to_spectrum(own.values, own.spectrum);
    for (Index k = 0; k < held; ++k)
      Lane<Real>{spectrum + lane, lanes}.set(k, Real{2} * own.spectrum[k]);
  }
  for (Index lane = 0; lane < lanes && held < orders; ++lane) {
    repeat_aliases<Real>({spectrum + lane, lanes}, points, orders);
  }
}

template class RingFfts<double>;
template class RingFfts<float>;

}  // namespace sagitta
