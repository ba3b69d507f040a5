#include <sys/resource.h>

#include <algorithm>
#include <iomanip>
#include <limits>
#include <numeric>
#include <sstream>

#include "cli/collectives.hpp"
#include "cli/commands.hpp"
#include "cli/problem.hpp"
#include "io/contents.hpp"
#include "panel/simd.hpp"
#include "parallel/require_memory.hpp"
#include "support/stage_clock.hpp"

namespace sagitta::cli {
namespace {

/// A collective call, as its slowest rank saw it.
struct Timing {
  double seconds = std::numeric_limits<double>::infinity();
  int slowest_rank = 0;
  StageSeconds stages;  ///< this rank's
};

template <class Call>
Timing time_call(const Communicator& world, const Call& call) {
  Timing timing;
  world.together([] {});
  const double start = MPI_Wtime();
  call(&timing.stages);
  const std::vector<double> seconds = from_each_rank(world, MPI_Wtime() - start);
  const auto slowest = std::ranges::max_element(seconds);
  timing.seconds = *slowest;
  timing.slowest_rank = static_cast<int>(slowest - seconds.begin());
  return timing;
}

/// After one call to warm up.
template <class Call>
Timing best_of(int repeats, const Communicator& world, const Call& call) {
  call(nullptr);
  Timing best;
  for (int i = 0; i < repeats; ++i) {
    Timing timing = time_call(world, call);
    if (timing.seconds < best.seconds) best = std::move(timing);
  }
  return best;
}

/// Keys, and values as JSON writes them.
using Entries = std::vector<std::pair<std::string, std::string>>;

std::string in_quotes(const std::string& text) { return '"' + text + '"'; }
std::string number(double value) { return std::isfinite(value) ? io::to_text(value) : "null"; }

/// Adds the stages of the slowest rank, which therefore add up to the call's time.
void add_stages(const std::string& direction, const Timing& timing, const Communicator& world,
                Entries& entries) {
  std::vector<char> names;
  std::vector<double> seconds;
  for (const auto& [name, time] : timing.stages) {
    names.insert(names.end(), name.c_str(), name.c_str() + name.size() + 1);
    seconds.push_back(time);
  }
  broadcast_from(timing.slowest_rank, world, names);
  broadcast_from(timing.slowest_rank, world, seconds);
  const char* name = names.data();
  for (const double time : seconds) {
    entries.emplace_back(direction + "." + name, number(time));
    name += std::string_view(name).size() + 1;
  }
}

std::string as_json(const Entries& entries) {
  std::vector<std::string> members;
  for (const auto& [key, value] : entries) members.push_back(in_quotes(key) + ": " + value);
  return "{" + io::join(members, ", ") + "}";
}

std::string as_table(const Entries& entries, const std::string& indent) {
  std::ostringstream table;
  for (auto [key, value] : entries) {
    std::erase(value, '"');
    table << std::left << std::setw(31) << indent + key << ' ' << value << '\n';
  }
  return table.str();
}

Index peak_resident_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss * 1024;
}

Index sum(const std::vector<Index>& terms) { return std::reduce(terms.begin(), terms.end()); }

/// Of one direction, for all fields and ranks.
Entries stage_flops(std::map<std::string, double> flops, Index fields, const Communicator& world) {
  Entries entries;
  for (const char* stage : kStageNames) {
    const std::vector<double> each = from_each_rank(world, fields * flops[stage]);
    const double total = std::reduce(each.begin(), each.end());
    if (total > 0) entries.emplace_back(stage, number(total));
  }
  return entries;
}

template <class Real>
Outcome bench_in(const Arguments& arguments, const Communicator& world) {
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

  std::optional<BasicSpherePlan<Real>> plan;
  const Timing planning = time_call(world, [&](StageSeconds*) {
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
  const Timing synthesis = best_of(
      arguments.repeat, world, [&](StageSeconds* stages) { plan->synthesize(state, all, stages); });
  const Timing analysis = best_of(
      arguments.repeat, world, [&](StageSeconds* stages) { plan->analyze(plain, state, stages); });
  // A wind says nothing of the means of vorticity and divergence, so they are no error.
  const bool has_means = !plan->orders().empty() && plan->orders().front() == 0;
  for (Index field = fields; field < series && has_means; ++field)
    spectral(field, 0) = random_coefficient(field, 0, 0);

  const Options& options = plan->options();
  const std::vector<Index> peaks = from_each_rank(world, peak_resident_bytes());
  Entries report{{"version", in_quotes(SAGITTA_VERSION)},
                 {"truncation", std::to_string(truncation)},
                 {"grid", in_quotes(grid.name())},
                 {"fields", std::to_string(fields)},
                 {"winds", std::to_string(winds)},
                 {"precision", in_quotes(name_of(arguments.precision))},
                 {"simd", in_quotes(simd_name())},
                 {"route", in_quotes(name_of(options.route))},
                 {"block", std::to_string(options.block)},
                 {"ring_limit", in_quotes(name_of(options.ring_limit))},
                 {"exchange", in_quotes(name_of(options.exchange))},
                 {"ranks", std::to_string(world.size())},
                 {"threads", std::to_string(options.threads)},
                 {"repeat", std::to_string(arguments.repeat)},
                 {"plan_seconds", number(planning.seconds)},
                 {"plan_bytes", std::to_string(sum(from_each_rank(world, plan->bytes())))},
                 {"peak_bytes", std::to_string(sum(peaks))},
                 {"peak_rank_bytes", std::to_string(std::ranges::max(peaks))},
                 {"synthesis_seconds", number(synthesis.seconds)},
                 {"analysis_seconds", number(analysis.seconds)},
                 {"peak_gflops", number(peak_gflops<Real>())},
                 {"roundtrip_error", number(distance_from_random(*plan, spectral, world))}};
  Entries stages;
  add_stages("synthesis", synthesis, world, stages);
  add_stages("analysis", analysis, world, stages);

  const Entries flops =
      stage_flops(winds > 0 ? std::map<std::string, double>() : plan->flops(), fields, world);

  if (!arguments.json) {
    return {as_table(report, "") + "stages\n" + as_table(stages, "  ") + "flops\n" +
            as_table(flops, "  ")};
  }
  report.emplace_back("stages", as_json(stages));
  report.emplace_back("flops", as_json(flops));
  return {as_json(report) + "\n"};
}

}  // namespace

Outcome bench(const Arguments& arguments, const Communicator& world) {
  const bool single = arguments.precision == Precision::single;
  return (single ? bench_in<float> : bench_in<double>)(arguments, world);
}

}  // namespace sagitta::cli
