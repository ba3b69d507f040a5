#include "cli/files/file_pipeline.hpp"

#include "cli/files/progress.hpp"
#include "mpi/require_memory.hpp"

namespace sagitta::cli {
namespace {

// A window has as many fields as fit these bounds, and at least one.
constexpr double kBytesForEachIoRank = 256e6;
constexpr Index kWindowFields = 64;
/// Each holds plans, so a file with many grids must not keep them all.
constexpr std::size_t kMostOperations = 8;

}  // namespace

FilePipeline::FilePipeline(const Arguments& arguments, const Communicator& world)
    : arguments_(arguments), world_(world), reader_(arguments, world) {
  world.together([&] {
    for (const io::Space& space : reader_.spaces()) conversions_.emplace_back(arguments, space);
    if (conversions_.size() > 1 && conversions_[0].from.domain)
      throw Error("on a plane domain, all fields must share one grid or truncation; use --select");
  });
  require_window_memory();
}

double FilePipeline::window_bytes() const {
  return kBytesForEachIoRank * reader_.io_ranks().count();
}

Index FilePipeline::fields_that_fit(const Conversion& conversion) const {
  return static_cast<Index>(
      std::clamp<double>(window_bytes() / conversion.bytes(), 1, kWindowFields));
}

Range FilePipeline::window_from(Index first, Index fields) const {
  Range window{first, first + 1};
  double bytes = conversion_of(first).bytes();
  for (; window.end < fields; ++window.end) {
    bytes += conversion_of(window.end).bytes();
    const WindRole role = reader_.roles()[window.end];
    const bool completes_pair = role.is_paired() && role.partner == window.end - 1;
    if ((bytes > window_bytes() || window.size() >= kWindowFields) && !completes_pair) break;
  }
  return window;
}

void FilePipeline::require_window_memory() const {
  const Conversion& largest = *std::ranges::max_element(conversions_, {}, &Conversion::bytes);
  // The other component of a wind may lie outside the window, and is read with it.
  const double fields =
      std::min<double>((arguments_.wind ? 2 : 1) * fields_that_fit(largest), reader_.fields());
  // An I/O rank also holds its share of the fields whole, and ecCodes copies a field once more.
  const IoRanks& io_ranks = reader_.io_ranks();
  double whole = world_.size() == 1 ? 1 : std::ceil(fields / io_ranks.count()) + 1;
  if (!io_ranks.include_me() || reader_.by_parts()) whole = 0;
  require_memory(world_, (fields / world_.size() + whole) * largest.bytes(),
                 "going from " + largest.from.name() + " to " + largest.to.name());
}

const FieldOperation& FilePipeline::operation(Index conversion) {
  const auto kept =
      std::ranges::find_if(operations_, [&](auto& entry) { return entry.first == conversion; });
  if (kept != operations_.end()) {
    operations_.splice(operations_.begin(), operations_, kept);
  } else {
    if (operations_.size() == kMostOperations) operations_.pop_back();
    Arguments usual = arguments_;
    usual.fields = std::min(fields_that_fit(conversions_[conversion]), reader_.fields());
    operations_.emplace_front(conversion, make_operation(conversions_[conversion], usual, world_));
  }
  return *operations_.front().second;
}

void FilePipeline::run(Index fields, const std::function<void(const Results&)>& take,
                       const std::function<void(Range)>& end) {
  const Progress progress(world_.rank() == 0, fields);
  for (Range window; window.end < fields;) {
    window = window_from(window.end, fields);
    std::map<Index, std::vector<Index>> by_conversion;
    for (const Index field : indices(window))
      by_conversion[reader_.space_of(field)].push_back(field);
    for (const auto& [conversion, wanted] : by_conversion) {
      progress.show(window.begin, conversions_[conversion].from.name() + " to " +
                                      conversions_[conversion].to.name());
      const FieldOperation& planned = operation(conversion);
      const FieldBatch batch(reader_.roles(), wanted);
      take({window, conversions_[conversion], planned, batch,
            planned.apply(batch, reader_.read_parts(batch.fields(), planned.from_part()))});
    }
    end(window);
  }
}

}  // namespace sagitta::cli
