#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <string>

#include "cli/collectives.hpp"
#include "cli/measure/compensated.hpp"
#include "mpi/communicator.hpp"
#include "sagitta/sphere.hpp"

namespace sagitta::cli {

/// Such as "T1279 on O1280".
std::string problem_name(const Grid& grid, Index truncation);

/// Throws unless analysis on the grid can give the truncation.
void require_analysis(const std::string& grid, Index most, Index truncation);
inline void require_analysis(const Grid& grid, Index truncation) {
  require_analysis(grid.name(), grid.max_truncation(), truncation);
}

/// The highest degree that analysis can give. Full rings need only hold the orders up to
/// `max_order`, which is -1 for all.
Index reach_of(const Grid& grid, Index max_order);

/// Whether analysis is a plain weighted sum, which is exact for no truncation.
bool has_approximate_analysis(const Grid& grid);

/// The bytes of one whole field in double precision.
inline double spectral_bytes(Index truncation) { return 8.0 * (truncation + 1) * (truncation + 2); }
inline double values_bytes(const Grid& grid) { return 8.0 * grid.points(); }

/// Calls visit(i, n, m) for each entry i of this rank's spectral array.
template <class Real, class Visit>
void for_each_coefficient(const BasicSpherePlan<Real>& plan, const Visit& visit) {
  const Index truncation = plan.truncation();
  Index i = 0;
  for (const Index m : plan.orders()) {
    for (Index n = m; n <= truncation; ++n) visit(i++, n, m);
  }
}

/// Uniform in the square from -1-i to 1+i, and real for m = 0. It depends on its arguments alone,
/// so every rank can compute every coefficient without messages.
std::complex<double> random_coefficient(Index field, Index n, Index m);

/// The maximum, or NaN if either is NaN. std::max would drop a NaN in its second argument.
double larger_error(double a, double b);

/// Collective. 0 if every rank's numbers are all finite, and otherwise NaN. Added to an error that
/// was measured on some of them, it makes a NaN among the others show.
template <class T>
double nan_unless_finite(const Fields<T>& fields, const Communicator& world) {
  const auto is_finite = [](T x) {
    return std::isfinite(std::real(x)) && std::isfinite(std::imag(x));
  };
  const bool finite =
      std::all_of(fields.data(), fields.data() + fields.fields() * fields.size(), is_finite);
  std::array sum{finite ? 0 : std::numeric_limits<double>::quiet_NaN()};
  sum_over_ranks(world, sum);
  return sum[0];
}

/// A relative error in the 2-norm, summed term by term. One NaN makes it NaN.
class RelativeError {
 public:
  void add(reference::CompensatedComplex value, reference::CompensatedComplex exact) {
    error_ += std::norm((value - exact).rounded());
    size_ += std::norm(exact.rounded());
  }
  /// Collective.
  double over_ranks(const Communicator& world) const;

 private:
  double error_ = 0;
  double size_ = 0;
};

}  // namespace sagitta::cli
