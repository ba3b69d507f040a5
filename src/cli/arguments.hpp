#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "cli/placement.hpp"
#include "io/request.hpp"
#include "sagitta/domain.hpp"
#include "sphere/diagnostics.hpp"

namespace sagitta::cli {

enum class Command {
  print,
  synthesize,
  analyze,
  regrid,
  derive,
  rotate,
  spectrum,
  info,
  verify,
  bench,
  plan,
  model
};

enum class Precision { double_precision, single };
/// Of the numbers in an output file.
enum class FilePrecision { double_precision, single, input };

/// The options of `sagitta model`. `days` is in days, `step` in seconds, and other times in hours.
struct ModelArguments {
  std::string name;
  std::optional<double> days;
  std::optional<double> step;
  std::optional<double> diffusion;
  std::optional<double> tilt;
  double every = 24;
  double checkpoint_every = 24;
  std::optional<std::string> map;
  std::optional<std::string> checkpoint;
  std::optional<std::string> restart;
};

/// What the command line asks for.
struct Arguments {
  Command command = Command::print;
  /// What Command::print prints: the help or the version.
  std::string text;

  std::vector<std::string> inputs;
  std::string output;
  std::optional<std::string> grid;
  std::optional<std::string> input_grid;
  /// It belongs to `input_grid` if the command gives coefficients or nothing, and else to `grid`.
  Placement placement;
  /// What all those make, for the commands that take no files.
  std::optional<Grid> sphere_grid;
  std::optional<Index> truncation;
  std::optional<Index> max_order;
  std::vector<std::string> spin_names;
  std::optional<EulerAngles> euler;
  /// `command` is then the one that goes in the adjoint's direction.
  bool adjoint = false;
  std::vector<std::string> select;
  io::Selection selection;
  std::optional<io::Square> square;
  std::optional<int> io_ranks;
  std::optional<double> fill;
  bool fills_smoothly = false;
  bool wind = false;
  std::vector<std::string> wind_names;
  std::optional<double> radius;
  /// derive's names in lower case, and what they stand for, each once.
  std::vector<std::string> derived;
  std::vector<Diagnostic> diagnostics;
  std::optional<double> omega;
  /// The lowest and the highest degree to keep.
  std::optional<std::array<Index, 2>> band;
  bool taper = false;
  bool iterate = false;
  std::optional<double> tolerance;
  std::optional<int> iterations;
  FilePrecision file_precision = FilePrecision::double_precision;
  int deflation = 0;
  /// The command line, but for the output and for what does not decide the result.
  std::string history;

  /// Empty for the sphere. It is built from --domain and the two lists below, which are empty
  /// unless the user gave them.
  std::optional<Domain> domain;
  std::vector<double> weight;
  std::vector<double> vertices;
  ModelArguments model;

  Index fields = 1;
  int repeat = 3;
  bool json = false;
  bool scalapack = false;
  bool host_layout = false;
  int sectors = 1;
  std::optional<int> ranks;

  Options options;
  Precision precision = Precision::double_precision;
  bool square_root_block = false;

  bool filters() const { return band || taper || max_order; }
  bool places_input() const {
    return command == Command::analyze || command == Command::spectrum || command == Command::info;
  }
  /// Whether coefficients are turned, which mixes their orders.
  bool turns() const { return euler || placement.pole; }
  Stopping stopping() const {
    return {tolerance.value_or(0), iterations.value_or(Stopping{}.iterations)};
  }
  /// The options for a plan of this truncation.
  Options options_for(Index plan_truncation) const;
};

/// Throws an Error for an unknown option, a value out of range, or options that conflict.
Arguments parse_arguments(int argc, const char* const* argv);

/// The words that name these choices on the command line.
std::string name_of(Precision precision);
std::string name_of(Route route);
std::string name_of(Exchange exchange);
std::string name_of(RingLimit limit);

}  // namespace sagitta::cli
