// This folder stands in for Highway where that is not installed. It has the part of Highway's
// interface that the kernels use, on the vector extensions of GCC and Clang.
//
// Here are the instruction sets, and the choice among them at run time.

#pragma once

#include <atomic>
#include <bit>
#include <cstdint>
#include <vector>

// Better targets have lower bits. EMU128 is 16 bytes in whatever every such processor has: SSE2 on
// x86, and NEON on Arm.
#define HWY_AVX3 1
#define HWY_AVX2 2
#define HWY_EMU128 4
#define HWY_SCALAR 8  // never compiled

#ifdef __aarch64__
#define HWY_ARCH_ARM_A64 1
#else
#define HWY_ARCH_ARM_A64 0
#endif

// A file is compiled last for the static target, which needs no more than the compiler's flags.
#if defined(__x86_64__) && !defined(HWY_COMPILE_ONLY_STATIC)
#define HWY_STATIC_TARGET HWY_EMU128
#define HWY_TARGETS (HWY_AVX3 | HWY_AVX2 | HWY_EMU128)
#elif defined(__AVX2__) && defined(__FMA__)
#define HWY_STATIC_TARGET HWY_AVX2
#define HWY_TARGETS HWY_AVX2
#else
#define HWY_STATIC_TARGET HWY_EMU128
#define HWY_TARGETS HWY_EMU128
#endif

#define HWY_TARGET HWY_STATIC_TARGET
#define HWY_ONCE (HWY_TARGET == HWY_STATIC_TARGET)

namespace hwy {
namespace detail {

inline std::int64_t detect_targets() {
  std::int64_t targets = HWY_STATIC_TARGET;
#if HWY_TARGETS != HWY_STATIC_TARGET
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
      !__builtin_cpu_supports("bmi2")) {
    return targets;
  }
  targets |= HWY_AVX2;
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq")) targets |= HWY_AVX3;
#endif
  return targets;
}

inline std::atomic<std::int64_t> disabled_targets = 0;

inline std::int64_t enabled_targets() {
  static const std::int64_t supported = detect_targets();
  return (supported & ~disabled_targets.load(std::memory_order_relaxed)) | HWY_STATIC_TARGET;
}

/// The best one's place in an exported table.
inline int chosen_target() {
  if (HWY_TARGETS == HWY_STATIC_TARGET) return 0;
  return std::countr_zero(static_cast<std::uint64_t>(enabled_targets()));
}

}  // namespace detail

inline void DisableTargets(std::int64_t targets) { detail::disabled_targets = targets; }

/// With 0, all that the processor has.
inline void SetSupportedTargetsForTest(std::int64_t targets) {
  DisableTargets(targets == 0 ? 0 : ~targets);
}

inline std::vector<std::int64_t> SupportedAndGeneratedTargets() {
  std::vector<std::int64_t> targets;
  for (const std::int64_t target : {HWY_AVX3, HWY_AVX2, HWY_EMU128}) {
    if ((detail::enabled_targets() & target) != 0) targets.push_back(target);
  }
  return targets;
}

inline const char* TargetName(std::int64_t target) {
  if (target == HWY_EMU128) return "EMU128";
  return target == HWY_AVX2 ? "AVX2" : "AVX3";
}

}  // namespace hwy
