#pragma once

#include <memory>

#include "fft/fft_kernels.hpp"

namespace sagitta {

/// x(k) <- sum_n x(n) exp(-2 pi i n k / length) for series that lie anywhere. It copies each number
/// to a lane and back, so it is for work beside the engine's.
class SeriesDft {
 public:
  explicit SeriesDft(Index length)
      : dft_(&planner_->plan(length)),
        input_places_(places_of(dft_->inputs())),
        output_places_(places_of(dft_->outputs())) {}

  /// Takes get(series, n) for each of `count` series, and then calls put(series, k, result) for
  /// k < `results`.
  template <class Get, class Put>
  void apply(Index count, Index results, const Get& get, const Put& put) const {
    const Index lanes = kernels_.lanes;
    const Buffer<double> work(2 * lanes * (dft_->length + dft_->scratch));
    for (Index first = 0; first < count; first += lanes) {
      const Index used = std::min(lanes, count - first);
      for (Index n = 0; n < dft_->length; ++n) {
        double* const entry = &work[2 * lanes * input_places_[n]];
        for (Index lane = 0; lane < lanes; ++lane) {
          const auto z = lane < used ? std::complex<double>(get(first + lane, n)) : 0.0;
          entry[lane] = z.real();
          entry[lanes + lane] = z.imag();
        }
      }
      kernels_.transform(*dft_, work.data(), {});
      for (Index k = 0; k < results; ++k) {
        const double* const entry = &work[2 * lanes * output_places_[k]];
        for (Index lane = 0; lane < used; ++lane)
          put(first + lane, k, std::complex(entry[lane], entry[lanes + lane]));
      }
    }
  }

 private:
  FftKernels<double> kernels_ = fft_kernels<double>();
  std::unique_ptr<DftPlanner<double>> planner_ = std::make_unique<DftPlanner<double>>();
  const Dft<double>* dft_;
  std::vector<int> input_places_;
  std::vector<int> output_places_;
};

}  // namespace sagitta
