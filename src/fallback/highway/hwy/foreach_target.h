// Compiles HWY_TARGET_INCLUDE, which is the file that includes this one, for each target but the
// static one. That follows as the file goes on. HWY_TARGET_TOGGLE flips from target to target.

#include "hwy/targets.h"

#if HWY_TARGETS != HWY_STATIC_TARGET && HWY_ONCE

#undef HWY_TARGET
#define HWY_TARGET HWY_AVX3
#include HWY_TARGET_INCLUDE

#define HWY_TARGET_TOGGLE
#undef HWY_TARGET
#define HWY_TARGET HWY_AVX2
#include HWY_TARGET_INCLUDE

#undef HWY_TARGET_TOGGLE
#undef HWY_TARGET
#define HWY_TARGET HWY_STATIC_TARGET

#endif
