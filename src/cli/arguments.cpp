#include "cli/arguments.hpp"

#include <CLI/CLI.hpp>
#include <cmath>
#include <limits>

#include "cli/examples.hpp"
#include "cli/numbers.hpp"
#include "io/space.hpp"
#include "io/text.hpp"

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
const Names<Fft> kFfts{{"auto", Fft::automatic}, {"fftw", Fft::fftw}};
const Names<Exchange> kExchanges{
    {"auto", Exchange::automatic}, {"all-to-all", Exchange::all_to_all}, {"fftw", Exchange::fftw}};

template <class Choice>
std::string name_in(const Names<Choice>& names, Choice choice) {
  for (const auto& [name, value] : names) {
    if (value == choice) return name;
  }
  return "unknown";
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
  add_integer(app, "--field-sets", "G",
              "Sets of ranks that share the fields (default: the planner's)", options.field_sets, 1,
              1'000'000);
  add_integer(app, "--batch-fields", "N", "Fields that travel together (default: the planner's)",
              options.batch_fields, 1, io::kMostFields);
  add_choice(app, "--fft", "What makes the FFTs on the rings (default: our own)", kFfts,
             options.fft);
  add_choice(app, "--exchange", "How data moves between the ranks", kExchanges, options.exchange);
  add_integer(app, "--message-limit", "BYTES", "Split longer messages (default: 2 GiB - 1)",
              options.message_limit, 8, std::numeric_limits<int>::max());

  add_number(app, "--radius", "A", "Of the sphere, in metres (default: 6371229)", arguments.radius,
             1e-100, 1e100);
}

void add_domain(CLI::App& app, Arguments& arguments) {
  add(app, "--domain", "D",
      "sphere (default), disk, triangle, rectangle, wedge, square-boundary or deltoid",
      [&](const std::string& name) {
        if (name != "sphere") arguments.domain.emplace(Domain::parse_shape(name));
      });
  const auto add_list = [&](const std::string& option, const char* value_name, const char* help,
                            std::vector<double>& target) {
    add(app, option, value_name, help, [option, &target](const std::string& text) {
      for (const std::string& word : split_list(text))
        target.push_back(parse_number(option, word, -1e300, 1e300));
    });
  };
  add_list("--weight", "A[,B[,C]]", "The exponents of the domain's weight (default: 0)",
           arguments.weight);
  add_list("--vertices", "X,Y,X,Y,X,Y", "Where an affine map takes (0,0), (1,0) and (0,1)",
           arguments.vertices);
}

CLI::Option* add_text(CLI::App& app, const char* option, const char* value_name, const char* help,
                      std::optional<std::string>& target) {
  return add(app, option, value_name, help, [&target](const std::string& text) { target = text; });
}

CLI::Option* add_truncation(CLI::App& app, Arguments& arguments, const std::string& help) {
  return add_integer(app, "--truncation", "T", help, arguments.truncation, 0, io::kLongestSide);
}

void add_input(CLI::App& app, Arguments& arguments) {
  app.add_option("IN", arguments.input, "A GRIB, NetCDF or .npy file")->required()->type_name("");
  app.add_option("--select", arguments.select, "Take only the fields with these names")
      ->type_name("NAME[,NAME]")
      ->delimiter(',')
      ->allow_extra_args(false);
  add(app, "--field", "N[,N]", "And of those only these, as info numbers them",
      [&](const std::string& text) {
        for (const std::string& word : split_list(text))
          arguments.numbers.push_back(parse_integer("--field", word, 1, io::kMostFields));
      });
}

/// The options of a command that reads grid values. `grid_option` is the flag that names the grid
/// of a .npy input.
void add_values_input(CLI::App& app, Arguments& arguments, const char* grid_option) {
  add_text(app, grid_option, "G", "The grid of a .npy input", arguments.input_grid);
  constexpr double most = std::numeric_limits<double>::max();
  add_number(app, "--fill", "VALUE", "Put this in place of missing values and NaN", arguments.fill,
             -most, most);
}

CLI::Option* add_files(CLI::App& app, Arguments& arguments, const char* endings, const char* wind) {
  add_input(app, arguments);
  app.add_flag("--wind", arguments.wind, wind);
  add_integer(app, "--io-ranks", "N", "The ranks that read and write (default: by the format)",
              arguments.io_ranks, 1, 1'000'000);
  return app.add_option("OUT", arguments.output, std::string("A name that ends in ") + endings)
      ->type_name("");
}

