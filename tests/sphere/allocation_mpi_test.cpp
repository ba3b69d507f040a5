// Replaces operator new in this program, in order to count its calls.

#include <atomic>
#include <cstdlib>
#include <new>

#include "sphere/cases.hpp"

namespace {
std::atomic<sagitta::Index> allocations = 0;
}

// A sanitizer brings its own operators, so every form that can pair with these is replaced.
[[gnu::noinline]] void* operator new(std::size_t size, const std::nothrow_t&) noexcept {
  ++allocations;
  return std::malloc(std::max<std::size_t>(size, 1));
}
[[gnu::noinline]] void* operator new(std::size_t size) {
  if (void* memory = operator new(size, std::nothrow)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }

namespace sagitta::reference {
namespace {

TEST(Allocation, TransformsAfterTheFirstDoNotCallOperatorNew) {
  for (const char* name : {"O20", "latlon:21x40"}) {
    for (Index route = 0; route < kRoutes; ++route) {
      const Grid grid = Grid::parse(name);
      Options options = route_options(route, 6);
      options.threads = 2;
      if (grid.is_full() && route % 2 == 0) options.exchange = Exchange::fftw;
      const Index at_start = allocations;
      const SpherePlan plan(grid, 19, MPI_COMM_WORLD, options,
                            route == 1 ? scattered_layout(grid, 19) : Layout());
      auto spectral = plan.make_spectral(3);
      auto fourier = plan.make_fourier(3);
      auto values = plan.make_values(7);
      const auto time_step = [&] {
        plan.synthesize(as_set<double>(spectral, 1, 1), as_set<double>(values, 1, 1));
        plan.analyze(values.slice(0, 3), spectral);
        plan.solve_helmholtz(1, spectral, spectral);
        plan.to_fourier(spectral, fourier);
      };
      time_step();
      const Index before = allocations;
      time_step();
      const Index after = allocations;
      EXPECT_GT(before, at_start);
      EXPECT_EQ(after - before, 0) << name << ", route " << route;
    }
  }
}

}  // namespace
}  // namespace sagitta::reference
