#include "cli/files/parallel_reader.hpp"

#include "cli/collectives.hpp"
#include "cli/interruption.hpp"
#include "io/files.hpp"

namespace sagitta::cli {
namespace {

/// The default limit. Each I/O rank indexes the whole file, so more would mostly repeat that work.
constexpr int kMostIoRanks = 16;

/// Whether the file has the same size and time of change on every rank.
bool all_see_the_same(const std::filesystem::path& path, const Communicator& world) {
  std::error_code absent;
  const std::array stamp{
      static_cast<Index>(file_size(path, absent)),
      static_cast<Index>(last_write_time(path, absent).time_since_epoch().count())};
  return std::ranges::count(from_each_rank(world, stamp), stamp) == world.size();
}

/// --weight and --vertices may only repeat what a file says.
void check_domain(const Arguments& arguments, const io::Space& space) {
  if (!arguments.domain) return;
  const auto refuse = [&](const char* what) {
    throw Error(arguments.inputs[0] + ": --" + what + " contradicts the file's own " + what);
  };
  if (!arguments.weight.empty() && arguments.domain->weight() != space.domain->weight())
    refuse("weight");
  if (!arguments.vertices.empty() && arguments.domain->vertices() != space.domain->vertices())
    refuse("vertices");
}

}  // namespace

io::Request request_of(const Arguments& arguments) {
  std::optional<io::Kind> kind;
  if (arguments.command == Command::synthesize || arguments.command == Command::rotate)
    kind = io::Kind::coefficients;
  if (arguments.command == Command::analyze) kind = io::Kind::values;
  std::optional<io::Space> space;
  if (arguments.places_input() && arguments.placement.is_given())
    space = arguments.placement.frame(*arguments.input_grid).order.space();
  const bool lists = arguments.command == Command::info;
  const bool names_rings =
      space || io::lowercase(arguments.input_grid.value_or("")).ends_with(".csv");
  return {.kind = kind,
          .names = arguments.select,
          .grid = arguments.input_grid,
          .fill = arguments.fill,
          .fills_smoothly = arguments.fills_smoothly,
          .domain = arguments.domain,
          .square = arguments.square,
          .selection = arguments.selection,
          .allows_mixture = !arguments.adjoint && arguments.command != Command::rotate,
          .list_only = lists,
          .space = space,
          .takes_any_rings = lists || names_rings || arguments.iterate || arguments.adjoint,
          .for_adjoint = arguments.adjoint};
}

ParallelReader::ParallelReader(const Arguments& arguments, const Communicator& world)
    : world_(world), io_ranks_(world, 1) {
  on_root(world, [&] {
    open(arguments);
    check_domain(arguments, input_->contents().space());
  });
  const int most = std::min(arguments.io_ranks.value_or(world.size()), world.size());
  // Each reader would inflate every chunk that holds several fields.
  if (most == 1 ||
      !from_root(world, input_ && (arguments.io_ranks || input_->reads_fields_alone())))
    return;
  std::vector<std::string> paths = arguments.inputs;
  for (const auto& grid : {arguments.grid, arguments.input_grid})
    paths.push_back(grid.value_or(""));
  if (!std::ranges::all_of(paths,
                           [&](const std::string& path) { return all_see_the_same(path, world); }))
    return;

  by_parts_ = most == world.size() && from_root(world, input_ && input_->reads_parts());
  io_ranks_ = {world, by_parts_ || arguments.io_ranks ? most : std::min(most, kMostIoRanks)};
  const auto extent = [&] {
    Index size = 0;
    for (Index field = 0; input_ && field < input_->contents().fields(); ++field)
      size += input_->contents().space(field).size() + 1;
    return size;
  };
  const Index expected = from_root(world, extent());
  world.together([&] {
    if (io_ranks_.include_me() && !input_) open(arguments);
    if (input_ && extent() != expected)
      throw Error(io::join(arguments.inputs, ", ") + ": it changed while it was being read");
  });
}

void ParallelReader::open(const Arguments& arguments) {
  const DecoderCrashGuard guard;
  input_.emplace(arguments.inputs, request_of(arguments));
}

FieldBuffer ParallelReader::read_parts(const Conversion& conversion,
                                       std::span<const Reading> readings, Range part,
                                       std::vector<io::Gaps>& gaps) {
  const Index fields = ssize(readings);
  FieldBuffer parts(world_, fields, part.size());
  gaps.assign(fields, io::Gaps::none);
  if (by_parts_ && conversion.role != Role::copy) {
    world_.together([&] {
      for (Index i = 0; i < fields; ++i) input_->read_part(readings[i].field, part.begin, parts[i]);
    });
    return parts;
  }

  const Range share = io_ranks_.share(fields);
  std::vector<Index> found(fields);
  const auto read = [&](const FieldBuffer& whole) {
    world_.together([&] {
      const DecoderCrashGuard guard;
      for (const Index i : indices(share)) {
        const auto& [field, treatment] = readings[i];
        const std::span<double> row = whole[i - share.begin];
        if (conversion.role == Role::copy) {
          std::ranges::copy(input_->read_stored(field), row.begin());
        } else {
          found[i] = static_cast<Index>(input_->read(field, row, treatment));
        }
      }
    });
  };
  if (world_.size() == 1) {
    read(parts);
  } else {
    const FieldBuffer whole(world_, share.size(), conversion.from_size());
    read(whole);
    io_ranks_.scatter(whole.view(), part, parts.view());
    io_ranks_.rotate_shares();
  }
  world_.reduce(found, MPI_SUM);
  std::ranges::transform(found, gaps.begin(),
                         [](Index kind) { return static_cast<io::Gaps>(kind); });
  return parts;
}

}  // namespace sagitta::cli
