#include <sys/resource.h>

#include <cmath>
#include <numeric>

#include "cli/commands.hpp"
#include "cli/measure/bench_arrays.hpp"
#include "cli/measure/dense_check.hpp"
#include "cli/measure/limits.hpp"
#include "cli/measure/report.hpp"
#include "cli/measure/timing.hpp"
#include "cli/plane_problem.hpp"
#include "grid/kind.hpp"
#include "kernels/simd.hpp"
#include "mpi/require_memory.hpp"
#include "support/stage_clock.hpp"

namespace sagitta::cli {
namespace {

/// This rank's measurements, on any domain.
struct Measured {
  std::string grid;
  std::string way_back = "quadrature";
  int iterations = 0;
  Options options;
  Index plan_bytes = 0;
  Index array_bytes = 0;
  Timing planning;
  Timing synthesis;
  Timing analysis;
  double error = 0;
  double peak_gflops = 0;
  std::map<std::string, double> flops;  ///< of one field
  StageSeconds limits;
};

template <class Real>
Measured measure_sphere(const Arguments& arguments, const Communicator& world) {
  const Grid& grid = *arguments.sphere_grid;
  const Index truncation = *arguments.truncation;
  const Index fields = arguments.fields;
  const Index winds = arguments.wind ? fields : 0;
  const bool has_spin = arguments.options.spin > 0;
  const Index series = has_spin ? 2 * fields : fields + 2 * winds;
  const Options options = arguments.options_for(truncation);
  const Index reach = reach_of(grid, options.max_order);
  if (is_classical(grid)) require_analysis(grid.name(), reach, truncation);
  require_memory(world,
                 (series * spectral_bytes(truncation) + (series + 4 * winds) * values_bytes(grid)) /
                     8 * sizeof(Real) / world.size(),
                 problem_name(grid, truncation) + " with --fields " + std::to_string(fields));

  Measured seen;
  std::optional<BasicSpherePlan<Real>> plan;
  Layout layout;
  if (arguments.host_layout) {
    layout = host_layout(grid, options.max_order < 0 ? truncation : options.max_order, world.rank(),
                         world.size(), arguments.sectors);
  }
  seen.planning = time_call(
      world, [&](StageSeconds*) { plan.emplace(grid, truncation, world.get(), options, layout); });

  std::optional<BenchArrays<Real>> step;
  world.together([&] { step.emplace(*plan, arguments).fill_random(); });
  seen.synthesis = best_of(arguments.repeat, world, [&](StageSeconds* stages) {
    plan->synthesize(step->spectral, step->all, stages);
  });
  const bool is_adjoint = !arguments.iterate && truncation > reach;
  seen.way_back = is_adjoint ? "adjoint" : (arguments.iterate ? "least squares" : "quadrature");
  seen.analysis = best_of(arguments.repeat, world, [&](StageSeconds* stages) {
    if (is_adjoint) return plan->synthesize_adjoint(step->plain, step->spectral, stages);
    if (!arguments.iterate) return plan->analyze(step->plain, step->spectral, stages);
    for (const Fit& fit : plan->least_squares(step->plain, step->spectral, arguments.stopping()))
      seen.iterations = std::max(seen.iterations, fit.iterations);
  });

  seen.array_bytes = step->bytes();
  seen.grid = grid.name();
  seen.options = plan->options();
  seen.plan_bytes = plan->bytes();
  seen.error = is_adjoint ? NAN : step->distance_from_random(world);
  seen.peak_gflops = peak_gflops<Real>();
  if (winds == 0 && !has_spin) seen.flops = plan->flops();
  if (world.size() == 1 && seen.options.threads == 1 && !has_spin && !arguments.iterate) {
    seen.limits =
        stage_limits(arguments, plan->flops(), {1e9 * seen.peak_gflops, copy_rate(step->memory())});
  }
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
  if (!arguments.domain) {
    report.integer("spin", arguments.options.spin);
    report.integer("max_order", std::min(arguments.max_order.value_or(*arguments.truncation),
                                         *arguments.truncation));
  }
  report.text("analysis", seen.way_back);
  if (arguments.iterate) report.integer("iterations", seen.iterations);
  report.text("layout", arguments.host_layout ? "host" : "own");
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
  if (!arguments.domain) sum_and_most("array", "bytes", seen.array_bytes);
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
  if (seen.limits.empty()) return report;
  Report limits;
  for (const auto& [stage, seconds] : seen.limits) limits.number(stage, seconds);
  report.section("limits", limits);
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
