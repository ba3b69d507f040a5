#include "sphere/operators.hpp"

#include <bit>
#include <cmath>
#include <numbers>

#include "support/threads.hpp"
#include "support/traps.hpp"
#include "support/views.hpp"
#include "transform/owners.hpp"

namespace sagitta {
namespace {

constexpr double kRootOfArea = 2 / std::numbers::inv_sqrtpi;

/// A sum of up to 2^20 terms in [0, 1) is exact in two digits of this base.
constexpr double kDigit = 0x1p42;

}  // namespace

template <class Real>
double SpectralOperators<Real>::eigenvalue(Index degree) const {
  const double radius = own_->choices().options.radius;
  return -static_cast<double>(degree * (degree + 1)) / (radius * radius);
}

template <class Real>
template <class Factor>
void SpectralOperators<Real>::scale(const Factor& factor, bool alternates, In in, Out out) {
  const HeldOrders& held = own_->held();
  Hash hash;
  without_traps([&] {
    for (Index n = 0; n < ssize(factors_); ++n) {
      factors_[n] = factor(n);
      hash.add(std::bit_cast<Index>(factors_[n]));
    }
  });
  const Index fields_of_all = own_->choices().spread_sets() > 1 ? 0 : in.fields();
  own_->begin(Call::scale, {fields_of_all, alternates, hash.value()}, [&] {
    check_shape("input", in, in.fields(), held.spectral_size());
    check_shape("output", out, in.fields(), held.spectral_size());
    const auto bad = std::ranges::find_if_not(factors_, [](double x) { return std::isfinite(x); });
    if (bad == factors_.end()) return;
    throw Error("the operator has no finite factor for degree " +
                std::to_string(bad - factors_.begin()));
  });
  // The inner loop follows the array.
  const bool fields_inside = std::abs(in.real().field_stride()) < std::abs(in.real().stride());
  parallel_for(held.size(), own_->threads(), [&](Index slot, int) {
    const Index m = held[slot].order;
    const auto one = [&, first = held[slot].offset - m, sign = alternates && m % 2 == 1 ? -1 : 1](
                         Index field, Index n) {
      const std::complex<double> x = in.get(field, first + n);
      const double by = sign * factors_[n];
      out.set(field, first + n, std::complex<Real>(by * x.real(), m == 0 ? 0 : by * x.imag()));
    };
    for (Index n = m; fields_inside && n < ssize(factors_); ++n) {
      for (Index field = 0; field < in.fields(); ++field) one(field, n);
    }
    for (Index field = 0; !fields_inside && field < in.fields(); ++field) {
      for (Index n = m; n < ssize(factors_); ++n) one(field, n);
    }
  });
}

template <class Real>
void SpectralOperators<Real>::filter(std::span<const double> factors, In in, Out out) {
  own_->begin(Call::scale, {}, [&] {
    if (factors.size() == factors_.size()) return;
    throw Error("the filter has " + std::to_string(factors.size()) + " factors, and the plan has " +
                std::to_string(factors_.size()) + " degrees");
  });
  scale([&](Index n) { return factors[n]; }, false, in, out);
}

template <class Real>
void SpectralOperators<Real>::laplacian(In in, Out out) {
  scale([&](Index n) { return eigenvalue(n); }, false, in, out);
}

template <class Real>
void SpectralOperators<Real>::inverse_laplacian(In in, Out out) {
  scale([&](Index n) { return n == 0 ? 0 : 1 / eigenvalue(n); }, false, in, out);
}

template <class Real>
void SpectralOperators<Real>::solve_helmholtz(double c, In in, Out out) {
  scale([&](Index n) { return 1 / (1 - c * eigenvalue(n)); }, false, in, out);
}

template <class Real>
void SpectralOperators<Real>::to_orthonormal(In in, Out out) {
  scale([](Index) { return kRootOfArea; }, true, in, out);
}

template <class Real>
void SpectralOperators<Real>::from_orthonormal(In in, Out out) {
  scale([](Index) { return 1 / kRootOfArea; }, true, in, out);
}

// Each degree's terms are summed in fixed point below the largest of them, and integer sums do not
// depend on their order.
template <class Real>
Fields<double> SpectralOperators<Real>::power_spectra(In spectral,
                                                      std::span<const int> owner_list) const {
  const Owners owners(*own_, owner_list);
  const Index fields = owners.all(spectral.fields());
  std::vector<Index> numbers;  // among all fields, of those in the array
  const HeldOrders& held = own_->held();
  const Index degrees = held.truncation() + 1;
  std::optional<Fields<double>> power;
  std::vector<Index> largest;  // the bits of a positive double order as it does, with NaN on top
  std::vector<Index> digits;
  std::vector<double> roots;  // squared, they take the largest into [1/4, 1); or 0
  own_->begin(Call::power, {fields, owners.hash()}, [&] {
    owners.check(fields);
    check_shape("spectral", spectral, owners.held(fields), held.spectral_size());
    for (Index field = 0; field < fields; ++field) {
      if (owners.holds(field)) numbers.push_back(field);
    }
    power.emplace(fields, degrees);
    largest.resize(fields * degrees);
    digits.resize(2 * largest.size());
    roots.resize(largest.size());
  });
  // A thread takes a few fields, which share cache lines in an array whose fields vary fastest.
  const Index together = std::clamp<Index>(ssize(numbers) / own_->threads(), 1, 16);
  const auto for_each_term = [&](const auto& visit) {
    parallel_for(ceil_div(ssize(numbers), together), own_->threads(), [&](Index task, int) {
      const Range some = overlap({task * together, (task + 1) * together}, {0, ssize(numbers)});
      for (const auto& [m, place, offset] : held.slots()) {
        for (Index field = some.begin; field < some.end; ++field) {
          const Real* x = &spectral.real()(field, offset);
          const Index stride = spectral.real().stride();
          const Index imag = spectral.imag_offset();
          const Index first = numbers[field] * degrees;
          for (Index i = first + m, end = first + degrees; i < end; ++i, x += stride) {
            const double square = double{x[0]} * x[0];
            visit(i, std::abs(m == 0 ? square : 2 * (square + double{x[imag]} * x[imag])));
          }
        }
      }
    });
  };
  for_each_term(
      [&](Index i, double term) { largest[i] = std::max(largest[i], std::bit_cast<Index>(term)); });
  own_->comm().reduce(largest, MPI_MAX);
  const auto top = [&](Index i) { return std::bit_cast<double>(largest[i]); };
  const auto half_exponent = [&](Index i) { return (std::ilogb(top(i)) + 2) >> 1; };
  for (Index i = 0; i < ssize(largest); ++i) {
    if (std::isfinite(top(i)) && top(i) > 0) roots[i] = std::ldexp(1.0, -half_exponent(i));
  }
  for_each_term([&](Index i, double term) {
    if (roots[i] == 0) return;
    const double scaled = term * roots[i] * roots[i] * kDigit;
    const auto whole = static_cast<Index>(scaled);
    digits[2 * i] += whole;
    digits[2 * i + 1] += static_cast<Index>((scaled - whole) * kDigit);
  });
  own_->comm().reduce(digits, MPI_SUM);
  for (Index i = 0; i < ssize(largest); ++i) {
    const double sum = (digits[2 * i] + digits[2 * i + 1] / kDigit) / kDigit;
    power->data()[i] = roots[i] != 0 ? std::ldexp(sum, 2 * half_exponent(i)) : top(i);
  }
  return std::move(*power);
}

template class SpectralOperators<double>;
template class SpectralOperators<float>;

}  // namespace sagitta
