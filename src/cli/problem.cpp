#include "cli/problem.hpp"

#include <array>

#include "cli/collectives.hpp"
#include "grid/given.hpp"

namespace sagitta::cli {
namespace {

/// A bijection in which each bit of the input sways every bit of the output (SplitMix64's).
std::uint64_t scramble(std::uint64_t x) {
  x += 0x9e3779b97f4a7c15;
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
  x = (x ^ x >> 27) * 0x94d049bb133111eb;
  return x ^ x >> 31;
}

double uniform(std::uint64_t bits) { return static_cast<double>(bits >> 11) * 0x1p-52 - 1; }

}  // namespace

std::string problem_name(const Grid& grid, Index truncation) {
  return "T" + std::to_string(truncation) + " on " + grid.name();
}

void require_analysis(const std::string& grid, Index most, Index truncation) {
  if (truncation <= most) return;
  throw Error("the grid " + grid + " cannot give the truncation " + std::to_string(truncation) +
              ": analysis on it reaches T" + std::to_string(most));
}

Index reach_of(const Grid& grid, Index max_order) {
  const bool holds_them = max_order >= 0 && grid.is_full() && 2 * max_order < grid.ring_points(0);
  return holds_them ? kind_of(grid).max_degree(grid) : grid.max_truncation();
}

bool has_approximate_analysis(const Grid& grid) {
  if (grid.latitude_kind() == Grid::Latitudes::given) return !has_exact_analysis(grid);
  return grid.latitude_kind() == Grid::Latitudes::healpix;
}

std::complex<double> random_coefficient(Index field, Index n, Index m) {
  const std::uint64_t bits = scramble(scramble(field) + (n << 32) + m);
  return {uniform(bits), m == 0 ? 0 : uniform(scramble(bits))};
}

double larger_error(double a, double b) { return std::isnan(a) || a > b ? a : b; }

double RelativeError::over_ranks(const Communicator& world) const {
  std::array sums{error_, size_};
  sum_over_ranks(world, sums);
  return sums[0] == 0 ? 0 : std::sqrt(sums[0] / sums[1]);
}

}  // namespace sagitta::cli
