#include <algorithm>
#include <numbers>

#include "cli/batch.hpp"
#include "cli/collectives.hpp"
#include "cli/commands.hpp"
#include "cli/interruption.hpp"
#include "cli/problem.hpp"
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
  Index fields;
};

Job share(const std::optional<Job>& job, const Communicator& world) {
  std::vector<Index> head;
  std::vector<Index> ring_points;
  if (job) {
    head = {static_cast<Index>(job->grid.latitude_kind()), job->truncation, job->fields};
    for (Index ring = 0; ring < job->grid.rings(); ++ring) {
      ring_points.push_back(job->grid.ring_points(ring));
    }
  }
  broadcast_from(0, world, head);
  broadcast_from(0, world, ring_points);
  return {Grid(static_cast<Grid::Latitudes>(head[0]), ring_points), head[1], head[2]};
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
  }

  Job job() const { return {*grid_, truncation_, input_.contents().fields()}; }

  void create_output(const std::string& path) {
    const io::Space space = synthesis_ ? io::Space::of(*grid_) : io::Space::of(truncation_);
    output_.emplace(path, io::Contents{space, input_.contents().labels});
    remove_if_interrupted(output_->temporary());
  }

  void read(Range fields, std::span<double> data) const { input_.read(fields, data); }

  void write(std::span<double> data) {
    turn_to_greenwich(data, truncation_, input_.contents().space.first_longitude);
    output_->write(data);
  }

  /// Returns a notice, if one is due.
  std::string commit() {
    output_->commit();
    const auto is_wind = [](const io::Label& label) {
      return label.quantity.name == "u" || label.quantity.name == "v";
    };
    if (!synthesis_ || std::ranges::none_of(input_.contents().labels, is_wind)) return "";
    return "note: spectral u and v hold the wind times cos(latitude) in GRIB; they were "
           "transformed as scalars, as stored";
  }

 private:
  bool synthesis_;
  std::optional<Grid> grid_;
  Index truncation_ = 0;
  io::Input input_;
  std::optional<io::Output> output_;
};

}  // namespace

Outcome transform_file(const Arguments& arguments, const Communicator& world) {
  const auto on_root = [&](const auto& work) {
    world.together([&] {
      if (world.rank() == 0) work();
    });
  };
  std::optional<Files> files;
  on_root([&] {
    const DecoderWatch watch;
    files.emplace(arguments);
  });
  const Job job = share(files ? std::optional(files->job()) : std::nullopt, world);

  const double field_bytes = spectral_bytes(job.truncation) + values_bytes(job.grid);
  const Index capacity = std::clamp(static_cast<Index>(kBatchBytes / field_bytes), Index{1},
                                    std::min(kBatchFields, job.fields));
  // Decoding or encoding may copy a field once more.
  const double held = world.rank() == 0 ? capacity + 1.0 : 1.0 * capacity / world.size();
  require_memory(world, held * field_bytes, problem_name(job.grid, job.truncation));
  on_root([&] { files->create_output(arguments.output); });

  const Options options = arguments.options_for(job.truncation);
  const SpherePlan plan(job.grid, job.truncation, world.get(), options);
  const Batch spectral(world, capacity, 2 * plan.spectral_size(), options.message_limit);
  const Batch values(world, capacity, plan.values_size(), options.message_limit);
  const bool synthesis = arguments.command == Command::synthesize;
  const Batch& source = synthesis ? spectral : values;
  const Batch& result = synthesis ? values : spectral;

  for (Index first = 0; first < job.fields; first += capacity) {
    const Index count = std::min(capacity, job.fields - first);
    on_root([&] {
      const DecoderWatch watch;
      files->read({first, first + count}, source.whole(count));
    });
    source.scatter(count);
    if (synthesis) {
      plan.synthesize(spectral.coefficients(count), values.values(count));
    } else {
      plan.analyze(values.values(count), spectral.coefficients(count));
    }
    result.gather(count);
    on_root([&] { files->write(result.whole(count)); });
  }
  Outcome outcome;
  on_root([&] { outcome.notice = files->commit(); });
  return outcome;
}

}  // namespace sagitta::cli
