#pragma once

#include <cfenv>

namespace sagitta {

/// Calls `work` without this thread's floating-point traps. Bad arguments then give infinities that
/// the caller can refuse, where a host that traps would crash.
template <class Work>
auto without_traps(const Work& work) {
  struct Held {
    Held() { std::feholdexcept(&host); }
    Held(const Held&) = delete;
    Held& operator=(const Held&) = delete;
    ~Held() { std::fesetenv(&host); }
    std::fenv_t host{};
  };
  const Held held;
  return work();
}

}  // namespace sagitta
