#include <utility>

#include "cli/collectives.hpp"
#include "cli/commands.hpp"
#include "cli/files/file_pipeline.hpp"
#include "cli/interruption.hpp"
#include "io/files.hpp"
#include "io/labels/timing.hpp"
#include "io/plot/spectra.hpp"

namespace sagitta::cli {
namespace {

using io::Spectrum;

Spectrum of_scalar(Index field, io::Label label, std::span<const double> power) {
  const std::string units = label.quantity.attribute("units");
  if (!units.empty()) label.quantity = label.quantity.with({{"units", "(" + units + ")^2"}});
  return {field + 1, std::move(label), {power.begin(), power.end()}};
}

/// The mean of (u^2 + v^2) / 2 has a^2 / (2 n (n + 1)) times the power of vorticity and divergence.
std::vector<Spectrum> of_wind(Index field, const io::Label& label,
                              std::span<const double> vorticity, std::span<const double> divergence,
                              double radius) {
  std::vector<Spectrum> parts;
  for (const char* name : {"ke", "ke_rotational", "ke_divergent"}) {
    parts.push_back({field + 1,
                     {{name, {{"units", "m2 s-2"}}}, label.coordinates},
                     std::vector<double>(vorticity.size())});
  }
  for (Index n = 1; n < ssize(vorticity); ++n) {
    const double factor = radius * radius / (2.0 * n * (n + 1));
    parts[1].power[n] = factor * vorticity[n];
    parts[2].power[n] = factor * divergence[n];
    parts[0].power[n] = parts[1].power[n] + parts[2].power[n];
  }
  return parts;
}

/// On rank 0: collects the spectra, and writes them in the file's order as CSV or as a plot.
class SpectrumWriter {
 public:
  SpectrumWriter(const Arguments& arguments, FilePipeline& pipeline)
      : name_(arguments.output),
        pipeline_(pipeline),
        job_(pipeline.job()),
        input_(pipeline.reader().input()->contents()),
        shows_steps_(forecasts_overlap(input_.labels)) {
    const std::string ending = io::lowercase(std::filesystem::path(name_).extension());
    plots_ = ending == ".png";
    if (arguments.wind && std::ranges::none_of(job_.conversions, [](const Conversion& one) {
          return one.inputs() == 2;
        }))
      throw Error("kinetic energy needs vorticity and divergence, or u and v on a grid");
    if (name_.empty()) return;
    if (!plots_ && ending != ".csv") throw Error(name_ + ": the name must end in .csv or .png");
    io::in_context(name_, [&] { remove_if_interrupted(file_.emplace(name_).temporary()); });
  }

  void take(const FilePipeline::Results& done, const Fields<double>& power) {
    const auto row = [&](Index i) { return std::span(&power(i, 0), power.size()); };
    const Index tasks = power.fields() / done.conversion.inputs();
    for (Index i = 0; i < tasks; ++i) {
      const Index task = job_.products[done.products[i]].task;
      const auto is_missing = [&](Index k) {
        return !pipeline_.inputs_with(io::Gaps::everywhere, done.products[k]).empty();
      };
      if (is_missing(i) || is_missing(i + power.fields() - tasks)) continue;
      const Index field = job_.tasks[task].inputs[0].field;
      const io::Label& label = input_.labels[field];
      if (done.conversion.role == Role::spin) {
        for (const Index k : {i, tasks + i})
          waiting_[field].push_back(of_scalar(field, job_.output.labels[done.products[k]], row(k)));
      } else {
        waiting_[field] =
            done.conversion.inputs() == 2
                ? of_wind(field, label, row(i), row(tasks + i), done.conversion.radius)
                : std::vector{of_scalar(field, label, row(i))};
      }
      for (Spectrum& spectrum : waiting_[field]) spectrum.shows_step = shows_steps_;
    }
  }

  void end_window() {
    for (const auto& [field, spectra] : std::exchange(waiting_, {})) {
      for (const Spectrum& spectrum : spectra) {
        if (!std::ranges::all_of(spectrum.power, [](double x) { return std::isfinite(x); }))
          throw Error(spectrum.label.text() + ": its power overflows double precision");
        if (!plots_) text_ += as_csv(spectrum);
        if (plots_ && ++curves_ <= io::kMostCurves) plotted_.push_back(spectrum);
      }
    }
    if (file_ && !plots_) io::in_context(name_, [&] { file_->append(std::exchange(text_, "")); });
  }

  Outcome finish() {
    io::Notes notes = pipeline_.notes();
    if (!file_) return {text_, io::as_notice(notes)};
    io::in_context(name_, [&] {
      if (plots_) file_->append(as_plot(plotted_));
      file_->commit();
    });
    if (curves_ > io::kMostCurves) {
      notes.insert("the plot shows the first " + std::to_string(io::kMostCurves) + " of " +
                   std::to_string(curves_) + " spectra; --select and --field pick others");
    }
    return {"", io::as_notice(notes)};
  }

 private:
  std::string name_;
  const FilePipeline& pipeline_;
  const Job& job_;
  const io::Contents& input_;
  bool shows_steps_;
  bool plots_ = false;
  std::optional<io::OutputFile> file_;
  std::map<Index, std::vector<Spectrum>> waiting_;
  std::string text_ = io::kSpectrumColumns;
  std::vector<Spectrum> plotted_;
  Index curves_ = 0;
};

}  // namespace

Outcome spectrum(const Arguments& arguments, const Communicator& world) {
  FilePipeline pipeline(arguments, world);
  std::optional<SpectrumWriter> writer;
  on_root(world, [&] { writer.emplace(arguments, pipeline); });
  pipeline.run(
      ssize(pipeline.job().products), false,
      [&](const FilePipeline::Results& done) {
        const Fields<double> power = done.operation.power_spectra(done.rows);
        on_root(world, [&] { writer->take(done, power); });
      },
      [&](Range) { on_root(world, [&] { writer->end_window(); }); });
  Outcome outcome;
  on_root(world, [&] { outcome = writer->finish(); });
  return outcome;
}

}  // namespace sagitta::cli
