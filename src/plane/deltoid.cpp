// With three angles t that sum to 0, z = sum exp(i t) / 3 covers the deltoid. Its polynomials are
// sums of exp(i (k + l, l, 0) . t) over the permutations of t: plain sums for the exponent -1/2,
// and for 1/2 alternating sums of (k + 1, l + 1), divided by that of (1, 1).
//
// The nodes have t1 - t2 = 2 pi i / n and t2 - t3 = 2 pi j / n. There the phase is
// 2 pi ((k + 2l) (j + 2i) / 3n - l i / n), so the transform is a real FFT of n by 3n points.

#include <complex>
#include <numbers>

#include "fft/series_dft.hpp"
#include "plane/serial_transform.hpp"
#include "support/buffer.hpp"
#include "support/threads.hpp"

namespace sagitta::plane {
namespace {

using Complex = std::complex<double>;

class Deltoid final : public SerialTransform {
 public:
  explicit Deltoid(const Problem& problem)
      : truncation_(problem.truncation),
        shift_(problem.domain.weight()[0] > 0 ? 1 : 0),
        n_(problem.domain.max_truncation(problem.grid) + 1 + 2 * shift_),
        width_(3 * n_ / 2 + 1),
        along_rows_(3 * n_),
        down_columns_(n_) {
    for (Index i = 0; i <= n_; ++i) {
      sines_.push_back(2 * std::sin(std::numbers::pi * std::min(i, n_ - i) / n_));
    }
  }

  void run(const Request& request, int threads) const override {
    std::vector<Buffer<double>> planes(std::min<Index>(threads, request.fields()));
    for (Buffer<double>& plane : planes) plane = Buffer<double>(2 * n_ * width_);
    parallel_for(request.fields(), static_cast<int>(planes.size()), [&](Index field, int thread) {
      std::fill_n(planes[thread].data(), planes[thread].size(), 0.0);
      request.from_spectral ? to_values(request, field, planes[thread].data())
                            : to_spectral(request, field, planes[thread].data());
    });
  }

  DomainPlan::Nodes nodes() const override {
    DomainPlan::Nodes nodes;
    const auto wave = [&](Index k) { return std::polar(1.0, 2 * std::numbers::pi * k / (3 * n_)); };
    for_each_node([&](Index, Index i, Index j) {
      const Complex z = (wave(2 * i + j) + wave(j - i) + wave(-i - 2 * j)) / 3.0;
      nodes.x.push_back(z.real());
      nodes.y.push_back(z.imag());
      nodes.weights.push_back(weight(i, j));
    });
    return nodes;
  }

  Index bytes() const override { return ssize(sines_) * Index{sizeof(double)}; }

 private:
  /// The alternating sum of (1, 1) is -i times this.
  double denominator(Index i, Index j) const {
    return shift_ == 0 ? 1 : sines_[i] * sines_[j] * sines_[i + j];
  }

  double weight(Index i, Index j) const {
    const int edges = (i == 0) + (j == 0) + (i + j == n_);
    const double images = shift_ == 1 ? 1 : std::array{6, 3, 1}[edges];
    return images * denominator(i, j) * denominator(i, j) / (3.0 * n_ * n_);
  }

  double factor(const Request& request, Index i, Index j) const {
    return (request.map == Map::synthesis ? 1 : weight(i, j)) / denominator(i, j);
  }

  Index place(Index i, Index j) const { return i % n_ * 2 * width_ + (j + 2 * i) % (3 * n_); }

  template <class Visit>
  void for_each_node(const Visit& visit) const {
    Index node = 0;
    for (Index i = shift_; i <= n_ - 2 * shift_; ++i) {
      for (Index j = shift_; i + j <= n_ - shift_; ++j) visit(node++, i, j);
    }
  }

