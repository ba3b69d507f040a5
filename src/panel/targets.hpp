#pragma once

#include <type_traits>
#include <utility>

// Comes before any Highway header. The kernels keep register tiles in arrays, which the sizeless
// vectors of SVE and RISC-V cannot be: Arm runs NEON. Targets that add nothing here are left out.
#define HWY_DISABLED_TARGETS \
  (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | HWY_SSSE3 | HWY_SSE4)

// HWY_EXPORT and HWY_DYNAMIC_DISPATCH for a kernel that is a template on the precision. The first
// macro goes in the target's namespace.
#define SAGITTA_IN_BOTH_PRECISIONS(kernel)                                                   \
  constexpr auto& kernel##_double = kernel<double>; /* NOLINT(bugprone-macro-parentheses) */ \
  constexpr auto& kernel##_float = kernel<float>    /* NOLINT(bugprone-macro-parentheses) */
#define SAGITTA_EXPORT(kernel) \
  HWY_EXPORT(kernel##_double); \
  HWY_EXPORT(kernel##_float)
#define SAGITTA_DISPATCH(kernel, Real)   \
  std::get<std::is_same_v<Real, float>>( \
      std::pair(&HWY_DYNAMIC_DISPATCH(kernel##_double), &HWY_DYNAMIC_DISPATCH(kernel##_float)))

/// Whether the target being compiled has 32 vector registers, and not 16.
#define SAGITTA_MANY_REGISTERS (HWY_TARGET <= HWY_AVX3 || HWY_ARCH_ARM_A64)
