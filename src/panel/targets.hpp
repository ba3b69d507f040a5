#pragma once

// Comes before any Highway header. The kernels keep register tiles in arrays, which the sizeless
// vectors of SVE and RISC-V cannot be: Arm runs NEON. Targets that add nothing here are left out.
#define HWY_DISABLED_TARGETS \
  (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | HWY_SSSE3 | HWY_SSE4)
