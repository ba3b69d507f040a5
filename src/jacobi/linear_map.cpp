#include "operator/pipeline.hpp"
#include "support/checks.hpp"
#include "support/thread_count.hpp"
#include "support/views.hpp"

namespace sagitta {

const Pipeline& LinearMap::stages() const {
  if (!stages_) throw Error("the map is empty: it has been moved from");
  return *stages_;
}

Index LinearMap::rows() const { return stages().outputs(); }
Index LinearMap::columns() const { return stages().inputs(); }
Index LinearMap::bytes() const { return stages().footprint().bytes; }
LinearMap LinearMap::transposed() const { return stages().transposed(); }

void LinearMap::apply(ValuesView<const double> in, ValuesView<double> out, int threads) const {
  require_within("the number of threads", threads, 0, kMaxThreads);
  check_shape("input", in, in.fields(), columns());
  check_shape("output", out, in.fields(), rows());
  stages().apply(in, out, threads_for(threads));
}

std::vector<double> LinearMap::apply(std::span<const double> in) const {
  std::vector<double> out(rows());
  apply({in.data(), 1, ssize(in)}, {out.data(), 1, rows()}, 1);
  return out;
}

}  // namespace sagitta
