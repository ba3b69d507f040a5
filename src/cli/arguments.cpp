#include "cli/arguments.hpp"

#include <cmath>
#include <limits>

#include "cli/examples.hpp"
#include "cli/options.hpp"

namespace sagitta::cli {
namespace {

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
const Names<Exchange> kExchanges{{"auto", Exchange::automatic},
                                 {"all-to-all", Exchange::all_to_all},
                                 {"fftw", Exchange::fftw},
                                 {"single", Exchange::single}};

template <class Choice>
std::string name_in(const Names<Choice>& names, Choice choice) {
  for (const auto& [name, value] : names) {
    if (value == choice) return name;
  }
  return "unknown";
}

void add_plan_options(CLI::App& app, Arguments& arguments) {
  Options& options = arguments.options;
  add_number(app, "--radius", "A", "Of the sphere, in metres (default: the input's, or 6371229)",
             arguments.radius, 1e-100, 1e100);
  add_choice(app, "--ring-limit", "ifs drops the orders that ecTrans drops on each ring",
             kRingLimits, options.ring_limit);
  app.option_defaults()->group(kTuning);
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
}

void add_problem(CLI::App& app, Arguments& arguments) {
  add_truncation(app, arguments, "The highest degree")->required();
  add_text(app, "--grid", "G", "The grid, which only the sphere needs", arguments.grid);
  add_choice(app, "--precision", "Of the data and the kernels", kPrecisions, arguments.precision);
  add_placement(app, arguments);
  add_max_order(app, arguments);
  add_spin(app, arguments, "Take pairs of this spin");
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

void add_commands(CLI::App& app, Arguments& arguments) {
  add_file_commands(app, arguments);
  add_problem(add_command(app, arguments, Command::verify, "verify",
                          "Measure errors against independent sums"),
              arguments);

  CLI::App& bench =
      add_command(app, arguments, Command::bench, "bench", "Time the plan and both directions");
  add_problem(bench, arguments);
  add_fields(bench, arguments);
  add_iteration(bench, arguments);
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
  if (arguments.placement.is_given() || arguments.max_order || arguments.options.spin > 0 ||
      arguments.adjoint || (arguments.iterate && command == Command::bench)) {
    throw Error(
        "--area, --rings, --points, --pole, --max-order, --spin, --adjoint and --iterate "
        "need the sphere");
  }
  if (arguments.host_layout) throw Error("--host-layout needs the sphere");
  const std::vector<double>& v = arguments.vertices;
  if (!v.empty() && v.size() != 6) throw Error("--vertices takes six numbers");
  std::vector<Domain::Vertex> corners;
  for (std::size_t i = 0; i < v.size(); i += 2) corners.push_back({v[i], v[i + 1]});
  arguments.domain = Domain(arguments.domain->shape(), arguments.weight, corners);
}

/// Only files have an order of points and a first longitude, so other commands just take the rings.
void settle_grid(Arguments& arguments) {
  if (!arguments.grid || arguments.domain) return;
  const io::Space space = arguments.placement.frame(*arguments.grid).order.space();
  if (!space.latitudes.empty())
    throw Error("only the commands on files take the grid " + space.name());
  if (arguments.command == Command::model && (space.is_healpix() || space.has_given_rings()))
    throw Error("the model needs exact analysis, which " + space.name() + " does not have");
  arguments.sphere_grid = space.grid;
  if (*arguments.grid != space.grid->name() && arguments.grid->find(':') == std::string::npos)
    arguments.grid = space.grid->name();
}

/// Throws if options of the transform itself conflict.
void settle_transform(Arguments& arguments) {
  const bool places_input = arguments.places_input();
  arguments.placement.settle(places_input ? arguments.input_grid : arguments.grid,
                             places_input ? arguments.grid : arguments.input_grid);
  if (arguments.options.spin > 0 && arguments.wind)
    throw Error("--spin and --wind both say what pairs of fields are; give one");
  if (arguments.iterations && !arguments.iterate) throw Error("--iterations needs --iterate");
  if (arguments.tolerance && !arguments.iterate && !arguments.placement.points)
    throw Error("--tolerance needs --iterate or --points");
}

/// The words after the program's name, last first, as CLI11 takes them. A --compress without a
/// level gets one, or it would take a file's name.
std::vector<std::string> words_to_parse(int argc, const char* const* argv) {
  std::vector<std::string> words;
  for (int i = argc - 1; i > 0; --i) {
    const bool level_follows =
        !words.empty() && words.back().find_first_not_of("0123456789") == std::string::npos;
    words.emplace_back(argv[i]);
    if (words.back() == "--compress" && !level_follows) words.back() += "=1";
  }
  return words;
}

}  // namespace

Options Arguments::options_for(Index plan_truncation) const {
  Options chosen = options;
  chosen.radius = radius.value_or(options.radius);
  chosen.expected_fields = fields;
  if (command >= Command::verify) chosen.expected_fields *= wind ? 3 : (options.spin > 0 ? 2 : 1);
  if (max_order && *max_order < plan_truncation && !turns()) chosen.max_order = *max_order;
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
    app.parse(words_to_parse(argc, argv));
  } catch (const CLI::CallForHelp&) {
    // While parsing, the inputs take the output's name too.
    for (const char* name : {"synthesize", "analyze", "regrid", "derive", "rotate"})
      app.get_subcommand(name)->get_option("OUT")->required();
    arguments.text = app.help();
    return arguments;
  } catch (const CLI::CallForVersion&) {
    arguments.text = app.version() + "\n";
    return arguments;
  } catch (const CLI::ParseError& error) {
    throw Error(std::string(error.what()) + " (see sagitta --help)");
  }

  if (arguments.command == Command::print) throw Error("give a command (see sagitta --help)");
  if (arguments.command <= Command::info) settle_files(*app.get_subcommands().front(), arguments);
  settle_transform(arguments);
  settle_domain(arguments);
  if (arguments.command > Command::info) settle_grid(arguments);
  return arguments;
}

std::string name_of(Precision precision) { return name_in(kPrecisions, precision); }
std::string name_of(Route route) { return name_in(kRoutes, route); }
std::string name_of(Exchange exchange) { return name_in(kExchanges, exchange); }
std::string name_of(RingLimit limit) { return name_in(kRingLimits, limit); }

}  // namespace sagitta::cli