void add_problem(CLI::App& app, Arguments& arguments) {
  add_truncation(app, arguments, "The highest degree")->required();
  add_text(app, "--grid", "G", "The grid, which only the sphere needs", arguments.grid);
  add_choice(app, "--precision", "Of the data and the kernels", kPrecisions, arguments.precision);
  add_domain(app, arguments);
}

void add_fields(CLI::App& app, Arguments& arguments) {
  add_integer(app, "--fields", "F", "Fields in each call (default: 1)", arguments.fields, 1,
              io::kMostFields);
  app.add_flag("--wind", arguments.wind,
               "Add as many winds; bench then synthesises all derivatives");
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
  add_text(app, "--grid", "G", "The grid (default: the least full one without aliases)",
           arguments.grid);
  add_number(app, "--days", "D", "The last day (default: the case's)", model.days, 0, 1e6);
  add_number(app, "--step", "SECONDS", "The time step (default: by the case's wind)", model.step,
             1e-6, 1e6);
  add_number(app, "--diffusion", "HOURS", "The e-folding time of degree T; 0 for none",
             model.diffusion, 0, 1e9);
  add_number(app, "--tilt", "DEGREES", "Of the axis of williamson2", model.tilt, -360, 360);
  add_number(app, "--every", "HOURS", "Between snapshots (default: 24)", model.every, 0, 1e8);
  add_number(app, "--checkpoint-every", "HOURS", "Between checkpoints (default: 24)",
             model.checkpoint_every, 0, 1e8);
  add_text(app, "--map", "FILE", "Draw the last vorticity as a PNG", model.map);
  add_text(app, "--checkpoint", "FILE", "Keep the latest state here", model.checkpoint);
  add_text(app, "--restart", "FILE", "Go on from this checkpoint", model.restart);
}

CLI::App& add_command(CLI::App& app, Arguments& arguments, Command command, const char* name,
                      const char* help) {
  return *app.add_subcommand(name, help)
              ->callback([=, &arguments] { arguments.command = command; })
              ->footer(examples_of(name));
}

void add_file_commands(CLI::App& app, Arguments& arguments) {
  const char* const endings = ".nc, .npy, .grib, .grib1, .grib2, or .png for a map";
  CLI::App& info = add_command(app, arguments, Command::info, "info", "List a file's fields");
  add_input(info, arguments);
  add_text(info, "--grid", "G", "The grid of a .npy input", arguments.input_grid);
  add_domain(info, arguments);

  CLI::App& synthesize = add_command(app, arguments, Command::synthesize, "synthesize",
                                     "Turn coefficients into values on a grid");
  add_files(synthesize, arguments, endings, "Turn vorticity and divergence into u and v")
      ->required();
  add_text(synthesize, "--grid", "G", "The grid of the output (default: F<T+1>)", arguments.grid);
  add_domain(synthesize, arguments);

  CLI::App& analyze =
      add_command(app, arguments, Command::analyze, "analyze", "Turn values into coefficients");
  add_files(analyze, arguments, ".nc, .npy, .grib, .grib1 or .grib2",
            "Turn u and v into vorticity and divergence")
      ->required();
  add_truncation(analyze, arguments, "The highest degree (default: all that the grid can give)");
  add_values_input(analyze, arguments, "--grid");
  add_domain(analyze, arguments);

  CLI::App& regrid = add_command(app, arguments, Command::regrid, "regrid",
                                 "Change the truncation, the grid or both");
  add_files(regrid, arguments, endings, "Take u and v as a vector")->required();
  add_truncation(regrid, arguments, "The highest degree (default: all that both ends can hold)");
  add_text(regrid, "--grid", "G", "The grid of the output (default: as the input)", arguments.grid);
  add_values_input(regrid, arguments, "--input-grid");

  CLI::App& spectrum = add_command(app, arguments, Command::spectrum, "spectrum",
                                   "Give each degree's part of the mean square");
  add_files(spectrum, arguments, ".csv or .png (default: print the CSV)",
            "Give the kinetic energy of each wind");
  add_truncation(spectrum, arguments, "The highest degree (default: all that the input holds)");
  add_values_input(spectrum, arguments, "--grid");
}

