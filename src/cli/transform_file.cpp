#include <algorithm>
#include <numbers>

#include "cli/batch.hpp"
#include "cli/collectives.hpp"
#include "cli/commands.hpp"
#include "cli/interruption.hpp"
#include "cli/problem.hpp"
#include "cli/selection.hpp"
#include "io/input.hpp"
#include "io/output.hpp"
#include "parallel/require_memory.hpp"

namespace sagitta::cli {
namespace {

// A batch has as many fields as fit these bounds, and at least one.
constexpr double kBatchBytes = 256e6;
constexpr Index kBatchFields = 64;

/// What all ranks must know of the files.
struct Job {
  Grid grid;
  Index truncation;
  std::vector<Role> roles;
};

Job share(const std::optional<Job>& job, const Communicator& world) {
  std::vector<Index> head;
  std::vector<Index> ring_points;
  std::vector<Role> roles;
  if (job) {
    roles = job->roles;
    head = {static_cast<Index>(job->grid.latitude_kind()), job->truncation};
    for (Index ring = 0; ring < job->grid.rings(); ++ring) {
      ring_points.push_back(job->grid.ring_points(ring));
    }
  }
  broadcast_from(0, world, head);
  broadcast_from(0, world, ring_points);
  broadcast_from(0, world, roles);
  return {Grid(static_cast<Grid::Latitudes>(head[0]), ring_points), head[1], roles};
}

/// Analysis took the first point to be at longitude 0. If it is at a, X(n,m) gains exp(-i m a).
void turn_to_greenwich(std::span<double> coefficients, Index truncation, double first_longitude) {
  if (first_longitude == 0) return;
  for (Index i = 0; i < ssize(coefficients);) {
    for (Index m = 0; m <= truncation; ++m) {
      const auto phase = std::polar(1.0, -m * first_longitude * (std::numbers::pi / 180));
      for (Index n = m; n <= truncation; ++n, i += 2) {
        const auto turned = std::complex(coefficients[i], coefficients[i + 1]) * phase;
        coefficients[i] = turned.real();
        coefficients[i + 1] = turned.imag();
      }
    }
  }
}

/// Rank 0's side of the work.
class Files {
 public:
  explicit Files(const Arguments& arguments)
      : synthesis_(arguments.command == Command::synthesize),
        grid_(arguments.grid ? std::optional(Grid::parse(*arguments.grid)) : std::nullopt),
        input_(arguments.input, {synthesis_ ? io::Kind::coefficients : io::Kind::values,
                                 arguments.select, grid_, arguments.fill}) {
    const io::Space& space = input_.contents().space;
    if (synthesis_) {
      truncation_ = space.truncation;
      if (!grid_) grid_ = Grid::parse("F" + std::to_string(truncation_ + 1));
    } else {
      grid_ = space.grid;
      truncation_ = arguments.truncation.value_or(grid_->max_truncation());
      require_analysis(*grid_, truncation_);
    }
    labels_ = input_.contents().labels;
    roles_.resize(labels_.size());
    if (arguments.wind) {
      roles_ = io::in_context(arguments.input, [&] { return pair_winds(labels_, synthesis_); });
    } else if (synthesis_ && std::ranges::any_of(labels_, is_wind)) {
      notice_ =
          "note: spectral u and v hold the wind times cos(latitude) in GRIB; they were "
          "transformed as scalars, as stored, and --wind gives the wind";
    }
  }

  Job job() const { return {*grid_, truncation_, roles_}; }

  void create_output(const std::string& path) {
    const io::Space space = synthesis_ ? io::Space::of(*grid_) : io::Space::of(truncation_);
    output_.emplace(path, io::Contents{space, labels_});
    remove_if_interrupted(output_->temporary());
  }

  void read(const std::vector<Index>& fields, std::span<double> data) const {
    const Index size = ssize(data) / ssize(fields);
    for (Range run; run.end < ssize(fields);) {
      run = {run.end, run.end + 1};
      while (run.end < ssize(fields) && fields[run.end] == fields[run.end - 1] + 1) ++run.end;
      input_.read({fields[run.begin], fields[run.begin] + run.size()},
                  data.subspan(run.begin * size, run.size() * size));
    }
  }

  void write(Range wanted, const Selection& selection, std::span<double> data) {
    turn_to_greenwich(data, truncation_, input_.contents().space.first_longitude);
    const Index size = ssize(data) / ssize(selection.fields());
    for (const Index field : indices(wanted))
      output_->write(data.subspan(selection.place_of(field) * size, size));
  }

  /// Returns a notice, if one is due.
  std::string commit() {
    output_->commit();
    return notice_;
  }

 private:
  bool synthesis_;
  std::optional<Grid> grid_;
  Index truncation_ = 0;
  io::Input input_;
  std::vector<io::Label> labels_;  // of the results
  std::vector<Role> roles_;
  std::string notice_;
  std::optional<io::Output> output_;
};

}  // namespace

Outcome transform_file(const Arguments& arguments, const Communicator& world) {
  std::optional<Files> files;
  on_root(world, [&] {
    const DecoderWatch watch;
    files.emplace(arguments);
  });
  const Job job = share(files ? std::optional(files->job()) : std::nullopt, world);

  const double field_bytes = spectral_bytes(job.truncation) + values_bytes(job.grid);
  const Index fields = ssize(job.roles);
  // A wind's partner may lie outside the fields whose turn it is.
  const Index fitting =
      std::clamp(static_cast<Index>(kBatchBytes / field_bytes), Index{1}, kBatchFields);
  const Index turn = arguments.wind ? std::max<Index>(fitting / 4 * 2, 2) : fitting;
  const Index capacity = std::min(arguments.wind ? 2 * turn : turn, fields);
  // Decoding or encoding may copy a field once more.
  const double held = world.rank() == 0 ? capacity + 1.0 : 1.0 * capacity / world.size();
  require_memory(world, held * field_bytes, problem_name(job.grid, job.truncation));
  on_root(world, [&] { files->create_output(arguments.output); });

  const Options options = arguments.options_for(job.truncation);
  const SpherePlan plan(job.grid, job.truncation, world.get(), options);
  const Batch spectral(world, capacity, 2 * plan.spectral_size(), options.message_limit);
  const Batch values(world, capacity, plan.values_size(), options.message_limit);
  const bool synthesis = arguments.command == Command::synthesize;
  const Batch& source = synthesis ? spectral : values;
  const Batch& result = synthesis ? values : spectral;

  for (Index first = 0; first < fields; first += turn) {
    const Range wanted{first, std::min(first + turn, fields)};
    const Selection selection(job.roles, wanted);
    const Index count = ssize(selection.fields());
    on_root(world, [&] {
      const DecoderWatch watch;
      files->read(selection.fields(), source.whole(count));
    });
    source.scatter(count);
    if (synthesis) {
      selection.synthesize(plan, spectral.coefficients(count), values.values(count));
    } else {
      selection.analyze(plan, values.values(count), spectral.coefficients(count));
    }
    result.gather(count);
    on_root(world, [&] { files->write(wanted, selection, result.whole(count)); });
  }
  Outcome outcome;
  on_root(world, [&] { outcome.notice = files->commit(); });
  return outcome;
}

}  // namespace sagitta::cli
