#include <sys/resource.h>

#include <numeric>

#include "cli/commands.hpp"
#include "cli/measure/dense_check.hpp"
#include "cli/measure/report.hpp"
#include "cli/measure/timing.hpp"
#include "cli/plane_problem.hpp"
#include "kernels/simd.hpp"
#include "mpi/require_memory.hpp"
#include "support/stage_clock.hpp"

namespace sagitta::cli {
namespace {

/// This rank's measurements, on any domain.
struct Measured {
  std::string grid;
  Options options;
  Index plan_bytes = 0;
  Timing planning;
  Timing synthesis;
  Timing analysis;
  double error = 0;
  double peak_gflops = 0;
  std::map<std::string, double> flops;  ///< of one field
};

template <class Real>
Measured measure_sphere(const Arguments& arguments, const Communicator& world) {
  const Grid grid = Grid::parse(*arguments.grid);
  const Index truncation = *arguments.truncation;
  const Index fields = arguments.fields;
  const Index winds = arguments.wind ? fields : 0;
  const Index series = fields + 2 * winds;
  require_analysis(grid, truncation);
  require_memory(world,
                 (series * spectral_bytes(truncation) + (series + 4 * winds) * values_bytes(grid)) /
                     8 * sizeof(Real) / world.size(),
                 problem_name(grid, truncation) + " with --fields " + std::to_string(fields));

  Measured seen;
  std::optional<BasicSpherePlan<Real>> plan;
  seen.planning = time_call(world, [&](StageSeconds*) {
    plan.emplace(grid, truncation, world.get(), arguments.options_for(truncation));
  });

  auto spectral = plan->make_spectral(series);
  auto values = plan->make_values(series + 4 * winds);
  const auto after_scalars = [&](auto& array, Index k) {
    return array.slice(fields + k * winds, winds);
  };
  const SpectralSet<Real> state{spectral.slice(0, fields), after_scalars(spectral, 0),
                                after_scalars(spectral, 1)};
  const ValuesSet<Real> plain{values.slice(0, fields), after_scalars(values, 0),
                              after_scalars(values, 1)};
  const ValuesSet<Real> all{plain.scalars,
                            plain.u,
                            plain.v,
                            after_scalars(values, 2),
                            after_scalars(values, 3),
                            after_scalars(values, 4),
                            after_scalars(values, 5)};
  world.together([&] { fill_random(*plan, spectral); });
  seen.synthesis = best_of(arguments.repeat, world,
                           [&](StageSeconds* stages) { plan->synthesize(state, all, stages); });
  seen.analysis = best_of(arguments.repeat, world,
                          [&](StageSeconds* stages) { plan->analyze(plain, state, stages); });
  // Analysis does not read the derivatives, so the round trip would miss a NaN in them.
  seen.error = nan_unless_finite(values, world);
  seen.error += nan_unless_finite(spectral, world);
  // The means of vorticity and divergence do not survive in a wind, so put them back before
  // comparing.
  const bool has_means = !plan->orders().empty() && plan->orders().front() == 0;
  for (Index field = fields; field < series && has_means; ++field)
    spectral(field, 0) = random_coefficient(field, 0, 0);

  seen.grid = grid.name();
  seen.options = plan->options();
  seen.plan_bytes = plan->bytes();
  seen.error += distance_from_random(*plan, spectral, world);
  seen.peak_gflops = peak_gflops<Real>();
  if (winds == 0) seen.flops = plan->flops();
  return seen;
}

Measured measure_plane(const Arguments& arguments, const Communicator& world) {
  Measured seen;
  std::optional<DomainPlan> plan;
  require_room_on_plane(arguments, world);
  seen.planning = time_call(world, [&](StageSeconds*) { plan = plane_plan(arguments, world); });

  RandomPlaneFields fields(*plan, arguments.fields, world);
  seen.synthesis =
      best_of(arguments.repeat, world, [&](StageSeconds* stages) { fields.synthesize(stages); });
  seen.analysis =
      best_of(arguments.repeat, world, [&](StageSeconds* stages) { fields.analyze(stages); });
  seen.grid = plan->grid().name();
  seen.options = plan->options();
  seen.plan_bytes = plan->bytes();
  seen.error = fields.distance_from_random();
  seen.peak_gflops = peak_gflops<double>();
  return seen;
}

template <class T>
T sum(const std::vector<T>& terms) {
  return std::reduce(terms.begin(), terms.end());
}

/// Adds the seconds of each stage to `stages`. They are the slowest rank's, so they add up to the
/// call's time.
void add_stages(const std::string& direction, Timing timing, const Communicator& world,
                Report& stages) {
  for (const char* stage : kStageNames) {
    const double seconds = from_each_rank(world, timing.stages[stage])[timing.slowest_rank];
    if (seconds > 0) stages.number(direction + "." + stage, seconds);
  }
}

/// Each stage's flops in one direction, summed over all fields and ranks.
Report stage_flops(std::map<std::string, double> flops, Index fields, const Communicator& world) {
  Report report;
  for (const char* stage : kStageNames) {
    const double total = sum(from_each_rank(world, fields * flops[stage]));
    if (total > 0) report.number(stage, total);
  }
  return report;
}

/// How much longer the busiest rank has computed than the mean, in both directions.
double imbalance(const Measured& seen, const Communicator& world) {
  double busy = 0;
  for (const Timing* timing : {&seen.synthesis, &seen.analysis}) {
    for (const auto& [stage, seconds] : timing->stages) busy += stage == "exchange" ? 0 : seconds;
  }
  const std::vector<double> each = from_each_rank(world, busy);
  return std::ranges::max(each) * world.size() / sum(each) - 1;
}

Index peak_resident_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss * 1024;
}

Report report_on(const Measured& seen, const Arguments& arguments, const Communicator& world) {
  Report report;
  report.text("version", SAGITTA_VERSION);
  report.text("domain", arguments.domain ? arguments.domain->name() : "sphere");
  report.integer("truncation", *arguments.truncation);
  report.text("grid", seen.grid);
  report.integer("fields", arguments.fields);
  report.integer("winds", arguments.wind ? arguments.fields : 0);
  report.text("precision", name_of(arguments.precision));
  report.text("simd", simd_name());
  report.text("route", name_of(seen.options.route));
  report.integer("block", seen.options.block);
  report.text("ring_limit", name_of(seen.options.ring_limit));
  report.text("exchange", name_of(seen.options.exchange));
  report.integer("ranks", world.size());
  report.integer("field_sets", seen.options.field_sets);
  report.integer("threads", seen.options.threads);
  report.integer("repeat", arguments.repeat);

  const auto sum_and_most = [&](const std::string& what, const std::string& unit, Index own) {
    const std::vector<Index> each = from_each_rank(world, own);
    report.integer(what + '_' + unit, sum(each));
    report.integer(what + "_rank_" + unit, std::ranges::max(each));
  };
  report.number("plan_seconds", seen.planning.seconds);
  sum_and_most("plan", "bytes", seen.plan_bytes);
  sum_and_most("peak", "bytes", peak_resident_bytes());
  sum_and_most("sent", "bytes", seen.synthesis.sent_bytes);
  sum_and_most("sent", "messages", seen.synthesis.sent_messages);
  report.number("imbalance", imbalance(seen, world));
  report.number("synthesis_seconds", seen.synthesis.seconds);
  report.number("analysis_seconds", seen.analysis.seconds);
  report.number("peak_gflops", seen.peak_gflops);
  report.number("roundtrip_error", seen.error);

  Report stages;
  add_stages("synthesis", seen.synthesis, world, stages);
  add_stages("analysis", seen.analysis, world, stages);
  report.section("stages", stages);
  report.section("flops", stage_flops(seen.flops, arguments.fields, world));
  return report;
}

Report against_scalapack(const Arguments& arguments, const Communicator& world) {
  const std::optional<DenseCheck> check =
      check_with_scalapack(arguments, *arguments.truncation, world);
  if (!check) throw Error("--scalapack finds no arrow at this degree on this domain");
  Report report;
  report.integer("rows", check->rows);
  report.number("fast_seconds", check->fast_seconds);
  report.number("dense_seconds", check->dense_seconds);
  report.number("difference", check->difference);
  return report;
}

}  // namespace

Outcome bench(const Arguments& arguments, const Communicator& world) {
  if (arguments.scalapack && !has_scalapack()) throw Error("this build has no ScaLAPACK");
  const bool single = arguments.precision == Precision::single;
  const auto on_sphere = single ? measure_sphere<float> : measure_sphere<double>;
  Report report =
      report_on((arguments.domain ? measure_plane : on_sphere)(arguments, world), arguments, world);
  if (arguments.scalapack) report.section("scalapack", against_scalapack(arguments, world));
  return {arguments.json ? report.json() + '\n' : report.table()};
}

}  // namespace sagitta::cli
