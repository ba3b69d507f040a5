#pragma once

#include <fftw3.h>

#include <complex>
#include <memory>
#include <mutex>

#include "sagitta/types.hpp"

namespace sagitta {

/// Hold this while making or destroying any FFTW plan: FFTW has one planner for the process, and
/// only executing a plan is safe from threads.
[[nodiscard]] std::unique_lock<std::mutex> lock_fftw_planner();

/// What the planner remembers, which tells who has been at it. Hold the lock.
enum class FftwWisdom {
  absent,  ///< FFTW's names belong to another library, such as MKL with its wrappers
  empty,   ///< nothing has been planned since the start, or since fftw_cleanup
  some,
};
FftwWisdom fftw_wisdom_held();

struct DestroyFftwPlan {
  void operator()(fftw_plan plan) const;
  void operator()(fftwf_plan plan) const;
};

/// Returns plan(arguments...), which is one of FFTW's planners, made under the lock.
template <class Planner, class... Arguments>
auto make_fftw_plan(Planner plan, Arguments... arguments) {
  const auto lock = lock_fftw_planner();
  auto* const made = plan(arguments...);
  return std::unique_ptr<std::remove_pointer_t<decltype(plan(arguments...))>, DestroyFftwPlan>(
      made);
}

using FftwPlan = std::unique_ptr<fftw_plan_s, DestroyFftwPlan>;

/// FFTW's real transforms, by precision.
template <class Real>
struct Fftw;

template <>
struct Fftw<double> {
  using Complex = fftw_complex;
  static constexpr auto plan_c2r = fftw_plan_dft_c2r_1d;
  static constexpr auto plan_r2c = fftw_plan_dft_r2c_1d;
  static constexpr auto c2r = fftw_execute_dft_c2r;
  static constexpr auto r2c = fftw_execute_dft_r2c;
};

template <>
struct Fftw<float> {
  using Complex = fftwf_complex;
  static constexpr auto plan_c2r = fftwf_plan_dft_c2r_1d;
  static constexpr auto plan_r2c = fftwf_plan_dft_r2c_1d;
  static constexpr auto c2r = fftwf_execute_dft_c2r;
  static constexpr auto r2c = fftwf_execute_dft_r2c;
};

template <class Real>
auto* for_fftw(std::complex<Real>* numbers) {
  return reinterpret_cast<typename Fftw<Real>::Complex*>(numbers);
}

}  // namespace sagitta
