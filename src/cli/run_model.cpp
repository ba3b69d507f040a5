#include <iomanip>
#include <iostream>
#include <sstream>

#include "cli/collectives.hpp"
#include "cli/commands.hpp"
#include "cli/interruption.hpp"
#include "cli/model_setup.hpp"
#include "cli/problem.hpp"
#include "io/checkpoint.hpp"
#include "io/output.hpp"
#include "model/shallow_water.hpp"
#include "mpi/require_memory.hpp"

namespace sagitta::cli {
namespace {

using model::ShallowWater;

/// Rank 0's settings, on all ranks.
ModelSetup::Settings shared(const ModelSetup::Settings& settings, const Communicator& world) {
  std::string text;
  for (const auto& [key, value] : settings) text.append(key + ' ').append(value + ' ');
  std::vector<char> letters(text.begin(), text.end());
  broadcast_from(0, world, letters);
  std::istringstream words(std::string(letters.begin(), letters.end()));
  ModelSetup::Settings all;
  for (std::string key, value; words >> key >> value;) all[key] = value;
  return all;
}

io::Contents snapshots(const Grid& grid, const std::vector<Index>& steps, double time_step) {
  const std::array<io::Quantity, ShallowWater::kSnapshotFields> quantities{{
      {"h", {{"long_name", "height of the free surface"}, {"units", "m"}}},
      {"u", {{"standard_name", "eastward_wind"}, {"units", "m s-1"}}},
      {"v", {{"standard_name", "northward_wind"}, {"units", "m s-1"}}},
      {"vo", {{"standard_name", "atmosphere_relative_vorticity"}, {"units", "s-1"}}},
  }};
  const io::Quantity time{"time",
                          {{"standard_name", "time"},
                           {"axis", "T"},
                           {"calendar", "proleptic_gregorian"},
                           {"units", "hours since 2000-01-01 00:00:00"}}};
  std::vector<io::Label> labels;
  for (const Index step : steps) {
    for (const io::Quantity& quantity : quantities) {
      labels.push_back({quantity, {{time, step * time_step / model::kHour}}, {}});
    }
  }
  return {io::Space::of(grid), labels};
}

/// Steps the model, and writes its snapshots, checkpoints and map from rank 0.
class ModelRun {
 public:
  ModelRun(const Arguments& arguments, const ModelSetup& setup, const SpherePlan& plan,
           const Communicator& world)
      : arguments_(arguments),
        setup_(setup),
        plan_(plan),
        world_(world),
        model_(plan, setup.start, setup.time_step, setup.diffusion),
        initial_(model_.invariants()) {}

  void restore(const std::vector<double>& numbers) {
    on_root(world_, [&] {
      if (ssize(numbers) != 2 * ShallowWater::kUnknowns * coefficients()) {
        throw Error("the checkpoint's size does not match its truncation");
      }
    });
    plan_.scatter(whole_state(numbers.data()), model_.state());
  }

  std::string integrate() {
    const Index every = std::max<Index>(setup_.steps_in(arguments_.model.every * model::kHour), 1);
    const Index between_checkpoints =
        std::max<Index>(setup_.steps_in(arguments_.model.checkpoint_every * model::kHour), 1);
    open_files(every);
    double seconds = 0;
    double in_transforms = 0;
    for (Index step = setup_.first_step;; ++step) {
      const bool last = step == setup_.last_step;
      if (step == setup_.first_step || step % every == 0 || last) write_snapshot(step);
      if (last || (step > setup_.first_step && step % between_checkpoints == 0)) save(step);
      if (last) break;
      seconds -= MPI_Wtime();
      in_transforms -= model_.transform_seconds();
      model_.step();
      seconds += MPI_Wtime();
      in_transforms += model_.transform_seconds();
    }
    draw();
    on_root(world_, [&] { output_->commit(); });

    std::ostringstream summary;
    summary << std::setprecision(3);
    if (setup_.start.steady) summary << "height error " << model_.depth_change() << '\n';
    if (seconds > 0) {
      summary << std::llround(days(setup_.last_step - setup_.first_step) / seconds * model::kHour)
              << " simulated days an hour, " << std::llround(100 * in_transforms / seconds)
              << "% of it in transforms\n";
    }
    return summary.str();
  }

 private:
  Index coefficients() const { return (setup_.truncation + 1) * (setup_.truncation + 2) / 2; }
  double days(Index steps) const { return steps * setup_.time_step / model::kDay; }

  template <class Real>
  SpectralView<Real> whole_state(Real* numbers) const {
    return SpectralView<Real>::from_parts(numbers, ShallowWater::kUnknowns, coefficients(),
                                          2 * coefficients(), 2, 1);
  }

