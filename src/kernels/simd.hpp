#pragma once

#include <string>

namespace sagitta {

/// The instruction set that the kernels run on, in lower case: avx3 is AVX-512.
std::string simd_name();

/// Makes this process use the named instruction set. Call it before any plan is made.
void force_simd(const std::string& name);

/// Measures the rate of FMAs in registers on the calling thread, for a fraction of a second.
template <class Real>
double peak_gflops();

}  // namespace sagitta
