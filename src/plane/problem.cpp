#include "plane/problem.hpp"

#include "support/checks.hpp"

namespace sagitta::plane {

Problem::Problem(Domain where, Index degree, std::optional<DomainGrid> points,
                 const Options& wishes)
    : domain(std::move(where)),
      truncation(degree),
      grid(points.value_or(domain.least_grid(degree))),
      options(wishes) {
  const Index most = domain.max_truncation(grid);
  require_within("the number of threads", options.threads, 0, kMaxThreads);
  if (options.spread_fields || options.lazy || options.keep_small_orders ||
      options.allow_aliasing || options.max_order != -1 || options.spin != 0) {
    throw Error(
        "spread_fields, lazy, keep_small_orders, allow_aliasing, max_order and spin are for the "
        "sphere only");
  }
  if (!is_product() && most < truncation) {
    throw Error("degree " + std::to_string(truncation) + " on the " + domain.name() +
                " needs at least the grid " + domain.least_grid(truncation).name());
  }
}

std::string Problem::title() const {
  return 'T' + std::to_string(truncation) + " on the " + domain.name() + ", " + grid.name();
}

}  // namespace sagitta::plane
