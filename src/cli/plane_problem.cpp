#include "cli/plane_problem.hpp"

#include "mpi/require_memory.hpp"

namespace sagitta::cli {

DomainGrid plane_grid(const Arguments& arguments) {
  return arguments.grid ? DomainGrid::parse(*arguments.grid)
                        : arguments.domain->least_grid(*arguments.truncation);
}

void require_room_on_plane(const Arguments& arguments, const Communicator& world) {
  const Domain& domain = *arguments.domain;
  const double numbers =
      (domain.is_complex() ? 2.0 : 1) * domain.coefficients(*arguments.truncation) +
      plane_grid(arguments).size();
  require_memory(world, 8 * numbers * arguments.fields / world.size(),
                 "degree " + std::to_string(*arguments.truncation) + " on the " + domain.name());
}

DomainPlan plane_plan(const Arguments& arguments, const Communicator& world) {
  return {*arguments.domain, *arguments.truncation, world.get(),
          arguments.options_for(*arguments.truncation), plane_grid(arguments)};
}

RandomPlaneFields::RandomPlaneFields(const DomainPlan& plan, Index fields,
                                     const Communicator& world)
    : plan_(plan),
      world_(world),
      parts_(plan.domain().is_complex() ? 2 : 1),
      spectral_(0, 0),
      values_(0, 0) {
  world.together([&] {
    const auto [first, count] = plan.spectral_part();
    spectral_ = {fields, parts_ * count};
    values_ = {fields, plan.values_part().count};
    for (Index field = 0; field < fields; ++field) {
      for (Index i = 0; i < count; ++i) {
        const std::complex<double> value = exact(field, first + i);
        spectral_(field, parts_ * i) = value.real();
        if (parts_ == 2) spectral_(field, 2 * i + 1) = value.imag();
      }
    }
  });
}

std::complex<double> RandomPlaneFields::exact(Index field, Index place) const {
  // The disk's order 0 is real.
  const bool is_complex = parts_ == 2 && place > plan_.truncation() / 2;
  return random_coefficient(field, place, is_complex ? 1 : 0);
}

void RandomPlaneFields::synthesize(StageSeconds* seconds) {
  plan_.synthesize(as_coefficients<const double>(plan_.domain(), spectral_), values_, seconds);
}

void RandomPlaneFields::analyze(StageSeconds* seconds) {
  plan_.analyze(values_, as_coefficients<double>(plan_.domain(), spectral_), seconds);
}

double RandomPlaneFields::distance_from_random() const {
  RelativeError error;
  const auto [first, count] = plan_.spectral_part();
  for (Index field = 0; field < spectral_.fields(); ++field) {
    for (Index i = 0; i < count; ++i) {
      const double* number = &spectral_(field, parts_ * i);
      error.add({number[0], parts_ == 2 ? number[1] : 0}, exact(field, first + i));
    }
  }
  return error.over_ranks(world_);
}

}  // namespace sagitta::cli
