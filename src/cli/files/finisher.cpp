#include "cli/files/finisher.hpp"

#include <cmath>

#include "cli/files/wind_components.hpp"
#include "cli/interruption.hpp"
#include "io/points/masks.hpp"
#include "io/points/point_order.hpp"

namespace sagitta::cli {
namespace {

io::Symmetry symmetry_of(const Job& job, Index product) {
  const Product& one = job.products[product];
  if (one.is_same_quantity && job.conversion_of(product).from.grid)
    return job.tasks[one.task].inputs[one.result].treatment.symmetry;
  const Conversion& conversion = job.conversion_of(product);
  const io::Quantity& quantity = job.output.labels[product].quantity;
  bool is_component = conversion.derives.empty()
                          ? is_wind(quantity) && quantity.attribute(io::kWindFactor).empty()
                          : conversion.derives_component(one.result);
  if (conversion.role == Role::spin) is_component = conversion.spin % 2 == 1;
  return is_component ? io::Symmetry::component : io::Symmetry::scalar;
}

}  // namespace

bool Finisher::resamples(Index product) const {
  const Conversion& conversion = job_.conversion_of(product);
  return conversion.role != Role::copy &&
         (!conversion.to.latitudes.empty() || job_.output.space(product) != conversion.to);
}

bool Finisher::reorders(Index product) const {
  const auto& frame = job_.output.labels[product].frame;
  return frame && !frame->order.is_plain();
}

bool Finisher::has_work(const Arguments& arguments) const {
  return arguments.fills_smoothly ||
         std::ranges::any_of(indices({0, job_.output.fields()}), [&](Index product) {
           return resamples(product) || reorders(product);
         });
}

std::span<const double> Finisher::finish(Index product, std::span<double> values) {
  const io::Label& label = job_.output.labels[product];
  const io::Space& space = job_.output.space(product);
  if (resamples(product)) {
    const Conversion& conversion = job_.conversion_of(product);
    const std::pair key(&conversion, label.space);
    if (!resamplers_.contains(key))
      resamplers_.try_emplace(
          key, io::Rings::of(*conversion.to.grid, conversion.to.first_longitude), space.rings());
    finished_.assign(space.stored_size(), NAN);
    if (!std::isnan(values[0]))
      resamplers_.at(key).apply(symmetry_of(job_, product), values, finished_);
    values = finished_;
  }
  for (const Index field : pipeline_.inputs_with(io::Gaps::smoothed, product)) {
    const DecoderCrashGuard guard;
    const io::Input& input = *pipeline_.reader().input();
    if (space.is_sampled())
      copy_mask(input.contents().space(field), input.read_stored(field), space, values);
  }
  if (!reorders(product)) return values;
  return finished_ = label.frame->order.stored(values);
}

}  // namespace sagitta::cli
