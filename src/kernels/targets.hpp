#pragma once

#include <type_traits>

// Comes before any Highway header. The kernels keep register tiles in arrays, which the sizeless
// vectors of SVE and RISC-V cannot be: Arm runs NEON. On x86, the targets other than AVX-512 and
// AVX2 add nothing here but compile time. Each version of Highway has more of them, hence the mask.
#define SAGITTA_X86_TARGETS ((2LL << HWY_HIGHEST_TARGET_BIT_X86) - 1)
#define HWY_DISABLED_TARGETS                                   \
  (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | \
   (SAGITTA_X86_TARGETS & ~(HWY_AVX3 | HWY_AVX2)))

// Every AArch64 has NEON, so there is nothing to choose at run time. To choose, Highway would turn
// on extensions by a pragma, which GCC does not apply to the implicit constructors of our structs.
#ifdef __aarch64__
#define TOOLCHAIN_MISS_SYS_AUXV_H 1
#endif

// HWY_EXPORT and HWY_DYNAMIC_DISPATCH for a kernel that is a template on the precision. The first
// macro goes in the target's namespace.
#define SAGITTA_IN_BOTH_PRECISIONS(kernel)                                                   \
  constexpr auto& kernel##_double = kernel<double>; /* NOLINT(bugprone-macro-parentheses) */ \
  constexpr auto& kernel##_float = kernel<float>    /* NOLINT(bugprone-macro-parentheses) */
#define SAGITTA_EXPORT(kernel) \
  HWY_EXPORT(kernel##_double); \
  HWY_EXPORT(kernel##_float)
// Highway promises only that its dispatch can be called: it may be a function or a pointer.
#define SAGITTA_DISPATCH(kernel, Real)                            \
  [](const auto&... arguments) {                                  \
    if constexpr (std::is_same_v<Real, float>) {                  \
      return HWY_DYNAMIC_DISPATCH(kernel##_float)(arguments...);  \
    } else {                                                      \
      return HWY_DYNAMIC_DISPATCH(kernel##_double)(arguments...); \
    }                                                             \
  }

/// For a kernel's lambda that must not become a call.
#define SAGITTA_INLINE HWY_ATTR __attribute__((always_inline))

/// Whether the target being compiled has 32 vector registers, and not 16.
#define SAGITTA_MANY_REGISTERS (HWY_TARGET <= HWY_AVX3 || HWY_ARCH_ARM_A64)