  /// Creates the output and tries the other files' names, so that a bad one fails before the run.
  void open_files(Index every) {
    on_root(world_, [&] {
      if ((setup_.last_step - setup_.first_step) / every > io::kMostFields / 8) {
        throw Error("that is too many snapshots; raise --every");
      }
      std::vector<Index> steps{setup_.first_step};
      while (steps.back() < setup_.last_step) {
        steps.push_back(std::min(round_up(steps.back() + 1, every), setup_.last_step));
      }
      output_.emplace(arguments_.output, snapshots(plan_.grid(), steps, setup_.time_step));
      remove_if_interrupted(output_->temporary());
      for (const auto& name : {arguments_.model.map, arguments_.model.checkpoint}) {
        if (name) io::in_context(*name, [&] { const io::OutputFile trial(*name); });
      }
      std::cout << arguments_.model.name << ", " << problem_name(plan_.grid(), setup_.truncation)
                << ", steps of " << setup_.time_step << " s. Relative changes since day 0:\n"
                << "     day       mass     energy  enstrophy\n";
    });
  }

  template <class Write>
  static void write_file(const std::string& name, const Write& write) {
    io::in_context(name, [&] {
      io::OutputFile file(name);
      remove_if_interrupted(file.temporary(), 1);
      write(file);
      file.commit();
    });
  }

  model::Invariants checked_invariants(Index step) {
    const model::Invariants now = model_.invariants();
    if (std::isfinite(now.energy) && now.energy < 2 * initial_.energy) return now;
    throw Error("the model has blown up by day " + io::to_text(days(step)) +
                "; try a shorter --step");
  }

  void write_snapshot(Index step) {
    const model::Invariants now = checked_invariants(step);
    Fields<double> whole(world_.rank() == 0 ? Index{ShallowWater::kSnapshotFields} : 0,
                         plan_.grid().points());
    plan_.gather(model_.snapshot(), whole);
    on_root(world_, [&] {
      output_->write(std::span(whole.data(), whole.fields() * whole.size()));
      std::ostringstream line;
      line << std::fixed << std::setprecision(2) << std::setw(8) << days(step) << std::scientific;
      for (const double ratio : {now.mass / initial_.mass, now.energy / initial_.energy,
                                 now.enstrophy / initial_.enstrophy}) {
        line << std::setw(11) << ratio - 1;
      }
      std::cout << line.str() << std::endl;
    });
  }

  void save(Index step) {
    if (!arguments_.model.checkpoint) return;
    checked_invariants(step);  // never replace a checkpoint by a state that has blown up
    io::Checkpoint checkpoint{setup_.settings_at(step), {}};
    on_root(world_,
            [&] { checkpoint.numbers.resize(2 * ShallowWater::kUnknowns * coefficients()); });
    plan_.gather(model_.state(), whole_state(checkpoint.numbers.data()));
    on_root(world_, [&] {
      write_file(*arguments_.model.checkpoint,
                 [&](io::OutputFile& file) { write_checkpoint(checkpoint, file); });
    });
  }

  /// Writes the map of --map, by synthesising the vorticity on the grid of its pixels.
  void draw() {
    if (!arguments_.model.map) return;
    const SpherePlan pixels(Grid::parse(io::kMapGrid), setup_.truncation, world_.get(),
                            {.threads = plan_.options().threads});
    auto spectral = pixels.make_spectral(1);
    auto values = pixels.make_values(1);
    Fields<double> whole(world_.rank() == 0 ? 1 : 0, pixels.grid().points());
    plan_.change_truncation(model_.state().slice(ShallowWater::kVorticity, 1), pixels, spectral);
    pixels.synthesize(spectral, values);
    pixels.gather(values, whole);
    const io::Quantity shown{arguments_.model.name + ", T" + std::to_string(setup_.truncation) +
                                 ", day " + io::to_text(days(setup_.last_step)),
                             {{"long_name", "relative vorticity"}, {"units", "s-1"}}};
    on_root(world_, [&] {
      write_file(*arguments_.model.map, [&](io::OutputFile& file) {
        const io::Contents contents(io::Space::of(pixels.grid()), {{shown}});
        const auto encoder = io::make_map_encoder(contents, false);
        encoder->encode(0, std::span(whole.data(), whole.size()));
        file.append(encoder->finish());
      });
    });
  }

  const Arguments& arguments_;
  const ModelSetup& setup_;
  const SpherePlan& plan_;
  const Communicator& world_;
  ShallowWater model_;
  model::Invariants initial_;
  std::optional<io::Output> output_;
};

}  // namespace

Outcome run_model(const Arguments& arguments, const Communicator& world) {
  io::Checkpoint restart;
  on_root(world, [&] {
    if (arguments.model.restart) restart = io::read_checkpoint(*arguments.model.restart);
  });
  const ModelSetup setup(arguments, shared(restart.settings, world));
  const Grid grid = Grid::parse(setup.grid);
  require_analysis(grid, setup.truncation);
  const double bytes = 16 * (values_bytes(grid) + spectral_bytes(setup.truncation)) / world.size();
  require_memory(world, bytes + (world.rank() == 0 ? 8 * values_bytes(grid) : 0),
                 problem_name(grid, setup.truncation));
  Options options = arguments.options_for(setup.truncation);
  options.radius = setup.radius;
  const SpherePlan plan(grid, setup.truncation, world.get(), options);
  ModelRun run(arguments, setup, plan, world);
  if (arguments.model.restart) run.restore(restart.numbers);
  return {run.integrate()};
}

}  // namespace sagitta::cli
