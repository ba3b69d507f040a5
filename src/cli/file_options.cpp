#include <cmath>
#include <filesystem>
#include <limits>

#include "cli/intervals.hpp"
#include "cli/options.hpp"
#include "io/output.hpp"
#include "support/range.hpp"

namespace sagitta::cli {
namespace {

const Names<FilePrecision> kFilePrecisions{{"double", FilePrecision::double_precision},
                                           {"single", FilePrecision::single},
                                           {"input", FilePrecision::input}};
const Names<io::Square> kSquares{{"nm", io::Square::nm}, {"mn", io::Square::mn}};

void add_words(CLI::App& app, const char* option, const char* value_name, const char* help,
               std::vector<std::string>& target) {
  app.add_option(option, target, help)
      ->type_name(value_name)
      ->delimiter(',')
      ->allow_extra_args(false);
}

void add_selection(CLI::App& app, Arguments& arguments) {
  io::Selection& selection = arguments.selection;
  const auto add_numbers = [&](const std::string& option, const char* value_name, const char* help,
                               std::vector<io::Interval>& target) {
    add(app, option, value_name, help, [option, &target](const std::string& text) {
      target = parse_intervals(option, text, option == "--level");
    });
  };
  const auto add_times = [&](const std::string& option, const char* help,
                             std::vector<io::Interval>& target) {
    add(app, option, "TIME[/TIME]", help,
        [option, &target](const std::string& text) { target = parse_times(option, text); });
  };
  const std::string usual = app.option_defaults()->get_group();
  app.option_defaults()->group("Selection, each by a list");
  add_words(app, "--select", "NAME[,NAME]", "Take only the fields with these names",
            arguments.select);
  add_words(app, "--level-type", "TYPE", "Such as pressure, height, hybrid or surface",
            selection.level_types);
  add_numbers("--level", "L[-L]", "Pressures are in hPa, unless their units follow",
              selection.levels);
  add_times("--time", "Of validity, such as 2020-03-08T12:00, or all of 2020-03", selection.times);
  add_times("--base-time", "The start of the forecast", selection.base_times);
  add_numbers("--step", "H[-H]", "Of the forecast, in hours", selection.steps);
  add_numbers("--member", "N[-N]", "Of the ensemble", selection.members);
  add(app, "--field", "N[-N]", "And of those only these, as info numbers them",
      [&](const std::string& text) {
        selection.numbers = parse_intervals("--field", text);
        for (const io::Interval& range : selection.numbers) {
          for (const double end : {range.least, range.most})
            parse_integer("--field", io::to_text(end), 1, io::kMostFields);
        }
      });
  app.option_defaults()->group(usual);
}

void add_input(CLI::App& app, Arguments& arguments) {
  app.add_option("IN", arguments.inputs, "GRIB, NetCDF or .npy files")->required()->type_name("");
  add_selection(app, arguments);
  add_choice(app, "--square", "A .npy input has X(n,m) at [n, m], or at [m, n]", kSquares,
             arguments.square);
}

/// The options of every command that goes through coefficients.
void add_series(CLI::App& app, Arguments& arguments, const char* endings, const char* wind,
                const char* truncation) {
  add_input(app, arguments);
  app.add_option("OUT", arguments.output, std::string("A name that ends in ") + endings)
      ->type_name("");
  add_truncation(app, arguments, std::string("The highest degree (default: ") + truncation + ")");
  add(app, "--band", "LOW,HIGH", "Keep only these degrees", [&](const std::string& text) {
    std::vector<Index> ends;
    for (const std::string& word : split_list(text))
      ends.push_back(parse_degree("--band", word, io::kLongestSide));
    if (ends.size() != 2 || ends[0] > ends[1])
      throw Error("--band takes the lowest and the highest degree, such as 5,42, not '" + text +
                  "'");
    arguments.band = {ends[0], ends[1]};
  });
  app.add_flag("--taper", arguments.taper, "Damp the high degrees smoothly, to a tenth at the top");
  app.add_flag("--wind", arguments.wind, wind);
  add_words(app, "--wind-names", "U,V", "The names of a wind's two fields; implies --wind",
            arguments.wind_names);
  add_max_order(app, arguments);
  add_integer(app, "--io-ranks", "N", "The ranks that read and write (default: by the format)",
              arguments.io_ranks, 1, 1'000'000)
      ->group(kTuning);
}

/// `grid_option` is the flag that names the grid of a .npy input.
void add_transform(CLI::App& app, Arguments& arguments, const char* grid_option,
                   const char* endings, const char* wind, const char* truncation) {
  add_series(app, arguments, endings, wind, truncation);
  add_text(app, grid_option, "G", "The grid of a .npy input", arguments.input_grid);
  add_placement(app, arguments);
  add(app, "--pole", "LAT,LON", "Rotate the grid, so that its north pole lies here",
      [&](const std::string& text) {
        const std::vector<double> angles = parse_angles("--pole", text, "LAT,LON");
        arguments.placement.pole = {angles[0], angles[1]};
      });
  add(app, "--fill", "VALUE|smooth",
      "What stands in for missing values; after smooth, the mask comes back",
      [&](const std::string& text) {
        constexpr double most = std::numeric_limits<double>::max();
        arguments.fills_smoothly = io::lowercase(text) == "smooth";
        if (!arguments.fills_smoothly)
          arguments.fill = parse_number("--fill, unless it is smooth,", text, -most, most);
      });
  add_iteration(app, arguments);
}

void add_spin_pairs(CLI::App& app, Arguments& arguments) {
  add_spin(app, arguments, "Pairs have this spin: E and B as coefficients, Q and U as values");
  add_words(app, "--spin-names", "A,B", "The names of such a pair, if they are others",
            arguments.spin_names);
}

void add_points(CLI::App& app, Arguments& arguments) {
  add_text(app, "--points", "FILE", "For --grid: a CSV file with the columns lat and lon",
           arguments.placement.points);
}

void add_storage(CLI::App& app, Arguments& arguments) {
  add_choice(app, "--precision", "Of the numbers in NetCDF and .npy (default: double)",
             kFilePrecisions, arguments.file_precision);
  add_integer(app, "--compress", "[LEVEL]",
              "Write NetCDF-4 with zlib, at a level up to 9 (default: 1)", arguments.deflation, 0,
              9);
}

/// An adjoint reads and writes as the other command does, and --grid stays that of the values.
void settle_adjoint(Arguments& arguments) {
  const bool of_synthesis = arguments.command == Command::synthesize;
  if (of_synthesis && (arguments.iterate || arguments.input_grid))
    throw Error("synthesize --adjoint takes neither --iterate nor --input-grid");
  if (io::format_of(arguments.output) >= io::Format::grib)
    throw Error("GRIB has no parameters for an adjoint's results; write .nc or .npy");
  arguments.command = of_synthesis ? Command::analyze : Command::synthesize;
  std::swap(arguments.grid, arguments.input_grid);
}

std::string history_of(const CLI::App& command, const Arguments& arguments) {
  std::vector<std::string> words{"sagitta", command.get_name()};
  if (!arguments.derived.empty()) words.push_back(io::join(arguments.derived, ","));
  for (const std::string& input : arguments.inputs)
    words.push_back(std::filesystem::path(input).filename());
  for (const CLI::Option* option : command.get_options()) {
    if (option->count() == 0 || option->get_positional() || option->get_group() == kTuning)
      continue;
    words.push_back(option->get_name());
    if (option->get_expected_min() > 0) words.push_back(io::join(option->results(), ","));
  }
  return io::printable(io::join(words, " "));
}

}  // namespace

void add_file_commands(CLI::App& app, Arguments& arguments) {
  const char* const endings = ".nc, .nc4, .npy, .grib, .grib1, .grib2, or .png for a map";
  const char* const of_coefficients = ".nc, .nc4, .npy, .grib, .grib1 or .grib2";
  CLI::App& info = add_command(app, arguments, Command::info, "info", "List a file's fields");
  add_input(info, arguments);
  add_text(info, "--grid", "G", "The grid of a .npy input", arguments.input_grid);
  add_placement(info, arguments);
  add_domain(info, arguments);

  CLI::App& synthesize = add_command(app, arguments, Command::synthesize, "synthesize",
                                     "Turn coefficients into values on a grid");
  add_text(synthesize, "--grid", "G", "The grid of the output (default: F<T+1>)", arguments.grid);
  add_transform(synthesize, arguments, "--input-grid", endings,
                "Turn vorticity and divergence into u and v", "the input's");
  add_points(synthesize, arguments);
  add_spin_pairs(synthesize, arguments);
  synthesize.add_flag("--adjoint", arguments.adjoint,
                      "Apply the adjoint, from values on that grid to coefficients");
  add_storage(synthesize, arguments);
  add_domain(synthesize, arguments);

  CLI::App& analyze =
      add_command(app, arguments, Command::analyze, "analyze", "Turn values into coefficients");
  add_transform(analyze, arguments, "--grid", of_coefficients,
                "Turn u and v into vorticity and divergence",
                "all that the grid can give; on HEALPix, 2 nside");
  add_spin_pairs(analyze, arguments);
  analyze.add_flag("--adjoint", arguments.adjoint,
                   "Apply the adjoint, from coefficients to values on that grid");
  add_storage(analyze, arguments);
  add_domain(analyze, arguments);

  CLI::App& regrid = add_command(app, arguments, Command::regrid, "regrid",
                                 "Change the truncation, the grid or both");
  add_text(regrid, "--grid", "G", "The grid of the output (default: as the input)", arguments.grid);
  add_transform(regrid, arguments, "--input-grid", endings, "Take u and v as a vector",
                "all that both ends can hold");
  add_points(regrid, arguments);
  add_spin_pairs(regrid, arguments);
  add_storage(regrid, arguments);

  CLI::App& derive =
      add_command(app, arguments, Command::derive, "derive",
                  "Give a wind's potentials, parts and vorticity, or a scalar's derivatives");
  add(derive, "LIST", "",
      "Of a wind: vo, d, psi, chi, u, v, urot, vrot, udiv, vdiv, absvo, rws. Of a scalar: "
      "gradient, gradient_east, gradient_north, laplacian",
      [&](const std::string& text) {
        for (const std::string& name : split_list(io::lowercase(text))) {
          for (const Diagnostic one : diagnostics_named(name)) index_in(arguments.diagnostics, one);
          index_in(arguments.derived, name);
        }
      })
      ->required();
  add_text(derive, "--grid", "G", "The grid of the output (default: as the input, or F<T+1>)",
           arguments.grid);
  add_transform(derive, arguments, "--input-grid", endings,
                "Has no effect: the names say what is a wind", "all that both ends can hold");
  add_number(derive, "--omega", "RATE",
             "The sphere's rotation, in radians a second (default: the Earth's)", arguments.omega,
             -1e100, 1e100);
  add_storage(derive, arguments);

  CLI::App& rotate =
      add_command(app, arguments, Command::rotate, "rotate", "Turn coefficients about the centre");
  add(rotate, "--euler", "PSI,THETA,PHI",
      "In degrees: about the fixed z axis, then about y, and then about z",
      [&](const std::string& text) {
        const std::vector<double> angles = parse_angles("--euler", text, "PSI,THETA,PHI");
        arguments.euler = {angles[0], angles[1], angles[2]};
      })
      ->required();
  add_series(rotate, arguments, of_coefficients,
             "Turn spectral u and v as a vector, into vorticity and divergence", "the input's");
  add_storage(rotate, arguments);

  CLI::App& spectrum = add_command(app, arguments, Command::spectrum, "spectrum",
                                   "Give each degree's part of the mean square");
  add_transform(spectrum, arguments, "--grid", ".csv or .png (default: print the CSV)",
                "Give the kinetic energy of each wind", "all that the input holds");
  add_spin_pairs(spectrum, arguments);
}

void settle_files(const CLI::App& command, Arguments& arguments) {
  std::vector<std::string>& files = arguments.inputs;
  const std::filesystem::path last = files.back();
  std::error_code absent;
  const bool is_input =
      !io::is_among(io::lowercase(last.extension()), {".csv", ".png"}) && exists(last, absent);
  const bool writes = arguments.command == Command::spectrum ? files.size() > 1 && !is_input
                                                             : arguments.command != Command::info;
  if (writes && files.size() == 1) throw Error("OUT is required (see sagitta --help)");
  if (writes) {
    arguments.output = last;
    files.pop_back();
  }
  if (arguments.wind_names.size() % 2 != 0)
    throw Error("--wind-names takes two names, such as U,V, or several pairs");
  arguments.wind |= !arguments.wind_names.empty();
  if (arguments.spin_names.size() % 2 != 0)
    throw Error("--spin-names takes two names, such as Q,U, or several pairs");
  if (!arguments.spin_names.empty() && arguments.options.spin == 0)
    throw Error("--spin-names needs --spin");
  if (arguments.adjoint) settle_adjoint(arguments);
  if (arguments.command == Command::regrid && !arguments.truncation && !arguments.grid &&
      !arguments.placement.is_given() && !arguments.iterate && arguments.options.spin == 0 &&
      !arguments.wind && !arguments.filters() && io::lowercase(last.extension()) != ".png") {
    throw Error("regrid needs --truncation, --grid or both, or else --band, --taper or --wind");
  }
  arguments.history = history_of(command, arguments);
}

}  // namespace sagitta::cli
