#pragma once

#include <optional>
#include <string>

#include "sagitta/domain.hpp"

namespace sagitta::plane {

/// What a plan is asked for.
struct Problem {
  /// Throws if the arguments make no plan.
  Problem(Domain where, Index degree, std::optional<DomainGrid> points, const Options& wishes);

  /// Whether the polynomials are products of a factor along the rings and one across them.
  bool is_product() const { return domain.shape() <= Domain::Shape::rectangle; }
  /// Such as "T500 on the disk, gauss:251x1001".
  std::string title() const;

  Domain domain;
  Index truncation;
  DomainGrid grid;
  Options options;
};

}  // namespace sagitta::plane
