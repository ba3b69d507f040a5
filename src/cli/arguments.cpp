#include "cli/arguments.hpp"

#include <CLI/CLI.hpp>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "io/contents.hpp"

namespace sagitta::cli {
namespace {

template <class Choice>
using Names = std::vector<std::pair<std::string, Choice>>;

const Names<Route> kRoutes{{"auto", Route::automatic},
                           {"dyadic", Route::dyadic},
                           {"direct", Route::direct},
                           {"givens", Route::givens}};
const Names<AnchorForm> kAnchorForms{
    {"auto", AnchorForm::automatic}, {"table", AnchorForm::table}, {"fast", AnchorForm::fast}};
const Names<Precision> kPrecisions{{"double", Precision::double_precision},
                                   {"single", Precision::single}};
const Names<RingLimit> kRingLimits{{"none", RingLimit::none}, {"ifs", RingLimit::ifs}};
const Names<Exchange> kExchanges{
    {"auto", Exchange::automatic}, {"all-to-all", Exchange::all_to_all}, {"fftw", Exchange::fftw}};

constexpr const char* kExamples = R"(Examples:
  sagitta synthesize t.grib t.nc --grid O1280
  sagitta analyze t.nc coefficients.npy --truncation 639
  sagitta analyze gfs.grib2 vorticity.nc --select u,v --wind
  mpirun -np 4 sagitta verify --truncation 1279 --grid F640 --route dyadic --block sqrt
  mpirun -np 4 sagitta bench --truncation 2047 --grid F1024 --fields 8 --json
  sagitta plan --truncation 7999 --grid O8000 --ranks 512
  mpirun -np 2 sagitta model galewsky jet.nc --truncation 170 --map jet.png

Grids: F<N> (full Gaussian), O<N> (octahedral), N<N> (classic reduced), and with R rings of
L points gauss:<R>x<L>, latlon:<R>x<L> (with the poles) and centred:<R>x<L> (without them).)";

template <class Choice>
std::string name_in(const Names<Choice>& names, Choice choice) {
  for (const auto& [name, value] : names) {
    if (value == choice) return name;
  }
  return "unknown";
}

[[noreturn]] void refuse_unbuilt(const std::string& what) {
  throw Error(what + " is not available in this version");
}

/// CLI11's own conversion would read 010 as 8.
Index parse_integer(const std::string& option, const std::string& text, Index least, Index most) {
  Index value = 0;
  const auto [end, status] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (status != std::errc() || end != text.data() + text.size() || value < least || value > most) {
    throw Error(option + " takes a whole number from " + std::to_string(least) + " to " +
                std::to_string(most) + ", not '" + text + "'");
  }
  return value;
}

/// Such as 350MB or 1.5G, in powers of 1000.
Index parse_bytes(const std::string& option, const std::string& text) {
  double value = 0;
  const auto [end, status] = std::from_chars(text.data(), text.data() + text.size(), value);
  std::string unit(end, text.data() + text.size());
  std::ranges::transform(unit, unit.begin(), [](unsigned char c) { return std::toupper(c); });
  if (unit.ends_with('B')) unit.pop_back();
  const std::array<std::string, 5> units{"", "K", "M", "G", "T"};
  const auto power = std::ranges::find(units, unit) - units.begin();
  value *= std::pow(1000.0, power);
  if (status == std::errc() && power < std::ssize(units) && value >= 1 && value <= 1e18) {
    return std::llround(value);
  }
  throw Error(option + " takes a size such as 350MB or 2GB, not '" + text + "'");
}

template <class Store>
CLI::Option* add(CLI::App& app, const std::string& option, const std::string& value_name,
                 const std::string& help, const Store& store) {
  return app.add_option_function<std::string>(option, store, help)->type_name(value_name);
}

template <class Target>
CLI::Option* add_integer(CLI::App& app, const std::string& option, const std::string& value_name,
                         const std::string& help, Target& target, Index least, Index most) {
  return add(app, option, value_name, help, [=, &target](const std::string& text) {
    target = parse_integer(option, text, least, most);
  });
}

template <class Target>
void add_number(CLI::App& app, const std::string& option, const std::string& value_name,
                const std::string& help, Target& target, double least, double most) {
  add(app, option, value_name, help,
      [=, &target](const std::string& text) { target = parse_number(option, text, least, most); });
}

template <class Choice>
void add_choice(CLI::App& app, const std::string& option, const std::string& help,
                const Names<Choice>& names, Choice& target) {
  std::vector<std::string> words;
  for (const auto& entry : names) words.push_back(entry.first);
  const std::string choices = io::join(words, "|");
  add(app, option, choices, help, [=, &target](const std::string& text) {
    const auto found = std::ranges::find(words, text);
    if (found == words.end()) {
      throw Error(option + " takes " + choices + ", not '" + text + "'");
    }
    target = names[found - words.begin()].second;
  });
}

void add_plan_options(CLI::App& app, Arguments& arguments) {
  Options& options = arguments.options;
  add_choice(app, "--route", "How the orders reach the latitudes", kRoutes, options.route);
  add(app, "--block", "B|sqrt", "Orders in a block, or sqrt(T+1) (default: by the cost model)",
      [&](const std::string& text) {
        arguments.square_root_block = text == "sqrt";
        if (text != "sqrt") options.block = parse_integer("--block", text, 1, 1'000'000'000);
      });
  add_choice(app, "--anchor-form", "How the direct route takes an anchor to the rings",
             kAnchorForms, options.anchor_form);
  add(app, "--memory-budget", "SIZE", "The most that the plan's tables may take, such as 500MB",
      [&](const std::string& text) {
        options.memory_budget = parse_bytes("--memory-budget", text);
      });
  add_integer(app, "--threads", "N", "Threads on each rank (default: its share of the cores)",
              options.threads, 1, 1024);
  add_choice(app, "--ring-limit", "ifs drops the orders that ecTrans drops on each ring",
             kRingLimits, options.ring_limit);
  add_choice(app, "--exchange", "How data moves between the ranks", kExchanges, options.exchange);
  add_integer(app, "--message-limit", "BYTES", "Split longer messages (default: 2 GiB - 1)",
              options.message_limit, 8, std::numeric_limits<int>::max());

  add_number(app, "--radius", "A", "Of the sphere, in metres (default: 6371229)", arguments.radius,
             1e-100, 1e100);

  // Reserved, and hidden from the help.
  add(app, "--weight", "", "", [](const std::string&) { refuse_unbuilt("--weight"); })->group("");
  add(app, "--domain", "", "", [](const std::string& domain) {
    if (domain != "sphere") refuse_unbuilt("--domain " + domain);
  })->group("");
}

CLI::Option* add_grid(CLI::App& app, Arguments& arguments, const std::string& help) {
  return add(app, "--grid", "G", help, [&](const std::string& name) { arguments.grid = name; });
}

CLI::Option* add_truncation(CLI::App& app, Arguments& arguments, const std::string& help) {
  return add_integer(app, "--truncation", "T", help, arguments.truncation, 0, io::kLongestSide);
}

void add_files(CLI::App& app, Arguments& arguments) {
  app.add_option("IN", arguments.input, "A GRIB, NetCDF or .npy file")->required()->type_name("");
  app.add_option("OUT", arguments.output, "A name that ends in .nc, .npy, .grib, .grib1 or .grib2")
      ->required()
      ->type_name("");
  app.add_option("--select", arguments.select, "Take only the fields with these names")
      ->type_name("NAME[,NAME]")
      ->delimiter(',')
      ->allow_extra_args(false);
  app.add_flag("--wind", arguments.wind, "Turn vorticity and divergence into u and v, or back");
}

void add_problem(CLI::App& app, Arguments& arguments) {
  add_truncation(app, arguments, "The highest degree")->required();
  add_grid(app, arguments, "The grid")->required();
  add_choice(app, "--precision", "Of the data and the kernels", kPrecisions, arguments.precision);
}

void add_model(CLI::App& app, Arguments& arguments) {
  ModelArguments& model = arguments.model;
  app.add_option("CASE", model.name, "williamson2, williamson5, williamson6 or galewsky")
      ->required()
      ->type_name("");
  app.add_option("OUT", arguments.output, "For the snapshots, such as run.nc")
      ->required()
      ->type_name("");
  add_truncation(app, arguments, "The highest degree (default: 85)");
  add_grid(app, arguments, "The grid (default: the least full one without aliases)");
  add_number(app, "--days", "D", "The last day (default: the case's)", model.days, 0, 1e6);
  add_number(app, "--step", "SECONDS", "The time step (default: by the case's wind)", model.step,
             1e-6, 1e6);
  add_number(app, "--diffusion", "HOURS", "The e-folding time of degree T; 0 for none",
             model.diffusion, 0, 1e9);
  add_number(app, "--tilt", "DEGREES", "Of the axis of williamson2", model.tilt, -360, 360);
  add_number(app, "--every", "HOURS", "Between snapshots (default: 24)", model.every, 0, 1e8);
  add_number(app, "--checkpoint-every", "HOURS", "Between checkpoints (default: 24)",
             model.checkpoint_every, 0, 1e8);
  const auto add_file = [&](const char* option, const char* help,
                            std::optional<std::string>& target) {
    add(app, option, "FILE", help, [&target](const std::string& name) { target = name; });
  };
  add_file("--map", "Draw the last vorticity as a PNG", model.map);
  add_file("--checkpoint", "Keep the latest state here", model.checkpoint);
  add_file("--restart", "Go on from this checkpoint", model.restart);
}

void add_commands(CLI::App& app, Arguments& arguments) {
  const auto add_command = [&](Command command, const char* name, const char* help) -> CLI::App& {
    return *app.add_subcommand(name, help)->callback([=, &arguments] {
      arguments.command = command;
    });
  };
  CLI::App& synthesize =
      add_command(Command::synthesize, "synthesize", "Turn coefficients into values on a grid");
  add_files(synthesize, arguments);
  add_grid(synthesize, arguments, "The grid of the output (default: F<T+1>)");

  CLI::App& analyze = add_command(Command::analyze, "analyze", "Turn values into coefficients");
  add_files(analyze, arguments);
  add_truncation(analyze, arguments, "The highest degree (default: all that the grid can give)");
  add_grid(analyze, arguments, "The grid of a .npy input");
  analyze
      .add_option_function<double>(
          "--fill",
          [&](double value) {
            if (!std::isfinite(value)) throw Error("--fill takes a finite number");
            arguments.fill = value;
          },
          "Put this in place of missing values and NaN")
      ->type_name("VALUE");

  add_problem(add_command(Command::verify, "verify", "Measure errors against independent sums"),
              arguments);

  CLI::App& bench = add_command(Command::bench, "bench", "Time the plan and both directions");
  add_problem(bench, arguments);
  add_integer(bench, "--fields", "F", "Fields in each call (default: 1)", arguments.fields, 1,
              io::kMostFields);
  add_integer(bench, "--repeat", "R", "Timed calls, of which the best counts (default: 3)",
              arguments.repeat, 1, 1'000'000);
  bench.add_flag("--wind", arguments.wind, "Add as many winds, and synthesise all derivatives");
  bench.add_flag("--json", arguments.json, "Print one JSON object");

  CLI::App& plan =
      add_command(Command::plan, "plan", "Show the tree, its rank groups and its cost");
  add_problem(plan, arguments);
  add_integer(plan, "--ranks", "P", "Ranks to plan for (default: those running)", arguments.ranks,
              1, 1'000'000);

  add_model(add_command(Command::model, "model", "Run a shallow-water test case"), arguments);

  for (CLI::App* command : app.get_subcommands({})) add_plan_options(*command, arguments);
}

}  // namespace

double parse_number(const std::string& what, const std::string& text, double least, double most) {
  double value = 0;
  const auto [end, status] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (status == std::errc() && end == text.data() + text.size() && value >= least && value <= most)
    return value;
  throw Error(what + " takes a number from " + io::to_text(least) + " to " + io::to_text(most) +
              ", not '" + text + "'");
}

Options Arguments::options_for(Index plan_truncation) const {
  Options chosen = options;
  chosen.radius = radius.value_or(options.radius);
  if (square_root_block) chosen.block = std::llround(std::sqrt(plan_truncation + 1));
  return chosen;
}

Arguments parse_arguments(int argc, const char* const* argv) {
  Arguments arguments;
  CLI::App app("Spherical harmonic transforms, alone or under mpirun.", "sagitta");
  app.footer(kExamples);
  app.set_version_flag("--version", "sagitta " SAGITTA_VERSION);
  app.require_subcommand(0, 1);
  add_commands(app, arguments);
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    arguments.text = app.help();
    return arguments;
  } catch (const CLI::CallForVersion&) {
    arguments.text = app.version() + "\n";
    return arguments;
  } catch (const CLI::ParseError& error) {
    throw Error(std::string(error.what()) + " (see sagitta --help)");
  }

  if (arguments.command == Command::print) {
    throw Error(
        "give a command: synthesize, analyze, verify, bench, plan or model (see sagitta --help)");
  }
  return arguments;
}

std::string name_of(Precision precision) { return name_in(kPrecisions, precision); }
std::string name_of(Route route) { return name_in(kRoutes, route); }
std::string name_of(Exchange exchange) { return name_in(kExchanges, exchange); }
std::string name_of(RingLimit limit) { return name_in(kRingLimits, limit); }

}  // namespace sagitta::cli
