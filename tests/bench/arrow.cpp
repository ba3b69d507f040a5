// How one arrow's build, application and storage grow with its rows.
//
//   arrow [SHARE]     the arrow spans rows / SHARE steps; the default, 2, is the top of a tree

#include "connection/arrow.hpp"

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <limits>

#include "operator/program.hpp"

namespace sagitta {
namespace {

constexpr Index kColumns = 128;

/// The best of several calls, each after its own `prepare`.
template <class Prepare, class Work>
double seconds_of(int repeats, const Prepare& prepare, const Work& work) {
  double best = std::numeric_limits<double>::infinity();
  for (int i = 0; i < repeats; ++i) {
    prepare();
    const auto start = std::chrono::steady_clock::now();
    work();
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    best = std::min(best, time.count());
  }
  return best;
}

/// Seconds to build, seconds to apply, and megabytes.
std::array<double, 3> measure(const Arrow& arrow) {
  Program<double> program;
  const double build = seconds_of(
      3, [] {}, [&] { program = Program<double>(build_arrow(arrow, {}, Team(1))); });
  const PanelStorage<double> from(program.panel_rows(), kColumns);
  const PanelStorage<double> to(program.panel_rows(), kColumns);
  const Panel<double> series = from.view(kColumns);
  const double apply = seconds_of(
      15, [&] { std::fill_n(series.data, program.outputs() * series.stride, 1.0); },
      [&] { program.apply_transpose(series, to.view(kColumns)); });
  return {build, apply, static_cast<double>(program.footprint().bytes) / 1e6};
}

}  // namespace
}  // namespace sagitta

int main(int argc, char** argv) {
  const int share = argc > 1 ? std::atoi(argv[1]) : 2;
  if (share < 2 || share > 1024) {
    std::fputs("arrow: SHARE must be from 2 to 1024\n", stderr);
    return EXIT_FAILURE;
  }
  std::puts("| Rows | Build, s | Growth | Apply to 128 columns, s | Growth | MB | Growth |");
  std::puts("|--:|--:|--:|--:|--:|--:|--:|");
  std::array<double, 3> before{};
  for (int rows = 1024; rows <= 32768; rows *= 2) {
    const std::array<double, 3> now = sagitta::measure({{0, -0.5, rows}, rows / share});
    std::printf("| %d |", rows);
    for (std::size_t i = 0; i < now.size(); ++i) {
      std::printf(" %.3g | ", now[i]);
      if (before[i] > 0) std::printf("%.2f ", now[i] / before[i]);
      std::printf("|");
    }
    std::puts("");
    before = now;
  }
}