void add_commands(CLI::App& app, Arguments& arguments) {
  add_file_commands(app, arguments);
  add_problem(add_command(app, arguments, Command::verify, "verify",
                          "Measure errors against independent sums"),
              arguments);

  CLI::App& bench =
      add_command(app, arguments, Command::bench, "bench", "Time the plan and both directions");
  add_problem(bench, arguments);
  add_fields(bench, arguments);
  add_integer(bench, "--repeat", "R", "Timed calls, of which the best counts (default: 3)",
              arguments.repeat, 1, 1'000'000);
  bench.add_flag("--host-layout", arguments.host_layout,
                 "Use ecTrans's arrays: fields fastest, zig-zag orders, and blocks of 32 points");
  add_integer(bench, "--sectors", "N",
              "With --host-layout: ranks that share each ring (default: 1)", arguments.sectors, 1,
              1'000'000);
  bench.add_flag("--scalapack", arguments.scalapack, "Also build the top arrow with ScaLAPACK");
  bench.add_flag("--json", arguments.json, "Print one JSON object");

  CLI::App& plan = add_command(app, arguments, Command::plan, "plan",
                               "Show the tree, its rank groups and its cost");
  add_problem(plan, arguments);
  add_fields(plan, arguments);
  add_integer(plan, "--ranks", "P", "Ranks to plan for (default: those running)", arguments.ranks,
              1, 1'000'000);
  plan.add_flag("--spread-fields", arguments.options.spread_fields,
                "The host's spectral arrays hold only the fields of its field set");
  add_model(add_command(app, arguments, Command::model, "model", "Run a shallow-water test case"),
            arguments);
  for (CLI::App* command : app.get_subcommands({})) {
    if (command->get_name() != "info") add_plan_options(*command, arguments);
  }
}

/// Builds `arguments.domain` from --domain, --weight and --vertices. Throws if another option does
/// not apply to that domain.
void settle_domain(Arguments& arguments) {
  const Command command = arguments.command;
  if (arguments.sectors > 1 && !arguments.host_layout) throw Error("--sectors needs --host-layout");
  if (!arguments.domain) {
    if (!arguments.weight.empty() || !arguments.vertices.empty())
      throw Error("--weight and --vertices need a --domain other than the sphere");
    if (!arguments.grid && command >= Command::verify && command <= Command::plan)
      throw Error("--grid is required on the sphere");
    return;
  }
  if (arguments.wind || arguments.radius || arguments.precision == Precision::single ||
      arguments.options.ring_limit != RingLimit::none) {
    throw Error("--wind, --radius, --ring-limit and single precision need the sphere");
  }
  if (arguments.host_layout) throw Error("--host-layout needs the sphere");
  const std::vector<double>& v = arguments.vertices;
  if (!v.empty() && v.size() != 6) throw Error("--vertices takes six numbers");
  std::vector<Domain::Vertex> corners;
  for (std::size_t i = 0; i < v.size(); i += 2) corners.push_back({v[i], v[i + 1]});
  arguments.domain = Domain(arguments.domain->shape(), arguments.weight, corners);
}

}  // namespace

Options Arguments::options_for(Index plan_truncation) const {
  Options chosen = options;
  chosen.radius = radius.value_or(options.radius);
  chosen.expected_fields = fields * (wind && command >= Command::verify ? 3 : 1);
  if (square_root_block) chosen.block = std::llround(std::sqrt(plan_truncation + 1));
  return chosen;
}

Arguments parse_arguments(int argc, const char* const* argv) {
  Arguments arguments;
  CLI::App app("Spherical harmonic transforms, alone or under mpirun.", "sagitta");
  app.footer(examples_of(""));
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

  if (arguments.command == Command::print) throw Error("give a command (see sagitta --help)");
  settle_domain(arguments);
  return arguments;
}

std::string name_of(Precision precision) { return name_in(kPrecisions, precision); }
std::string name_of(Route route) { return name_in(kRoutes, route); }
std::string name_of(Exchange exchange) { return name_in(kExchanges, exchange); }
std::string name_of(RingLimit limit) { return name_in(kRingLimits, limit); }

}  // namespace sagitta::cli