  /// Calls visit(coefficient, k, l, amplitude) for each wave of each real basis function, which is
  /// the real part of their sum.
  template <class Visit>
  void for_each_wave(const Visit& visit) const {
    Index coefficient = 0;
    for (Index l = 0; l <= truncation_; ++l) {
      for (Index k = 0; k + l <= truncation_; ++k, ++coefficient) {
        const Index a = std::max(k, l) + shift_;
        const Index b = std::min(k, l) + shift_;
        const double square = shift_ == 1 ? 1 : std::array{6, 3, 1}[(a == 0) + (b == 0)] / 36.0;
        Complex amplitude = std::sqrt((k == l ? 1 : 2) * square);
        amplitude *= Complex(k >= l, -(k < l)) * (shift_ == 1 ? Complex(0, 1) : 1);
        const Complex mirrored = shift_ == 1 ? -amplitude : amplitude;
        for (const auto& [p, q] : {std::pair(a, b), {b, -a - b}, {-a - b, a}}) {
          visit(coefficient, p, q, amplitude);
          visit(coefficient, -p, p + q, mirrored);
        }
      }
    }
  }

  Complex* half_row(double* plane, Index row) const {
    return reinterpret_cast<Complex*>(plane) + row * width_;
  }

  /// Where the half spectrum holds a wave, or null.
  Complex* bin(double* plane, Index k, Index l) const {
    const Index column = (k + 2 * l + 6 * n_) % (3 * n_);
    const Index row = (n_ - l) % n_;
    return column < width_ ? half_row(plane, row) + column : nullptr;
  }

  void to_values(const Request& request, Index field, double* plane) const {
    for_each_wave([&](Index i, Index k, Index l, Complex amplitude) {
      const Complex half = amplitude * (request.in.real(field, i) / 2);
      if (Complex* own = bin(plane, k, l)) *own += half;
      if (Complex* opposite = bin(plane, -k, -l)) *opposite += conj(half);
    });
    // The values are real, so they are also the DFT of the conjugates.
    down_columns_.apply(
        width_, n_, [&](Index column, Index row) { return conj(half_row(plane, row)[column]); },
        [&](Index column, Index row, Complex z) { half_row(plane, row)[column] = z; });
    along_rows_.apply(
        n_, 3 * n_,
        [&](Index row, Index column) {
          const Complex* half = half_row(plane, row);
          return column < width_ ? half[column] : conj(half[3 * n_ - column]);
        },
        [&](Index row, Index column, Complex z) { plane[2 * width_ * row + column] = z.real(); });
    for_each_node([&](Index node, Index i, Index j) {
      request.out.real(field, node) = plane[place(i, j)] * factor(request, i, j);
    });
  }

  void to_spectral(const Request& request, Index field, double* plane) const {
    for_each_node([&](Index node, Index i, Index j) {
      plane[place(i, j)] = request.in.real(field, node) * factor(request, i, j);
    });
    along_rows_.apply(
        n_, width_, [&](Index row, Index column) { return plane[2 * width_ * row + column]; },
        [&](Index row, Index column, Complex z) { half_row(plane, row)[column] = z; });
    down_columns_.apply(
        width_, n_, [&](Index column, Index row) { return half_row(plane, row)[column]; },
        [&](Index column, Index row, Complex z) { half_row(plane, row)[column] = z; });
    for (Index i = 0; i < request.out.real.size(); ++i) request.out.real(field, i) = 0;
    for_each_wave([&](Index i, Index k, Index l, Complex amplitude) {
      const Complex* own = bin(plane, k, l);
      request.out.real(field, i) +=
          (amplitude * (own != nullptr ? conj(*own) : *bin(plane, -k, -l))).real();
    });
  }

  Index truncation_;
  Index shift_;  // 1 for the exponent 1/2
  Index n_;
  Index width_;  // of the half spectrum
  std::vector<double> sines_;
  SeriesDft along_rows_;
  SeriesDft down_columns_;
};

}  // namespace

std::unique_ptr<SerialTransform> make_deltoid(const Problem& problem) {
  return std::make_unique<Deltoid>(problem);
}

}  // namespace sagitta::plane
