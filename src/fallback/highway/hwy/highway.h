// The macros around a kernel. Those in the second half are set anew for each target.

#ifndef SAGITTA_HIGHWAY_H
#define SAGITTA_HIGHWAY_H

// All that a kernel may expect, before the compiler's target changes.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <type_traits>
#include <utility>

#ifdef __x86_64__
#include <immintrin.h>
#endif
#ifdef __aarch64__
#include <arm_neon.h>
#endif

#include "hwy/targets.h"

#ifdef __OPTIMIZE__
#define HWY_INLINE inline __attribute__((always_inline))
#else
#define HWY_INLINE inline
#endif
#define HWY_NOINLINE __attribute__((noinline))
#define HWY_ALIGN alignas(HWY_MAX_BYTES)
#define HWY_RESTRICT __restrict__

#define SAGITTA_PRAGMA(text) _Pragma(#text)
#define SAGITTA_EXPANDED_PRAGMA(text) SAGITTA_PRAGMA(text)

#if HWY_TARGETS == HWY_STATIC_TARGET
#define SAGITTA_ON_ALL_TARGETS(kernel) &HWY_NAMESPACE::kernel
#else
#define SAGITTA_ON_ALL_TARGETS(kernel) &on_avx3::kernel, &on_avx2::kernel, &on_emu128::kernel
#endif
#define HWY_EXPORT(kernel)                                               \
  static constexpr decltype(&HWY_NAMESPACE::kernel) kernel##_table[] = { \
      SAGITTA_ON_ALL_TARGETS(kernel)}
#define HWY_DYNAMIC_DISPATCH(kernel) (*kernel##_table[hwy::detail::chosen_target()])

#endif

#if defined(SAGITTA_HIGHWAY_TARGET) == defined(HWY_TARGET_TOGGLE)
#ifdef SAGITTA_HIGHWAY_TARGET
#undef SAGITTA_HIGHWAY_TARGET
#else
#define SAGITTA_HIGHWAY_TARGET
#endif

#undef HWY_NAMESPACE
#undef HWY_MAX_BYTES
#undef SAGITTA_FEATURES
#if HWY_TARGET == HWY_AVX3
#define HWY_NAMESPACE on_avx3
#define HWY_MAX_BYTES 64
#define SAGITTA_FEATURES "avx2,fma,bmi2,avx512f,avx512vl,avx512dq"
#elif HWY_TARGET == HWY_AVX2
#define HWY_NAMESPACE on_avx2
#define HWY_MAX_BYTES 32
#define SAGITTA_FEATURES "avx2,fma,bmi2"
#else
#define HWY_NAMESPACE on_emu128
#define HWY_MAX_BYTES 16
#endif

#undef HWY_NATIVE_FMA
#if HWY_TARGET <= HWY_AVX2 || HWY_ARCH_ARM_A64 || defined(__FP_FAST_FMA)
#define HWY_NATIVE_FMA 1
#else
#define HWY_NATIVE_FMA 0
#endif

#undef HWY_ATTR
#undef HWY_BEFORE_NAMESPACE
#undef HWY_AFTER_NAMESPACE
#if HWY_TARGET == HWY_STATIC_TARGET
#define HWY_ATTR
#define HWY_BEFORE_NAMESPACE() static_assert(true)
#define HWY_AFTER_NAMESPACE() static_assert(true)
#elif defined(__clang__)
#define HWY_ATTR __attribute__((target(SAGITTA_FEATURES)))
#define HWY_BEFORE_NAMESPACE() \
  SAGITTA_EXPANDED_PRAGMA(clang attribute push(HWY_ATTR, apply_to = function)) static_assert(true)
#define HWY_AFTER_NAMESPACE() SAGITTA_PRAGMA(clang attribute pop) static_assert(true)
#else
#define HWY_ATTR __attribute__((target(SAGITTA_FEATURES)))
#define HWY_BEFORE_NAMESPACE()     \
  SAGITTA_PRAGMA(GCC push_options) \
  SAGITTA_EXPANDED_PRAGMA(GCC target SAGITTA_FEATURES) static_assert(true)
#define HWY_AFTER_NAMESPACE() SAGITTA_PRAGMA(GCC pop_options) static_assert(true)
#endif

#include "hwy/operations-inl.h"

#endif
