#include "fft/dft.hpp"

#include "fft/fft_kernels.hpp"
#include "numeric/double_double.hpp"

namespace sagitta {
namespace {

/// 1, g, g^2, ... modulo a prime, for its least primitive root g.
std::vector<int> powers_of_a_root(Index prime) {
  std::vector<int> powers;
  for (Index g = 2; ssize(powers) < prime - 1; ++g) {
    powers = {1};
    for (Index power = g; power != 1; power = power * g % prime) {
      powers.push_back(static_cast<int>(power));
    }
  }
  return powers;
}

/// What the places of a first step hold, both before and after it.
template <class Real>
std::vector<int> first_order(const Dft<Real>& dft) {
  std::vector<int> order(dft.radix);
  if (dft.method == DftMethod::butterfly) {
    std::iota(order.begin(), order.end(), 0);
    return order;
  }
  const std::vector<int> powers = powers_of_a_root(dft.radix);
  std::ranges::copy(powers, order.begin() + 1);
  if (dft.method == DftMethod::rader) {
    std::ranges::transform(dft.convolution->inputs(), order.begin() + 1,
                           [&](int u) { return powers[u]; });
  }
  return order;
}

/// The number below a b that is 1 modulo a, and 0 modulo b.
Index unit_of(Index a, Index b) {
  Index unit = 0;
  while (unit % a != 1) unit += b;
  return unit;
}

template <class Real>
void fill_twiddles(const Dft<Real>& dft) {
  if (dft.twiddles.empty()) return;
  const std::vector<int> across = first_order(dft);
  auto next = dft.twiddles.begin();
  for (const Index within : dft.rest->inputs()) {
    for (int q = 1; q < dft.radix; ++q) {
      *next++ = conj(root_of_unity(within * across[q], dft.length));
    }
  }
}

/// The factors that, between two DFTs, make the Hankel matrix of h.
template <class Real>
void write_spectrum(const Dft<Real>& dft, const std::vector<std::complex<double>>& h,
                    std::complex<Real>* spectrum) {
  const FftKernels<Real> kernels = fft_kernels<Real>();
  const Index lanes = kernels.lanes;
  const Buffer<Real> work(2 * lanes * (dft.length + dft.scratch));
  Real* entry = work.data();
  for (const Index t : dft.inputs()) {
    const std::complex<Real> z(t < ssize(h) ? conj(h[t]) / (1.0 * dft.length) : 0);
    entry = std::fill_n(std::fill_n(entry, lanes, z.real()), lanes, z.imag());
  }
  kernels.transform(dft, work.data(), {});
  for (Index k = 0; k < dft.length; ++k) {
    spectrum[k] = {work[2 * lanes * k], -work[2 * lanes * k + lanes]};
  }
}

template <class Real>
void fill_kernel(const Dft<Real>& dft) {
  if (dft.method == DftMethod::butterfly) return;
  std::vector<std::complex<double>> h;
  for (const int power : powers_of_a_root(dft.radix)) {
    h.push_back(conj(root_of_unity(power, dft.radix)));
  }
  if (dft.method == DftMethod::sums) {
    std::copy(h.begin(), h.end(), dft.kernel.begin());
    return;
  }
  if (dft.method == DftMethod::rader) return write_spectrum(*dft.convolution, h, dft.kernel.data());
  h.pop_back();
  std::vector<std::complex<double>> real = h;
  for (Index t = 0; t < ssize(h); ++t) {
    real[t].imag(0);
    h[t].real(0);
  }
  write_spectrum(*dft.convolution, real, dft.kernel.data());
  write_spectrum(*dft.convolution, h, &dft.kernel[dft.convolution->length]);
  write_places(dft.convolution->inputs(), dft.places);
}

template <class Real>
TableRecipe recipe_for(Dft<Real>& dft) {
  using Complex = std::complex<Real>;
  const bool has_twiddles = dft.rest != nullptr && std::gcd(Index{dft.radix}, dft.part()) > 1;
  const std::size_t twiddles = has_twiddles ? dft.length - dft.part() : 0;
  const std::size_t places = dft.method == DftMethod::padded_rader ? dft.convolution->length : 0;
  const std::size_t primes = dft.method == DftMethod::butterfly ? 0 : dft.radix - 1;
  const std::size_t kernel = places > 0 ? 2 * places : primes;
  const Index numbers = (twiddles + kernel) * sizeof(Complex);
  const auto keep = [=, &dft](Table table) {
    dft.twiddles = {table.as<Complex>(), twiddles};
    dft.kernel = {table.as<Complex>() + twiddles, kernel};
    dft.places = {table.as<int>(numbers), places};
    dft.table = std::move(table);
  };
  return {dft.length, static_cast<Index>(numbers + places * sizeof(int)), dft.stage, keep, [&dft] {
            fill_twiddles(dft);
            fill_kernel(dft);
          }};
}

template <class Real>
void add_needs(Dft<Real>& dft) {
  const Index half = dft.radix / 2;
  switch (dft.method) {
    case DftMethod::butterfly:
      dft.ticks = dft.part();
      break;
    case DftMethod::sums:
      dft.scratch = dft.radix;
      dft.ticks = dft.part() * half * ceil_div(half, kPairsInTile);
      break;
    case DftMethod::rader:
      dft.scratch = dft.convolution->scratch;
      dft.ticks = 2 * dft.convolution->ticks;
      break;
    case DftMethod::padded_rader:
      dft.scratch = 2 * dft.convolution->length;
      dft.ticks = 4 * dft.convolution->ticks;
  }
  if (dft.rest == nullptr) return;
  dft.scratch = std::max(dft.scratch, dft.rest->scratch);
  dft.ticks += dft.radix * dft.rest->ticks;
}

}  // namespace

template <class Real>
std::vector<int> Dft<Real>::order(bool of_outputs) const {
  std::vector<int> across = first_order(*this);
  if (rest == nullptr) return across;
  // The steps, modulo the length, for one entry across the parts and for one within a part.
  std::array<Index, 2> steps{part(), twiddles.empty() ? radix : 1};
  if (of_outputs) {
    const Index unit = twiddles.empty() ? unit_of(radix, part()) : 1;
    steps = {unit, twiddles.empty() ? length + 1 - unit : radix};
  }
  std::vector<int> within = rest->order(of_outputs);
  for (int& entry : within) entry = static_cast<int>(entry * steps[1] % length);
  std::vector<int> all;
  all.reserve(length);
  for (const int q : across) {
    const Index first = q * steps[0] % length;
    for (const Index entry : within) {
      all.push_back(static_cast<int>(first + entry - (first + entry < length ? 0 : length)));
    }
  }
  return all;
}

template <class Real>
const Dft<Real>& DftPlanner<Real>::plan(Index length) {
  std::vector<TableRecipe> recipes;
  const Dft<Real>& dft = outline(length, recipes);
  private_tables(1)(recipes);
  return dft;
}

template <class Real>
const Dft<Real>& DftPlanner<Real>::outline(Index length, std::vector<TableRecipe>& recipes) {
  if (const auto known = plans_.find(length); known != plans_.end()) return known->second;
  const DftChoice choice = chooser_(length);
  Dft<Real>& dft = plans_[length];
  dft.length = length;
  dft.method = choice.method;
  dft.radix = static_cast<int>(choice.radix);
  if (choice.radix < length) {
    dft.rest = &outline(length / choice.radix, recipes);
    dft.stage = dft.rest->stage;
  } else if (choice.convolution > 0) {
    dft.convolution = &outline(choice.convolution, recipes);
    dft.stage = dft.convolution->stage + 1;
  }
  add_needs(dft);
  if (TableRecipe recipe = recipe_for(dft); recipe.bytes > 0) recipes.push_back(std::move(recipe));
  return dft;
}

template <class Real>
Index DftPlanner<Real>::bytes() const {
  Index total = 0;
  for (const auto& [length, dft] : plans_) total += dft.table.bytes;
  return total;
}

template <class Real>
void DftPlanner<Real>::list(Tables& tables) {
  for (auto& [length, dft] : plans_) tables.push_back(&dft.table);
}

void write_places(const std::vector<int>& order, std::span<int> places) {
  for (int place = 0; place < ssize(order); ++place) places[order[place]] = place;
}

std::vector<int> places_of(const std::vector<int>& order) {
  std::vector<int> places(order.size());
  write_places(order, places);
  return places;
}

// Reducing k first keeps the angle, and so its rounding error, small.
std::complex<double> root_of_unity(Index k, Index n) {
  k %= n;
  const Index quarters = (8 * k + n) / (2 * n);
  const double angle = kPi.hi / 2 * (static_cast<double>(4 * k - quarters * n) / n);
  const std::complex<double> z(std::cos(angle), std::sin(angle));
  const std::complex<double> turned = quarters % 2 == 0 ? z : std::complex(-z.imag(), z.real());
  return quarters / 2 == 1 ? -turned : turned;
}

bool is_smooth(Index length) {
  for (const Index factor : {2, 3, 5}) {
    while (length % factor == 0) length /= factor;
  }
  return length == 1;
}

template struct Dft<double>;
template struct Dft<float>;
template class DftPlanner<double>;
template class DftPlanner<float>;

}  // namespace sagitta
