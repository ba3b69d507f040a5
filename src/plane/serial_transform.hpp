#pragma once

#include "plane/plane_transform.hpp"

namespace sagitta::plane {

/// A transform on whole fields, without MPI.
class SerialTransform {
 public:
  virtual ~SerialTransform() = default;
  virtual void run(const Request& request, int threads) const = 0;
  virtual DomainPlan::Nodes nodes() const = 0;
  virtual Index bytes() const = 0;
};

/// The wedge and the square's boundary. `problem` must outlive the result.
std::unique_ptr<SerialTransform> make_curve(const Problem& problem, int threads);
std::unique_ptr<SerialTransform> make_deltoid(const Problem& problem);

}  // namespace sagitta::plane
