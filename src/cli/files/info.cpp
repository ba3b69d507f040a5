#include <cmath>

#include "cli/collectives.hpp"
#include "cli/commands.hpp"
#include "cli/files/parallel_reader.hpp"
#include "cli/files/progress.hpp"
#include "cli/interruption.hpp"
#include "io/labels/timing.hpp"
#include "mpi/require_memory.hpp"

namespace sagitta::cli {
namespace {

using Cells = std::vector<std::string>;

std::string describe(const io::Space& space) {
  if (space.points || space.pole) return space.name() + ": not for analysis";
  std::string text = space.name() + ": ";
  if (space.kind() == io::Kind::coefficients) {
    text += io::counted(space.shape()[0], "coefficient");
  } else {
    text +=
        io::counted(space.stored_size(), "point") +
        (space.is_partial() ? ", for analysis with --iterate and --truncation"
                            : ", for analysis up to T" + std::to_string(space.max_truncation()));
    if (space.is_healpix()) text += ", by default T" + std::to_string(space.usual_truncation());
  }
  if (!space.domain) return text;
  Cells exponents;
  for (const double exponent : space.domain->weight()) exponents.push_back(io::to_text(exponent));
  return text + ", with the weight " + io::join(exponents, ",");
}

/// Three cells: the minimum, the maximum, and the count of NaN, which it erases from `numbers`.
Cells statistics(std::vector<double>& numbers) {
  const std::string missing =
      std::to_string(std::erase_if(numbers, [](double x) { return std::isnan(x); }));
  if (numbers.empty()) return {"", "", missing};
  const auto [least, most] = std::ranges::minmax(numbers);
  return {io::to_text(least), io::to_text(most), missing};
}

/// Aligns the cells in columns. The first row is the heading; a column with nothing below its
/// heading is left out.
std::string as_table(std::vector<Cells> rows) {
  for (Cells& row : rows) std::ranges::transform(row, row.begin(), io::printable);
  std::vector<std::size_t> widths(rows[0].size());
  for (const Cells& row : std::span(rows).subspan(1)) {
    for (std::size_t k = 0; k < row.size(); ++k) {
      if (!row[k].empty()) widths[k] = std::max({widths[k], row[k].size(), rows[0][k].size()});
    }
  }
  std::string table;
  for (const Cells& row : rows) {
    std::string line;
    for (std::size_t k = 0; k < row.size(); ++k) {
      if (widths[k] > 0) line += row[k] + std::string(widths[k] + 2 - row[k].size(), ' ');
    }
    table += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return table;
}

std::string list_fields(const io::Input& input) {
  const io::Contents& contents = input.contents();
  const Progress progress(true, contents.fields());
  std::vector<Cells> rows{{"field", "name", "on", "time", "place", "least", "most", "missing",
                           "units", "long name", "statistic"}};
  const bool shows_steps = forecasts_overlap(contents.labels);
  for (Index field = 0; field < contents.fields(); ++field) {
    const io::Label& label = contents.labels[field];
    progress.show(field, "reading");
    std::vector<double> numbers = input.read_stored(field);
    const Cells figures = statistics(numbers);
    rows.push_back({std::to_string(input.number_of(field)), label.quantity.name(),
                    contents.space(field).name(), label.time(), label.place(shows_steps),
                    figures[0], figures[1], figures[2], label.quantity.attribute("units"),
                    label.quantity.attribute("long_name"), timing_of(label).statistic});
  }

  std::string text = io::counted(contents.fields(), "field") + '\n';
  for (const io::Space& space : contents.spaces) text += describe(space) + '\n';
  if (contents.fields() > 0) text += '\n' + as_table(std::move(rows));
  for (const std::string& cause : input.refusals())
    text += "Cannot read " + io::printable(cause) + '\n';
  return text;
}

}  // namespace

Outcome info(const Arguments& arguments, const Communicator& world) {
  const DecoderCrashGuard guard;
  std::optional<io::Input> input;
  Index largest = 0;
  on_root(world, [&] {
    input.emplace(arguments.inputs, request_of(arguments));
    for (const io::Space& space : input->contents().spaces)
      largest = std::max(largest, space.size());
  });
  require_memory(world, 16.0 * largest, "a field of " + io::join(arguments.inputs, ", "));
  Outcome outcome;
  on_root(world, [&] { outcome = {list_fields(*input), io::as_notice(input->notes())}; });
  return outcome;
}

}  // namespace sagitta::cli
