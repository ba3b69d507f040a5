#pragma once

namespace sagitta {

/// Refers to something that can be called. Unlike std::function it never allocates, so handing work
/// over cannot fail.
class Work {
 public:
  template <class Callable>
  Work(const Callable& callable)
      : callable_(&callable), call_([](const void* f) { (*static_cast<const Callable*>(f))(); }) {}

  void operator()() const { call_(callable_); }

 private:
  const void* callable_;
  void (*call_)(const void*);
};

}  // namespace sagitta
