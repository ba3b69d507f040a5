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
    throw Error(arguments.input + ": --" + what + " contradicts the file's own " + what);
  };
  if (!arguments.weight.empty() && arguments.domain->weight() != space.domain->weight())
    refuse("weight");
  if (!arguments.vertices.empty() && arguments.domain->vertices() != space.domain->vertices())
    refuse("vertices");
}

}  // namespace

io::Request request_of(const Arguments& arguments) {
  std::optional<io::Kind> kind;
  if (arguments.command == Command::synthesize) kind = io::Kind::coefficients;
  if (arguments.command == Command::analyze) kind = io::Kind::values;
  return {.kind = kind,
          .names = arguments.select,
          .grid = arguments.input_grid,
          .fill = arguments.fill,
          .domain = arguments.domain,
          .numbers = arguments.numbers,
          .list_only = arguments.command == Command::info};
}

ParallelReader::ParallelReader(const Arguments& arguments, const Communicator& world)
    : world_(world), io_ranks_(world, 1) {
  on_root(world, [&] {
    open(arguments);
    check_domain(arguments, contents()->space());
    roles_.resize(contents()->fields());
    if (arguments.wind)
      roles_ = io::in_context(arguments.input, [&] { return pair_winds(*contents()); });
  });
  share_index();

  const int most = std::min(arguments.io_ranks.value_or(world.size()), world.size());
  if (most == 1 || !all_see_the_same(arguments.input, world)) return;
  by_parts_ =
      most == world.size() && from_each_rank(world, input_ && input_->reads_parts() ? 1 : 0)[0];
  io_ranks_ = {world, by_parts_ || arguments.io_ranks ? most : std::min(most, kMostIoRanks)};
  world.together([&] {
    if (io_ranks_.include_me() && !input_) open(arguments);
    if (input_ && (contents()->fields() != fields() || contents()->spaces != spaces_))
      throw Error(arguments.input + ": it changed while it was being read");
  });
}

void ParallelReader::open(const Arguments& arguments) {
  const DecoderCrashGuard guard;
  input_.emplace(arguments.input, request_of(arguments));
}

void ParallelReader::share_index() {
  on_root(world_, [&] {
    for (const io::Label& label : contents()->labels) space_of_.push_back(label.space);
  });
  broadcast_from(0, world_, space_of_);
  broadcast_from(0, world_, roles_);
  for (Index i = 0, last = std::ranges::max(space_of_); i <= last; ++i) {
    std::vector<double> numbers;
    if (world_.rank() == 0) numbers = to_numbers(contents()->spaces[i]);
    broadcast_from(0, world_, numbers);
    spaces_.push_back(io::from_numbers(numbers));
  }
}

FieldBuffer ParallelReader::read_parts(std::span<const Index> fields, Range part) {
  FieldBuffer parts(world_, ssize(fields), part.size());
  if (by_parts_) {
    world_.together([&] {
      for (Index i = 0; i < ssize(fields); ++i) input_->read_part(fields[i], part.begin, parts[i]);
    });
    return parts;
  }

  const Range share = io_ranks_.share(ssize(fields));
  const auto read = [&](const FieldBuffer& whole) {
    world_.together([&] {
      const DecoderCrashGuard guard;
      if (input_) input_->read(fields.subspan(share.begin, share.size()), whole.all());
    });
  };
  if (world_.size() == 1) {
    read(parts);
  } else {
    const FieldBuffer whole(world_, share.size(), spaces_[space_of(fields[0])].size());
    read(whole);
    io_ranks_.scatter(whole.view(), part, parts.view());
    io_ranks_.rotate_shares();
  }
  return parts;
}

}  // namespace sagitta::cli
